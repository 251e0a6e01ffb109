from django.db import models

from .readings import Determination


class Drying(models.TextChoices):
    NO = ""
    FIRST = "first"  # it has no dry weighing yet
    PAPER = "paper"  # as the first, but typed up later: its tin may hold other soil by now
    AGAIN = "again"  # its mass is not constant yet


class OvenTin(models.Model):
    """One stay of some soil in the oven. It follows from the readings, and finds them by tin."""

    determination = models.ForeignKey(Determination, models.CASCADE, related_name="tins")
    dry_cell = models.CharField(max_length=30)  # where its weighings go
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
    def state(self) -> tuple[object, ...]:
        return self.determination_id, self.dry_cell, self.number, self.drying, self.loaded_at
