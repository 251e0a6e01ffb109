"""Stores what was measured. Every method keeps its readings in these same tables."""

import uuid

from django.db import models
from django.utils import timezone

from labtests.mechanics.measurement.units import Amount

from .fields import AmountField
from .people import User
from .testing import Test


class Determination(models.Model):
    """A Determination is one go at a test's measurement, such as a tin, a specimen or a trial."""

    test = models.ForeignKey(Test, models.CASCADE, related_name="determinations")
    number = models.PositiveSmallIntegerField()
    excluded_because = models.CharField(max_length=300, blank=True)
    registered = models.JSONField(default=dict)  # by cell, what the register said at the time

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["test", "number"], name="determination_number_unique"),
        ]

    def __str__(self) -> str:
        return f"Determination {self.number}"


class Reading(models.Model):
    """A Reading is one stored entry in one cell.

    A correction adds a new reading, and keeps the one that it replaces.
    """

    determination = models.ForeignKey(Determination, models.PROTECT, related_name="readings")
    cell = models.CharField(max_length=30)
    position = models.PositiveSmallIntegerField(default=1)  # among the cell's readings
    amount = AmountField[Amount | None](null=True, blank=True)
    label = models.CharField(max_length=40, blank=True)  # used when the cell holds no amount
    # The rows of a series, whose count and digest are then the label.
    series = models.TextField(null=True, blank=True)  # noqa: DJ001 - so no table is rewritten
    taken_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    taken_at = models.DateTimeField(default=timezone.now)
    # The person who typed the reading up from paper. Only the day of `taken_at` is then known.
    transcribed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reason = models.CharField(max_length=300, blank=True)  # why it replaced the one before
    # SoilWeb filled it in from the register or an earlier reading, so changing it needs no reason.
    from_register = models.BooleanField(default=False)
    at_oven = models.BooleanField(default=False)  # entered on the Oven page, by tin number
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
        """Return the reading as it is written in a column of that unit."""
        return self.amount.under(unit) if self.amount else self.label
