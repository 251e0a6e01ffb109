"""Tests and their readings. Every method stores its readings in these same three tables."""

import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone

from labtests.mechanics.units import Amount

from .bench import UsesEquipment, Worksheet
from .fields import AmountField
from .people import User
from .samples import Sample


class Status(models.TextChoices):
    TESTING = "testing"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    REPORTED = "reported"  # by another laboratory: results alone, never certified as ours
    VOID = "void"


class Stage(models.TextChoices):
    """How far the readings have got."""

    SCHEDULED = "scheduled"
    STARTED = "in progress", "In progress"
    COMPLETE = "complete"


class Drying(models.TextChoices):
    NO = ""
    FIRST = "first"  # it has no dry weighing yet
    AGAIN = "again"  # its mass is not constant yet


class Test(UsesEquipment):
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="tests")
    method = models.CharField(max_length=40)
    options = models.JSONField(default=dict, blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.TESTING)
    status_note = models.TextField(blank=True)  # why returned, reopened, withdrawn or voided
    deviations = models.TextField("deviations from the method", max_length=1000, blank=True)
    source = models.JSONField(default=dict, blank=True)  # of a reported test, as it came
    worksheet = models.ForeignKey(
        Worksheet, models.SET_NULL, null=True, blank=True, related_name="tests"
    )
    balance_uncertainty = AmountField[Amount | None](null=True, blank=True)
    overdue = models.JSONField(default=dict, blank=True)  # what was out of calibration when used

    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_under = models.JSONField(null=True, blank=True)  # the settings, which then stay fixed
    answers = models.JSONField(default=dict, blank=True)  # the reviewer's, by warning
    reopened_because = models.CharField(max_length=300, blank=True)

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
    def is_withdrawn(self) -> bool:
        """Approval clears the note, and only the withdrawal of its certificate writes one."""
        return self.status == Status.APPROVED and bool(self.status_note)


class Determination(models.Model):
    """One repeat of a test: a tin, a specimen, a pycnometer."""

    test = models.ForeignKey(Test, models.CASCADE, related_name="determinations")
    number = models.PositiveSmallIntegerField()
    excluded_because = models.CharField(max_length=300, blank=True)
    registered = models.JSONField(default=dict)  # by cell, what the register said at the time

    # These follow from the readings; stored so that the oven can find a tin.
    tin = models.CharField(max_length=40, blank=True)
    dry_cell = models.CharField(max_length=30, blank=True)
    drying = models.CharField(max_length=5, choices=Drying, blank=True)
    loaded_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["test", "number"], name="determination_number_unique"),
            models.UniqueConstraint(
                fields=["tin"],
                condition=models.Q(drying=Drying.FIRST) & ~models.Q(tin=""),
                name="one_undried_specimen_in_a_tin",
            ),
        ]
        indexes = [models.Index(fields=["tin", "loaded_at"]), models.Index(fields=["drying"])]

    def __str__(self) -> str:
        return f"Determination {self.number}"


class Reading(models.Model):
    """One entry in one cell. A correction adds a reading and keeps the one that it replaces."""

    determination = models.ForeignKey(Determination, models.PROTECT, related_name="readings")
    cell = models.CharField(max_length=30)
    position = models.PositiveSmallIntegerField(default=1)  # among repeated readings of the cell
    amount = AmountField[Amount | None](null=True, blank=True)
    label = models.CharField(max_length=40, blank=True)  # a container's number, not an amount
    taken_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    taken_at = models.DateTimeField(default=timezone.now)
    reason = models.CharField(max_length=300, blank=True)  # why it replaced the one before
    from_register = models.BooleanField(default=False)  # filled in, so free to be overtyped
    is_current = models.BooleanField(default=True)
    token = models.UUIDField(default=uuid.uuid4, unique=True)  # so that a resend is stored once

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["determination", "cell", "position"],
                condition=models.Q(is_current=True),
                name="one_current_reading_in_a_cell",
            ),
            models.CheckConstraint(
                condition=models.Q(amount=None) | models.Q(label=""), name="amount_or_label"
            ),
        ]

    def __str__(self) -> str:
        return str(self.amount or self.label)

    def under(self, unit: str) -> str:
        return self.amount.under(unit) if self.amount else self.label
