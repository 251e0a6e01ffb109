"""Holds what the tests with a series share: the specimen's cells and its state."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.formulas.density import QUARTER_PI
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.phases.possible_soils import Soils
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.cells import Cell, Readings, Tin, weighing
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.graphs import OutcomeTable
from labtests.methods.framework.method import Method, Option, Options, Outcome, SheetShape
from labtests.methods.framework.oven_drying import tin_cells, tin_water_content, under
from labtests.methods.framework.series import SeriesColumn

from .quantities import (
    BULK_DENSITY,
    DIAMETER,
    DRY_DENSITY,
    FINAL_W,
    HEIGHT,
    INITIAL_SATURATION,
    INITIAL_VOIDS,
    INITIAL_W,
)

BEFORE, AFTER = Tin(title="Trimmings"), Tin.further("after", "After the test")
CONDITION = Option(
    "condition",
    "Specimen",
    {"": "Not stated", "undisturbed": "Undisturbed", "remoulded": "Remoulded"},
)
WATER = Option(
    "water",
    "Initial water content",
    {"trimmings": "From trimmings", "whole": "From the whole specimen, dried after the test"},
)
STATE = (INITIAL_W, BULK_DENSITY, DRY_DENSITY, INITIAL_VOIDS, INITIAL_SATURATION, FINAL_W)
ON_GS = frozenset({INITIAL_VOIDS.name, INITIAL_SATURATION.name})
MASS = weighing("mass", "Specimen mass", required=False)
ACROSS = Cell("diameter", "Diameter", "mm", "in")

_BELIEVABLE = (Fraction("0.8"), Fraction(3))  # Mg/m³
_MOST_SATURATED = Fraction("1.05")


def displacement(name: str, label: str, presets: Iterable[str] = ()) -> SeriesColumn:
    return SeriesColumn(name, label, ("mm", "in"), "in", presets=tuple(presets))


FORCE = SeriesColumn("force", "Force", ("kN", "N", "kgf", "lbf"), "lbf")


def optional_tin(tin: Tin, group: str) -> tuple[Cell, ...]:
    return under(group, *(replace(cell, required=False) for cell in tin_cells(tin)))


def water_cells(options: Options) -> tuple[Cell, ...]:
    """Return the cells of the tins that give the water contents before and after the test."""
    if options["water"] == "whole":
        return optional_tin(AFTER, "The whole specimen, after the test")
    return (
        *optional_tin(BEFORE, "Water content before"),
        *optional_tin(AFTER, "Water content after"),
    )


def once(cells: Iterable[Cell]) -> tuple[Cell, ...]:
    return tuple(replace(cell, once=True) for cell in cells)


def water_content_in(readings: Readings, outcome: Outcome, tin: Tin) -> Fraction | None:
    """Return a tin's water content. The tin may be left out, but not left half weighed."""
    cells = (tin.tare, tin.wet, tin.dry)
    if lacking := [each for each in cells if each not in readings]:
        if len(lacking) < len(cells):
            outcome.lacks(tin.titled("Enter all three of the tin's masses, or none."), lacking[0])
        return None
    w = tin_water_content(readings, outcome, tin)
    return w.value if w else None


class SeriesMethod(Method):
    """A SeriesMethod has a series for each stage or specimen, which `combine` interprets."""

    shape = SheetShape.STACK
    needs = ("Gs",)
    has_uncertainty = False
    determination_results: tuple[Quantity, ...] = ()
    other_tests = r"effective|permeab|in.?situ|field|compaction point"

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        """Return the determination's readings in base units, with its specimen's state."""
        outcome = Outcome({name: Measured(each.base) for name, each in readings.given.items()})
        before = water_content_in(readings, outcome, BEFORE)
        after = water_content_in(readings, outcome, AFTER)
        if options.get("water") == "whole" and after is not None and "mass" in readings:
            before = readings["mass"].value / (readings[AFTER.dry] - readings[AFTER.tare]).value - 1
            if before < 0:
                outcome.error(
                    "dry_above_wet",
                    "The specimen weighs more dry than it did before the test.",
                    "mass",
                    AFTER.dry,
                )
                return outcome
        state = {INITIAL_W.name: before, FINAL_W.name: after}
        if "mass" in readings and (volume := _volume(readings)):
            state |= _state(readings["mass"].value / volume, before, conditions, outcome)
        outcome.values |= {
            name: Measured(value) for name, value in state.items() if value is not None
        }
        return outcome

    def procedure(self, options: Options) -> str:
        chosen = (each for each in self.options if options[each.name] and each is not WATER)
        return "; ".join(each.choices[options[each.name]] for each in chosen)


def _volume(readings: Readings) -> Fraction | None:
    """Return the specimen's volume in cm³, whether it is round or rectangular."""
    if readings.has("diameter", "height"):
        return QUARTER_PI * readings["diameter"].value ** 2 * readings["height"].value
    if readings.has("length", "width", "height"):
        return readings["length"].value * readings["width"].value * readings["height"].value
    return None


def _state(
    rho: Fraction, w: Fraction | None, conditions: Conditions, outcome: Outcome
) -> dict[str, Fraction | None]:
    """Return the specimen's densities and voids from the solver, as far as they are known."""
    if not _BELIEVABLE[0] <= rho <= _BELIEVABLE[1]:
        text = conditions.display.text("rho", rho)
        outcome.doubt("mass", f"A bulk density of {text} is not believable for a soil.", rho)
    knowns = {"rho": rho, "w": w, "Gs": conditions.gs}
    soil = Soils(conditions.gamma_w).where_all({n: v for n, v in knowns.items() if v is not None})
    e, saturation = soil.value("e"), soil.value("S")
    if e is not None and e <= 0:
        outcome.error(
            "no_voids",
            "The specimen is denser than its own solids. Check Gs, its mass and its size.",
        )
        return {}
    if saturation is not None and saturation > _MOST_SATURATED:
        message = f"The specimen's saturation comes to {fixed(100 * saturation, 0)} %."
        outcome.warn(
            "oversaturated", message, saturation, advice="Check Gs, its mass and its size."
        )
    return {
        BULK_DENSITY.name: rho,
        DRY_DENSITY.name: soil.value("rho_d"),
        INITIAL_VOIDS.name: e,
        INITIAL_SATURATION.name: saturation,
    }


def values_of(outcome: Outcome) -> dict[str, Fraction]:
    return {name: each.value for name, each in outcome.values.items()}


def points_of(outcome: Outcome) -> list[tuple[Fraction, Fraction]]:
    """Return the first two columns of a determination's series."""
    return [(row[0], row[1]) for row in outcome.rows]


def add_state(
    outcome: Outcome,
    rows: Mapping[int, Mapping[str, Fraction]],
    conditions: Conditions,
    noun: str = "",
    more: Sequence[Quantity] = (),
) -> None:
    """Add the table of each specimen's size and state, and say which Gs its voids rest on."""
    uses_gs = conditions.gs and any(INITIAL_VOIDS.name in row for row in rows.values())
    is_assumed = bool(uses_gs) and "Gs" not in conditions.measured
    columns = (DIAMETER, HEIGHT, *STATE, *more)
    outcome.tables.append(OutcomeTable(noun, columns, rows, ON_GS if is_assumed else ()))
    if uses_gs and conditions.gs:
        number = fixed(conditions.gs, 2)
        text = f"{number}, {'assumed' if is_assumed else 'measured'}"
        outcome.state("gs", "Gs for the void ratio", text, number + ("*" if is_assumed else ""))


def condition_code(options: Options) -> str:
    return options["condition"].upper()
