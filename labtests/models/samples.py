from typing import Any

from django.db import models
from django.urls import reverse

from labtests.mechanics.measurement.units import Amount

from .fields import AmountField
from .projects import Borehole, Project

OUTSIDE = "AGS"  # starts the numbers that are not of our own series
RENUMBERED = "Lab number"  # in the history, when one of those gives way to one of ours


class Sample(models.Model):
    """Borehole, top, reference, type and client's ID are the client's key; any may be blank."""

    class Organic(models.TextChoices):
        NO = "", "Not marked organic"
        ORGANIC = "organic", "Organic soil"
        PEAT = "peat", "Peat"

    lab_number = models.CharField(max_length=20, unique=True, editable=False)
    borehole = models.ForeignKey(Borehole, models.PROTECT, related_name="samples")
    top = AmountField[Amount | None]("depth to top", null=True, blank=True)
    base = AmountField[Amount | None]("depth to base", null=True, blank=True)
    top_m = models.FloatField(null=True, editable=False)  # for sorting and filtering alone
    top_as_sent = models.TextField(blank=True, editable=False)  # if an AGS4 file wrote it oddly
    ref = models.CharField("reference", max_length=100, blank=True)
    type = models.CharField(max_length=40, blank=True)
    client_id = models.CharField("client's sample ID", max_length=100, blank=True)

    description = models.TextField(max_length=1000, blank=True)
    condition = models.CharField("condition on receipt", max_length=200, blank=True)
    sampled_on = models.DateField(null=True, blank=True)
    received_on = models.DateField(null=True, blank=True)
    due_on = models.DateField("due", null=True, blank=True)  # for tests with no date of their own
    is_urgent = models.BooleanField("urgent", default=False)

    organic = models.CharField("organic matter", max_length=8, choices=Organic, blank=True)
    largest_particle = AmountField[Amount | None](null=True, blank=True)
    assumed_gs = AmountField[Amount | None]("assumed Gs", null=True, blank=True)
    saturated = models.BooleanField("declared saturated", default=False)

    void_reason = models.CharField(max_length=300, blank=True, editable=False)

    class Meta:
        indexes = [models.Index(fields=["borehole", "top_m"])]

    def __str__(self) -> str:
        return self.lab_number

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.top_m = float(self.top.base) if self.top else None
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("sample", args=[self.pk])

    @property
    def project(self) -> Project:
        return self.borehole.project

    @property
    def is_numbered_apart(self) -> bool:
        """It came in an AGS file, with nothing for us to test."""
        return self.lab_number.startswith(OUTSIDE)

    @property
    def title(self) -> str:
        """How a person knows it: `BH1 · 1.50 m · U1`."""
        return " · ".join(str(part) for part in (self.borehole, self.top, self.ref) if part)


class Summary(models.Model):
    """A sample's results for lists and charts: written with each change, and rebuildable."""

    sample = models.OneToOneField(Sample, models.CASCADE, primary_key=True)
    data = models.JSONField()
    is_stale = models.BooleanField(default=False, db_index=True)  # an upgrade has yet to rewrite it

    class Meta:
        verbose_name_plural = "summaries"

    def __str__(self) -> str:
        return f"Summary of sample {self.pk}"
