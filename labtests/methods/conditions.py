"""Everything besides its readings that a result rests on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from labtests.mechanics.display import Display
from labtests.mechanics.numbers import trimmed
from labtests.mechanics.standards import STANDARDS, Standard
from labtests.mechanics.units import GAMMA_W, STANDARD_GRAVITY, UNITS, Amount
from labtests.models import Laboratory, Project, Sample, Test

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
# What a test that was approved before these settings existed is taken to have had.
_IF_NOT_KEPT = {
    "water_content_repeatability": None,
    "density_repeatability": None,
    "gs_repeatability": None,
    "equipment_kinds": "",
}


@dataclass(frozen=True)
class Conditions:
    family: str
    units: str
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
    equipment_kinds: str  # those that are registered, which a test should name
    measured: Mapping[str, Fraction] = field(default_factory=dict)  # what `Method.needs`, if known

    @classmethod
    def today(cls, sample: Sample, laboratory: Laboratory) -> "Conditions":
        project = sample.project
        return cls(
            family=project.standard,
            units=project.units,
            stated_gamma_w=project.gamma_w,
            assumed_gs=sample.assumed_gs or project.assumed_gs,
            assumed_for="sample" if sample.assumed_gs else "project",
            saturated=sample.saturated,
            organic=sample.organic,
            largest_particle=sample.largest_particle,
            equipment_kinds=laboratory.equipment_kinds[project.is_example],
            **{name: getattr(laboratory, name) for name in LABORATORY_SETTINGS},
        )

    def frozen(self) -> dict[str, Any]:
        """For an approved test to keep, less the units, which change only how results look."""
        gamma_w = Amount(Decimal(trimmed(self.gamma_w, 15)), UNITS["kN/m³"])
        settings = vars(self) | {"stated_gamma_w": self.stated_gamma_w or gamma_w}
        del settings["units"], settings["measured"]
        return {n: {"amount": str(v)} if isinstance(v, Amount) else v for n, v in settings.items()}

    def of(self, test: Test) -> "Conditions":
        """These, or for an approved test those that it was approved under."""
        if not test.approved_under:
            return self
        settings: dict[str, Any] = {
            name: Amount.from_stored(value["amount"]) if isinstance(value, dict) else value
            for name, value in (_IF_NOT_KEPT | test.approved_under).items()
        }
        return replace(self, **settings)

    @property
    def gs(self) -> Fraction | None:
        """Measured, or else assumed."""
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


def gamma_w_of(stated: Amount | None, units: str) -> Fraction:
    """Standard gravity is the default in US units, so that a pound weighs a pound."""
    if stated:
        return stated.base
    return STANDARD_GRAVITY if units == Project.Units.US else GAMMA_W


def in_base_units(amount: Amount | None) -> Fraction | None:
    return amount.base if amount else None
