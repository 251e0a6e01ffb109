from collections.abc import Sequence
from dataclasses import replace

from labtests.mechanics import density
from labtests.mechanics.measured import Measured, mean
from labtests.mechanics.quantities import QUANTITIES
from labtests.mechanics.water_content import water_content
from labtests.services.conditions import Conditions

from .base import Cell, Method, Option, Options, Outcome, Row, each
from .oven_drying import DRY, TARE, TIN, TIN_CELLS, dry_soil, tin_water_content, under
from .water_content import mean_water_content


def _dimension(name: str, repeats: int = 3) -> Cell:
    return Cell(name, name.capitalize(), "mm", "in", repeats=repeats, grows=repeats > 1)


MASS = Cell("mass", "Specimen mass", "g", "lb", source="the weighings")
_SPECIMEN_CELLS = {
    "cylinder": (_dimension("diameter"), _dimension("length"), MASS),
    "prism": (_dimension("length"), _dimension("width"), _dimension("height"), MASS),
    "ring": (
        Cell("ring", "Ring number", None, required=False),
        _dimension("diameter", 1),
        _dimension("length", 1),
        replace(MASS, name="ring_mass", label="Ring mass", may_be_zero=True),
        replace(MASS, name="ring_and_soil", label="Ring + soil"),
    ),
    "volume": (
        Cell("volume", "Volume", "cm³", "ft³"),
        replace(MASS, name="mould_mass", label="Mould, if any", required=False, may_be_zero=True),
        replace(MASS, label="Soil, with mould"),
    ),
}
_DRYING_CELLS = {
    "whole": under(
        "Dried whole",
        TIN,
        replace(TARE, label="Tare (0 if none)", us_unit="lb"),
        replace(DRY, us_unit="lb"),
    ),
    "trimmings": under("Trimmings", *TIN_CELLS),
    "natural": (),
}


class Density(Method):
    key = "density"
    title = "Density"
    noun = "Specimen"
    options = (
        Option(
            "procedure",
            "Volume from",
            {
                "cylinder": "Cylinder",
                "prism": "Prism",
                "ring": "Ring or core cutter",
                "volume": "Known volume",
            },
        ),
        Option(
            "water",
            "Water content from",
            {
                "whole": "Specimen dried whole",
                "trimmings": "Trimmings",
                "natural": "The water content test",
            },
        ),
    )
    row_results = tuple(QUANTITIES[name] for name in ("V", "rho", "w", "rho_d"))
    results = row_results[1:]

    def cells(self, options: Options) -> tuple[Cell, ...]:
        return _SPECIMEN_CELLS[options["procedure"]] + _DRYING_CELLS[options["water"]]

    def evaluate(self, row: Row, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        values = outcome.values
        mass, volume = _mass(row, outcome), _volume(row, options["procedure"])
        if mass:
            values["M"] = mass / 1000
        if volume:
            values["V"] = volume / 10**6
        if mass and volume:
            values["rho"] = mass / volume
        if options["water"] == "whole":
            w = _whole_water_content(row, mass, outcome)
        else:
            w = tin_water_content(row, outcome)
        if w:
            values["w"] = w
        return _with_dry_density(outcome)

    def combine(self, rows: Sequence[Outcome], options: Options, conditions: Conditions) -> Outcome:
        outcome = mean_water_content(rows, conditions)
        if densities := each(rows, "rho"):
            outcome.values["rho"] = mean(densities)
            outcome.findings += density.repeat_findings(
                [rho.value for rho in densities], conditions.density_spread.base
            )
        return _with_dry_density(outcome)

    def procedure(self, options: Options) -> str:
        water = {"whole": "dried whole", "trimmings": "w from trimmings", "natural": "natural w"}
        return f"{self.options[0].choices[options['procedure']]}, {water[options['water']]}"


def _with_dry_density(outcome: Outcome) -> Outcome:
    values = outcome.values
    if "rho" in values and "w" in values:
        values["rho_d"] = density.dry_density(values["rho"], values["w"])
    return outcome


def _mass(row: Row, outcome: Outcome) -> Measured | None:
    for full, empty, vessel in (
        ("ring_and_soil", "ring_mass", "ring"),
        ("mass", "mould_mass", "mould"),
    ):
        if row.has(full, empty):
            if row[full].value > row[empty].value:
                return row[full] - row[empty]
            message = f"The full {vessel} is no heavier than the empty one, which leaves no soil."
            outcome.error("no_soil", message, empty, full)
            return None
    return row.get("mass")


def _volume(row: Row, procedure: str) -> Measured | None:
    if procedure == "prism" and row.has("length", "width", "height"):
        return density.prism_volume(row.mean("length"), row.mean("width"), row.mean("height"))
    if row.has("diameter", "length"):
        return density.cylinder_volume(row.mean("diameter"), row.mean("length"))
    return row.get("volume")


def _whole_water_content(row: Row, mass: Measured | None, outcome: Outcome) -> Measured | None:
    dry = dry_soil(row, outcome)
    if not (mass and dry):
        return None
    if dry.value > mass.value:
        weighed = "mass" if "mass" in row else "ring_and_soil"
        message = "The dry soil is heavier than the wet specimen. Swapped, or the wrong tare?"
        outcome.error("dry_above_wet", message, weighed, "dry")
        return None
    return water_content(mass, dry)
