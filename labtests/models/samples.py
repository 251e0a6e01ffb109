"""Stores samples, and the summary of each sample's results."""

from typing import Any

from django.db import models
from django.urls import reverse

from labtests.mechanics.measurement.units import Amount

from .fields import AmountField
from .projects import Borehole, Project

OUTSIDE = "AGS"  # the prefix of the lab number of an imported sample that is not tested here
RENUMBERED = "Lab number"  # `Change.what`, when such a sample is given one of our own numbers


class Sample(models.Model):
    """A Sample is soil from one place in a borehole.

    The client identifies it by its borehole, top, reference, type and client's ID. Any of those may
    be blank.
    """

    class Organic(models.TextChoices):
        NO = "", "Not marked organic"
        ORGANIC = "organic", "Organic soil"
        PEAT = "peat", "Peat"

    lab_number = models.CharField(max_length=20, unique=True, editable=False)
    borehole = models.ForeignKey(Borehole, models.PROTECT, related_name="samples")
    top = AmountField[Amount | None]("depth to top", null=True, blank=True)
    base = AmountField[Amount | None]("depth to base", null=True, blank=True)
    top_m = models.FloatField(null=True, editable=False)  # used only to sort and filter
    top_as_sent = models.TextField(blank=True, editable=False)  # an AGS4 file's text, if unusual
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
        """Return whether the sample came in an AGS file, with nothing for us to test."""
        return self.lab_number.startswith(OUTSIDE)

    @property
    def title(self) -> str:
        """Return the name that a person knows the sample by, such as `BH1 · 1.50 m · U1`."""
        return " · ".join(str(part) for part in (self.borehole, self.top, self.ref) if part)


class Summary(models.Model):
    """A Summary stores a sample's results for lists and charts.

    It is rewritten with each change, and can always be rebuilt from the readings.
    """

    sample = models.OneToOneField(Sample, models.CASCADE, primary_key=True)
    data = models.JSONField()
    is_stale = models.BooleanField(default=False, db_index=True)  # an upgrade has yet to rewrite it

    class Meta:
        verbose_name_plural = "summaries"

    def __str__(self) -> str:
        return f"Summary of sample {self.pk}"
