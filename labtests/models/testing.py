"""Stores tests, and names the states that a test goes through."""

from fractions import Fraction
from typing import NamedTuple

from django.db import models
from django.urls import reverse

from labtests.mechanics.measurement.units import Amount

from .bench import UsesEquipment, Worksheet
from .fields import AmountField
from .people import User
from .samples import Sample


class Status(models.TextChoices):
    """A Status says where a test stands between the bench and its certificate."""

    TESTING = "testing"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    WITHDRAWN = "withdrawn"  # its certificate was withdrawn
    SET_ASIDE = "set aside"  # an engineer chose to report another test of the same specimen
    REPORTED = "reported"  # from another laboratory: it has only results, and is never certified
    VOID = "void"


IN_HAND = (Status.TESTING, Status.SUBMITTED)  # the laboratory still has work to do on these
DECIDED = (Status.APPROVED, Status.SET_ASIDE)  # certificates are made from these


class Specimen(NamedTuple):
    """A Specimen is a named part of a sample. If it is empty, it means the sample as a whole."""

    ref: str = ""
    depth: Amount | None = None

    @property
    def name(self) -> str:
        """Return words such as `A at 3.10 m`."""
        return " ".join(filter(None, [self.ref, f"at {self.depth}" if self.depth else ""]))

    @property
    def title(self) -> str:
        return self.name and f"Specimen {self.name}"

    @property
    def key(self) -> tuple[str, Fraction | None]:
        """Return a value that is equal for two spellings of one specimen."""
        return self.ref.casefold(), self.depth.base if self.depth else None


class Stage(models.TextChoices):
    """A Stage says how far a test's readings have got."""

    SCHEDULED = "scheduled"
    STARTED = "in progress", "In progress"
    COMPLETE = "complete"


class Test(UsesEquipment):
    """A Test is one method, carried out on one sample."""

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="tests")
    method = models.CharField(max_length=40)
    options = models.JSONField(default=dict, blank=True)
    specimen_ref = models.CharField("specimen", max_length=40, blank=True)
    specimen_depth = AmountField[Amount | None]("specimen's depth", null=True, blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.TESTING)
    status_note = models.TextField(blank=True)  # why returned, reopened, withdrawn or voided
    deviations = models.TextField("deviations from the method", max_length=1000, blank=True)
    source = models.JSONField(default=dict, blank=True)  # another laboratory's data, as it came
    # For each client's schedule that asked for the test: its reference, and its name for the test.
    asked_as = models.JSONField(default=list, blank=True)
    worksheet = models.ForeignKey(
        Worksheet, models.SET_NULL, null=True, blank=True, related_name="tests"
    )
    # Another test, of any sample of the project, that its result is measured against.
    reference = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="dependents"
    )
    override = models.JSONField(default=dict, blank=True)  # an engineer's reading of the curve
    due_on = models.DateField("due", null=True, blank=True)
    is_urgent = models.BooleanField("urgent", default=False)
    # The next two fields are for a test that is read against a clock.
    started_at = models.DateTimeField("start", null=True, blank=True)
    is_ended = models.BooleanField("ended", default=False)
    balance_uncertainty = AmountField[Amount | None](null=True, blank=True)
    overdue = models.JSONField(default=dict, blank=True)  # what was out of calibration when used

    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    first_approved_at = models.DateTimeField(null=True, blank=True)  # orders a sample's specimens
    approved_under = models.JSONField(null=True, blank=True)  # the settings, frozen at approval
    answers = models.JSONField(default=dict, blank=True)  # the reviewer's answer to each warning
    # By a warning's key, the ID of whoever answered it. Without an entry, it was the approver.
    answered_by = models.JSONField(default=dict, blank=True)
    set_aside_for = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="set_aside"
    )
    reopened_because = models.CharField(max_length=300, blank=True)
    # This stays set when the test is reopened, so its results return only once approved again.
    is_withdrawn = models.BooleanField(default=False)
    # The IDs of the people who changed anything other than a reading.
    edited_by = models.JSONField(default=list, blank=True)

    # The stage follows from the readings, and is stored so that lists can use it.
    stage = models.CharField(max_length=12, choices=Stage, default=Stage.SCHEDULED)

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["status", "method"])]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(status=Status.APPROVED)
                | models.Q(approved_by__isnull=False, approved_under__isnull=False),
                name="an_approval_has_its_engineer_and_settings",
            )
        ]

    def __str__(self) -> str:
        return f"{self.method} of {self.sample}"

    def get_absolute_url(self) -> str:
        return reverse("test", args=[self.pk])

    def clear_approval(self) -> None:
        """Forget what an engineer decided about the test, since it must be reviewed again."""
        self.approved_by, self.approved_under, self.set_aside_for = None, None, None
        self.answers, self.answered_by = {}, {}

    @property
    def specimen_title(self) -> str:
        """Return a title such as `Specimen A at 3.10 m`, or "" for a test of the whole sample."""
        return Specimen(self.specimen_ref, self.specimen_depth).title

    @property
    def is_live(self) -> bool:
        """Return whether the test's results may count for its sample."""
        return self.status not in (Status.VOID, Status.SET_ASIDE) and not self.is_withdrawn
