"""Stores which tins are in the oven."""

from django.db import models

from .readings import Determination


class Drying(models.TextChoices):
    """Drying says whether a tin awaits a dry weighing, and why."""

    NO = ""
    FIRST = "first"  # it has no dry weighing yet
    PAPER = "paper"  # like FIRST, but typed up from paper, so the tin may have been reused
    AGAIN = "again"  # its mass is not constant yet


class OvenTin(models.Model):
    """An OvenTin is one stay of a tin of soil in the oven.

    It is derived from the readings, and is stored so that a tin's number leads to its test.
    """

    determination = models.ForeignKey(Determination, models.CASCADE, related_name="tins")
    dry_cell = models.CharField(max_length=30)  # the cell that takes its dry weighings
    number = models.CharField(max_length=40, blank=True)
    drying = models.CharField(max_length=5, choices=Drying, blank=True)
    loaded_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["determination", "dry_cell"], name="one_tin_for_a_cell"
            ),
            models.UniqueConstraint(
                fields=["number"],
                condition=models.Q(drying=Drying.FIRST) & ~models.Q(number=""),
                name="one_undried_specimen_a_tin",
            ),
        ]
        indexes = [models.Index(fields=["number", "loaded_at"]), models.Index(fields=["drying"])]

    def __str__(self) -> str:
        return f"Tin {self.number}"

    @property
    def place(self) -> str:
        """Return the key by which the Oven page names this stay. Unlike its ID, the key lasts."""
        return self.place_of(self.dry_cell)

    def place_of(self, cell: str) -> str:
        return f"{self.determination.test_id}-{self.determination.number}-{cell}"

    @property
    def state(self) -> tuple[object, ...]:
        """Return the fields that are compared to tell whether a stored tin is up to date."""
        return self.determination_id, self.dry_cell, self.number, self.drying, self.loaded_at
