"""Reads the phase calculator's problem from the page's address, which is its only store."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from urllib.parse import urlencode

from django.urls import reverse

from labtests.mechanics.findings import listed
from labtests.mechanics.measurement.display import UNIT_SETS, Display
from labtests.mechanics.measurement.numbers import plain_text, read_number, split_number, trimmed
from labtests.mechanics.measurement.units import GAMMA_W, STANDARD_GRAVITY, Dimension
from labtests.mechanics.phases.knowns import COMMON_FRACTION, TYPEABLE, Unsolvable, read_known
from labtests.mechanics.phases.solver import Solution, solve
from labtests.mechanics.quantities import CYLINDER, GROUPS, QUANTITIES, Quantity

UNIT_CHOICES = {
    "": "Match the units that I type",
    "si": "g, cm³, Mg/m³, kN/m³",
    "si-large": "kg, m³, kg/m³, kN/m³",
    "us": "lb, ft³, lb/ft³, pcf",
}
# For each choice of units, the unit that a number typed without one is taken to have.
BARE_UNITS = {
    name: {kind.name: symbol for kind, symbol in units.items()} for name, units in UNIT_SETS.items()
}
BARE_UNITS[""] = BARE_UNITS["si"]
_CUSTOMARY = {"in", "ft", "in³", "ft³", "lb", "lbf", "lb/ft³", "pcf"}
TARGETS = {"target_w": "w", "target_S": "S"}
_BOXES = {  # the quantities that people measure come first
    "Masses and weights": GROUPS["Masses and weights"],
    "Volumes": (GROUPS["Volumes"][0], *CYLINDER.values(), *GROUPS["Volumes"][1:]),
}
_BOXES |= {title: group for title, group in GROUPS.items() if title not in _BOXES}


@dataclass(frozen=True)
class Box:
    """A Box is one input of the calculator, with the text typed in it."""

    quantity: Quantity
    text: str
    unit: str  # given to a bare number; blank for a percentage, which must be typed with its %


class Problem:
    """A Problem holds what was typed into the calculator: the knowns, the targets and the units."""

    def __init__(self, query: Mapping[str, str]) -> None:
        self.units = query["units"] if query.get("units") in UNIT_SETS else ""
        typed = {name: text.strip() for name, text in query.items() if text.strip()}
        self.knowns = {n: self._with_unit(n, text) for n, text in typed.items() if n in TYPEABLE}
        self.targets = {name: text for name, text in typed.items() if name in TARGETS}
        self.display = Display(self.units or self._units_typed())
        self.gamma_w = self._gamma_w_with_unit(typed.get("gamma_w", ""))

    @property
    def address(self) -> str:
        """Return the address that opens the calculator on this problem."""
        units = "" if self.units == self._units_typed() == "si" else self.units
        query = self.knowns | self.targets | {"gamma_w": self.gamma_w, "units": units}
        encoded = urlencode({name: text for name, text in query.items() if text})
        return reverse("calculator") + (f"?{encoded}" if encoded else "")

    @property
    def boxes(self) -> dict[str, list[Box]]:
        return {
            title: [Box(q, self.knowns.get(q.name, ""), self._bare_unit(q)) for q in quantities]
            for title, quantities in _BOXES.items()
        }

    @property
    def mixed_units(self) -> str:
        """Return a notice if US and metric units are mixed, since a bare number may be to blame."""
        customary, metric = self._by_system()
        if self.units == "us" or not (customary and metric):
            return ""
        us, si = (listed(f"{n} = {self.knowns[n]}" for n in each) for each in (customary, metric))
        return (
            f"US units ({us}) are mixed with metric units ({si}). A number with no unit is read "
            "as metric. If you meant US units, type each unit, such as ft3 or lb."
        )

    def solve(self) -> Solution:
        usual = STANDARD_GRAVITY if self.display.units == "us" else GAMMA_W
        return solve(self.knowns, self.gamma_w or usual, display=self.display)

    def read_targets(self) -> dict[str, Fraction]:
        """Return the target w and S that were typed, or raise `Unsolvable` for a wrong one."""
        return {TARGETS[n]: read_known(TARGETS[n], text).value for n, text in self.targets.items()}

    def _bare_unit(self, quantity: Quantity) -> str:
        unit = Display(self.units or "si").unit(quantity)
        return "" if quantity.kind is Dimension.FRACTION else unit.symbol

    def _units_typed(self) -> str:
        """Return "us" if every unit that was typed is US customary, or else "si"."""
        customary, metric = self._by_system()
        return "us" if customary and not metric else "si"

    def _by_system(self) -> tuple[list[str], list[str]]:
        """Return the names of the knowns that are in US units, and of those in metric units."""
        customary, metric = list[str](), list[str]()
        for name, text in self.knowns.items():
            with suppress(Unsolvable):
                if (symbol := read_known(name, text).unit.symbol) not in ("", "%"):
                    (customary if symbol in _CUSTOMARY else metric).append(name)
        return customary, metric

    def _gamma_w_with_unit(self, text: str) -> str:
        """Add pcf to a bare γw in a problem in US units, unless it is water's figure in kN/m³."""
        with suppress(ValueError):
            if self.display.units == "us" and not 9 <= read_number(text) <= 11:
                return f"{text} pcf"
        return text

    def _with_unit(self, name: str, text: str) -> str:
        """Add the unit to a bare number, so that a change of units cannot change the problem."""
        with suppress(ValueError):
            fraction = COMMON_FRACTION.fullmatch(plain_text(text))
            if not (fraction["unit"] if fraction else split_number(text)[1]):
                return f"{text} {self._bare_unit(TYPEABLE[name])}".strip()
        return text


def problem_address(knowns: Mapping[str, Fraction], gamma_w: Fraction, display: Display) -> str:
    """Return the address of the calculator, filled in with a sample's knowns."""
    query = {"units": display.units}
    for name, value in knowns.items():
        unit = display.unit(QUANTITIES[name])
        query[name] = f"{trimmed(value / unit.size, 7)} {unit.symbol}"
    return Problem(query | {"gamma_w": f"{trimmed(gamma_w, 7)} kN/m³"}).address
