"""Builds the calculator's table of the same soil at other water contents."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.units import UNITS
from labtests.mechanics.phases.what_if import Wetted, wetted
from labtests.mechanics.quantities import QUANTITIES
from labtests.reports.figures import Label

# The numbers are degrees of saturation, in quarters.
_STATES = {"Dry": 0, "25 % saturated": 1, "50 % saturated": 2, "75 % saturated": 3, "Saturated": 4}
_COLUMNS = [QUANTITIES[name] for name in ("S", "w", "rho", "gamma")]


@dataclass(frozen=True)
class State:
    """A State is one row of the table: the soil at one water content."""

    title: str
    cells: list[str]
    is_target: bool = False


@dataclass(frozen=True)
class WhatIf:
    columns: list[Label]
    states: list[State]
    notes: list[str]


def what_if(
    values: Mapping[str, Fraction],
    targets: Mapping[str, Fraction],
    gamma_w: Fraction,
    display: Display,
) -> WhatIf:
    """Return the soil's state at each target and at set saturations, with the water to add.

    The solids and the void ratio stay as they are.
    """
    per_volume = UNITS["lb/ft³" if display.units == "us" else "kg/m³"]
    has_size = "Mw" in values

    def state(title: str, soil: Wetted, *, is_target: bool = False) -> State:
        found, water, share = soil.values, soil.water_to_add, soil.water_to_add_per_volume
        cells = [display.number(q, found[q.name]) if q.name in found else "" for q in _COLUMNS]
        cells.append("" if share is None else _signed(fixed(share / per_volume.size, 1)))
        if has_size:
            cells.append("" if water is None else _signed(display.number(QUANTITIES["Mw"], water)))
        return State(title, cells, is_target)

    states, notes = [], []
    for name, target in targets.items():
        soil, title = wetted(values, name, target, gamma_w), f"Target {QUANTITIES[name].symbol}"
        states.append(state(title, soil, is_target=True))
        if soil.values.get("S", 0) > 1:
            notes.append(
                f"{title} needs more water than the voids hold, so the soil would have to swell."
            )
        if soil.water_to_add is None and soil.water_to_add_per_volume is None:
            notes.append(f"{title}: enter more known values to find how much water to add.")
    if {"e", "Gs"} <= values.keys():
        for title, quarters in _STATES.items():
            states.append(state(title, wetted(values, "S", Fraction(quarters, 4), gamma_w)))
        submerged = {"rho": values["rho_sub"], "gamma": values["gamma_sub"]}
        states.append(state("Submerged", Wetted(submerged, None, None)))
    else:
        notes.append("To show other degrees of saturation, the void ratio and Gs must be known.")

    columns = [Label.of(quantity, display) for quantity in _COLUMNS]
    columns.append(Label("Water to add", per_volume.symbol))
    if has_size:
        columns.append(Label("Water to add to the specimen", display.unit(QUANTITIES["Mw"]).symbol))
    return WhatIf(columns, states, notes)


def _signed(number: str) -> str:
    return number.replace("-", "−") if number.startswith("-") or not float(number) else f"+{number}"
