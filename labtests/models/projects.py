"""Stores projects, their boreholes and trial pits, and the strata of those."""

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.text import Truncator

from labtests.mechanics.classification.stratum_descriptions import principal_soil
from labtests.mechanics.measurement.units import Amount
from labtests.mechanics.standards import STANDARDS

from .fields import AmountField


class Project(models.Model):
    """A Project is one job for a client, with the standards and units that its tests follow."""

    class Units(models.TextChoices):
        SI = "si", "SI (m, g, Mg/m³, kN/m³)"
        US = "us", "US (ft, lb, pcf)"

    class MassUnit(models.TextChoices):
        GRAMS = "g", "Grams"
        POUNDS = "lb", "Pounds"

    code = models.CharField(max_length=40)
    name = models.CharField(max_length=200)
    location = models.CharField(max_length=200, blank=True)
    client = models.CharField(max_length=200, blank=True)
    client_contact = models.TextField("client's address and contact", max_length=500, blank=True)
    sampling = models.CharField("sampling plan and method", max_length=300, blank=True)
    standard = models.CharField(
        "standards", max_length=8, choices=[(key, key) for key in STANDARDS], default="ISO"
    )
    units = models.CharField(max_length=2, choices=Units, default=Units.SI)
    # The next three fields give the unit of each kind of heavy weighing, if the units are US.
    mould_mass_unit = models.CharField(
        "compaction moulds are weighed in", max_length=2, choices=MassUnit, default=MassUnit.GRAMS
    )
    field_mass_unit = models.CharField(
        "field density tests are weighed in",
        max_length=2,
        choices=MassUnit,
        default=MassUnit.POUNDS,
    )
    specimen_mass_unit = models.CharField(
        "specimens of known volume are weighed in",
        max_length=2,
        choices=MassUnit,
        default=MassUnit.POUNDS,
    )
    gamma_w = AmountField[Amount | None]("unit weight of water, γw", null=True, blank=True)
    assumed_gs = AmountField[Amount | None]("assumed Gs", null=True, blank=True)
    # The next four fields are the project's specification for compacted fill.
    least_compaction = AmountField[Amount | None](
        "least relative compaction", null=True, blank=True
    )
    driest = AmountField[Amount | None]("lowest w, from the optimum", null=True, blank=True)
    wettest = AmountField[Amount | None]("highest w, from the optimum", null=True, blank=True)
    most_air_voids = AmountField[Amount | None](null=True, blank=True)
    # What the codes in the client's AGS files mean: by heading, then by code.
    abbreviations = models.JSONField(default=dict, blank=True, editable=False)
    is_example = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(
                Lower("code"),
                name="project_code_unique",
                violation_error_message="Another project has that code.",
            )
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])

    @property
    def depth_unit(self) -> str:
        return "ft" if self.units == self.Units.US else "m"

    @property
    def stress_unit(self) -> str:
        return "psf" if self.units == self.Units.US else "kPa"


class BoreholeKind(models.TextChoices):
    BOREHOLE = "borehole"
    TRIAL_PIT = "trial_pit", "Trial pit"


class Borehole(models.Model):
    """A Borehole is a place that samples come from: a borehole or a trial pit."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="boreholes")
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=10, choices=BoreholeKind, default=BoreholeKind.BOREHOLE)
    ground_level = AmountField[Amount | None](null=True, blank=True)
    water_depth = AmountField[Amount | None]("depth to the water table", null=True, blank=True)
    # The first water that the drillers met, from an AGS file. It stands in for a blank water table.
    water_strike = AmountField[Amount | None](null=True, blank=True)
    water_rose_to = AmountField[Amount | None]("water strike rose to", null=True, blank=True)
    easting = AmountField[Amount | None](null=True, blank=True)
    northing = AmountField[Amount | None](null=True, blank=True)
    # Values from the client's AGS file, by heading, that are kept only to be exported again.
    as_sent = models.JSONField(default=dict, blank=True, editable=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["project", "name"],
                name="borehole_name_unique",
                violation_error_message="The project already has a borehole or pit of that name.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("borehole", args=[self.pk])

    @property
    def water_table(self) -> Amount | None:
        """Return the water table as entered, or else the water strike after any rise."""
        depth: Amount | None = self.water_depth or self.water_rose_to or self.water_strike
        return depth


class Stratum(models.Model):
    """A Stratum is one layer of ground in a borehole's log."""

    borehole = models.ForeignKey(Borehole, models.CASCADE, related_name="strata")
    top = AmountField[Amount]()
    base = AmountField[Amount]()
    description = models.TextField(blank=True)
    unit = models.CharField(max_length=100, blank=True)
    legend = models.CharField("legend code", max_length=20, blank=True)
    assumed_unit_weight = AmountField[Amount | None](null=True, blank=True)

    def __str__(self) -> str:
        assumed = self.assumed_unit_weight and f"{self.assumed_unit_weight} assumed"
        legend = self.legend and f"legend {self.legend}"
        parts = [f"{self.top} to {self.base}", self.unit, self.description, legend, assumed]
        return "; ".join(filter(None, parts))

    @property
    def soil(self) -> str:
        """Return the main soil, such as `CLAY`, from the description, the legend or the unit."""
        return principal_soil(self.description, self.legend) or principal_soil(self.unit)

    @property
    def name(self) -> str:
        """Return a short name: the unit, or else the soil, the description or the depths."""
        described = self.soil or Truncator(self.description).chars(36)
        return self.unit or described or f"{self.top} to {self.base}"
