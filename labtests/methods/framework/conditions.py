"""Gathers everything that a result rests on besides its readings, such as the settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from labtests.mechanics.formulas.fill_specification import Specification
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import trimmed
from labtests.mechanics.measurement.units import GAMMA_W, STANDARD_GRAVITY, UNITS, Amount
from labtests.mechanics.standards import STANDARDS, Standard
from labtests.models import Laboratory, Project, Sample, Test

from .cells import SheetUnits

LABORATORY_SETTINGS = (
    "water_content_points",
    "water_content_share",
    "density_spread",
    "gs_spread",
    "weighing_uncertainty",
    "length_uncertainty",
    "volume_uncertainty",
    "assumed_gs_uncertainty",
    "water_content_repeatability",
    "density_repeatability",
    "gs_repeatability",
)
# A test that was approved before these settings existed is given these values for them.
_IF_NOT_KEPT = {
    "water_content_repeatability": None,
    "density_repeatability": None,
    "gs_repeatability": None,
    "equipment_kinds": "",
    "cone_factors": "",
    "queries_early_readings": False,
    "queries_settling": False,
    "references": [
        [f"{method}/IS{procedure}", reference]
        for method in ("liquid_limit", "liquid_limit_dried", "plastic_limit")
        for procedure, reference in (("", "ASTM D4318-17"), ("/cone", "ISO 17892-12:2018"))
    ],
}
# An approval does not freeze these. Each belongs to the test itself, or changes only how results
# look, or makes a certificate await reissue when it changes.
_NOT_FROZEN = (
    *("units", "sheet_units", "specification"),
    *("measured", "supposed", "oven_temperature", "override", "referred"),
)


@dataclass(frozen=True)
class Referred:
    """Describes the reference: the test that another test is measured against."""

    title: str
    name: str  # its sample's lab number and its options' values, so rewording never changes it
    obstacle: str  # a sentence that says why its results cannot be used yet, if they cannot
    values: Mapping[str, Fraction]


@dataclass(frozen=True)
class Conditions:
    """Holds the laboratory's, the project's and the sample's settings for evaluating a test."""

    family: str
    units: str
    sheet_units: SheetUnits
    stated_gamma_w: Amount | None
    assumed_gs: Amount | None
    assumed_for: str  # "sample" or "project"
    saturated: bool
    organic: str
    largest_particle: Amount | None
    water_content_points: Amount
    water_content_share: Amount
    density_spread: Amount
    gs_spread: Amount
    weighing_uncertainty: Amount
    length_uncertainty: Amount
    volume_uncertainty: Amount
    assumed_gs_uncertainty: Amount
    water_content_repeatability: Amount | None
    density_repeatability: Amount | None
    gs_repeatability: Amount | None
    equipment_kinds: str  # the kinds that are in the register, which a test should then name
    cone_factors: str
    references: Sequence[tuple[str, str]]  # the laboratory's own citations, as (key, text)
    specification: Specification
    # Older approvals allowed a timed reading to be as early as it may be late. They keep that
    # leeway, because a new warning would make their certificates await reissue.
    queries_early_readings: bool = True
    # For the same reason, their sedimentation readings are not compared with their neighbours.
    queries_settling: bool = True
    # The quantities in `Method.needs`: those that are measured, and those that are assumed.
    measured: Mapping[str, Fraction] = field(default_factory=dict)
    supposed: Mapping[str, Fraction] = field(default_factory=dict)
    oven_temperature: Amount | None = None
    override: Mapping[str, Any] = field(default_factory=dict)
    referred: Referred | None = None

    @classmethod
    def today(cls, sample: Sample, laboratory: Laboratory) -> "Conditions":
        """Return the conditions that the current settings give for a sample."""
        project = sample.project
        return cls(
            family=project.standard,
            units=project.units,
            sheet_units=SheetUnits.of(project),
            stated_gamma_w=project.gamma_w,
            assumed_gs=sample.assumed_gs or project.assumed_gs,
            assumed_for="sample" if sample.assumed_gs else "project",
            saturated=sample.saturated,
            organic=sample.organic,
            largest_particle=sample.largest_particle,
            equipment_kinds=laboratory.equipment_kinds[project.is_example],
            cone_factors=laboratory.cone_factors,
            references=sorted(laboratory.references.items()),
            specification=specification_of(project),
            **{name: getattr(laboratory, name) for name in LABORATORY_SETTINGS},
        )

    def frozen(self) -> dict[str, Any]:
        """Return the settings that an approved test keeps, in the form that is stored."""
        gamma_w = Amount(Decimal(trimmed(self.gamma_w, 15)), UNITS["kN/m³"])
        settings = vars(self) | {"stated_gamma_w": self.stated_gamma_w or gamma_w}
        settings = {name: value for name, value in settings.items() if name not in _NOT_FROZEN}
        return {n: {"amount": str(v)} if isinstance(v, Amount) else v for n, v in settings.items()}

    def of(self, test: Test) -> "Conditions":
        """Return the conditions that a test was approved under, or these if it has kept none."""
        if not test.approved_under:
            return self
        settings: dict[str, Any] = {
            name: Amount.from_stored(value["amount"]) if isinstance(value, dict) else value
            for name, value in (_IF_NOT_KEPT | test.approved_under).items()
        }
        return replace(self, **settings)

    @property
    def gs(self) -> Fraction | None:
        """Return the measured Gs, or else the assumed one, or None if there is neither."""
        return self.measured.get("Gs", self.assumed_gs.base if self.assumed_gs else None)

    @property
    def standard(self) -> Standard:
        return STANDARDS[self.family]

    @property
    def display(self) -> Display:
        return Display(self.units)

    @property
    def gamma_w(self) -> Fraction:
        return gamma_w_of(self.stated_gamma_w, self.units)


def specification_of(project: Project) -> Specification:
    limits = (project.least_compaction, project.driest, project.wettest, project.most_air_voids)
    return Specification(*map(in_base_units, limits))


def gamma_w_of(stated: Amount | None, units: str) -> Fraction:
    """Return the unit weight of water: the stated one, or else the default for those units.

    In US units the default uses standard gravity, so that a pound of mass weighs a pound.
    """
    if stated:
        return stated.base
    return STANDARD_GRAVITY if units == Project.Units.US else GAMMA_W


def in_base_units(amount: Amount | None) -> Fraction | None:
    return amount.base if amount else None
