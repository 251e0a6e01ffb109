"""A test, and the states that it goes through."""

from django.db import models
from django.urls import reverse

from labtests.mechanics.measurement.units import Amount

from .bench import UsesEquipment, Worksheet
from .fields import AmountField
from .people import User
from .samples import Sample


class Status(models.TextChoices):
    TESTING = "testing"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    WITHDRAWN = "withdrawn"  # with its certificate
    REPORTED = "reported"  # by another laboratory: results alone, never certified as ours
    VOID = "void"


IN_HAND = (Status.TESTING, Status.SUBMITTED)


class Stage(models.TextChoices):
    """How far the readings have got."""

    SCHEDULED = "scheduled"
    STARTED = "in progress", "In progress"
    COMPLETE = "complete"


class Test(UsesEquipment):
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="tests")
    method = models.CharField(max_length=40)
    options = models.JSONField(default=dict, blank=True)
    specimen_ref = models.CharField("specimen", max_length=40, blank=True)
    specimen_depth = AmountField[Amount | None]("specimen's depth", null=True, blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.TESTING)
    status_note = models.TextField(blank=True)  # why returned, reopened, withdrawn or voided
    deviations = models.TextField("deviations from the method", max_length=1000, blank=True)
    source = models.JSONField(default=dict, blank=True)  # of a reported test, as it came
    # The reference of the client's schedule that asked for it, and their name for it.
    asked_as = models.JSONField(default=list, blank=True)
    worksheet = models.ForeignKey(
        Worksheet, models.SET_NULL, null=True, blank=True, related_name="tests"
    )
    # Another test, of any sample of the project, that its result is measured against.
    reference = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="dependents"
    )
    override = models.JSONField(default=dict, blank=True)  # an engineer's, of what a curve gives
    due_on = models.DateField("due", null=True, blank=True)
    is_urgent = models.BooleanField("urgent", default=False)
    # Of a test that is read against a clock.
    started_at = models.DateTimeField("start", null=True, blank=True)
    is_ended = models.BooleanField("ended", default=False)
    balance_uncertainty = AmountField[Amount | None](null=True, blank=True)
    overdue = models.JSONField(default=dict, blank=True)  # what was out of calibration when used

    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    first_approved_at = models.DateTimeField(null=True, blank=True)  # orders a sample's specimens
    approved_under = models.JSONField(null=True, blank=True)  # the settings, which then stay fixed
    answers = models.JSONField(default=dict, blank=True)  # the reviewer's, by warning
    reopened_because = models.CharField(max_length=300, blank=True)
    # It stays through a reopening: the results return only when they are approved again.
    is_withdrawn = models.BooleanField(default=False)
    edited_by = models.JSONField(default=list, blank=True)  # IDs, of changes other than readings

    # Follows from the readings; stored for lists.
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
        """`Specimen A at 3.10 m`, or nothing for a test of the sample as a whole."""
        at = f"at {self.specimen_depth}" if self.specimen_depth else ""
        words = " ".join(filter(None, [self.specimen_ref, at]))
        return words and f"Specimen {words}"

    @property
    def is_live(self) -> bool:
        """Whether its results may count for its sample."""
        return self.status != Status.VOID and not self.is_withdrawn
