"""Stores tests, and names the states that a test goes through."""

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
    REPORTED = "reported"  # from another laboratory: it has only results, and is never certified
    VOID = "void"


IN_HAND = (Status.TESTING, Status.SUBMITTED)  # the laboratory still has work to do on these
# Summaries store titles that begin with this, so a change needs a migration that marks them stale.
SPECIMEN_PREFIX = "Specimen "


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

    @property
    def specimen_title(self) -> str:
        """Return a title such as `Specimen A at 3.10 m`, or "" for a test of the whole sample."""
        at = f"at {self.specimen_depth}" if self.specimen_depth else ""
        words = " ".join(filter(None, [self.specimen_ref, at]))
        return words and SPECIMEN_PREFIX + words

    @property
    def is_live(self) -> bool:
        """Return whether the test's results may count for its sample."""
        return self.status != Status.VOID and not self.is_withdrawn
