"""Draws the phase diagram: bands to scale by volume, with volumes on the left and masses right."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from django.template.loader import render_to_string

from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.units import GAMMA_W, UNITS
from labtests.mechanics.phases.possible_soils import Soils
from labtests.mechanics.quantities import QUANTITIES

TOP, BOTTOM = 44.0, 284.0
LINE_HEIGHT = 17.0

_NEEDED = {"n", "theta", "rho_d"}
# Where a unit volume is drawn, each of its sizes is assumed if this ratio is.
_PER_VOLUME = {"Vs": "n", "Vv": "n", "Vw": "theta", "Va": "A"}
_PER_VOLUME |= {"M": "rho", "Ms": "rho_d", "Mw": "theta"}


@dataclass(frozen=True)
class Band:
    """A Band is the rectangle of one phase: solids, water or air."""

    phase: str
    title: str
    top: float
    bottom: float

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def holds_title(self) -> bool:
        return self.height >= LINE_HEIGHT - 2


@dataclass
class DimensionLine:
    """A DimensionLine runs beside the diagram from `top` to `bottom`, labelled at `label_at`."""

    name: str
    text: str
    top: float
    bottom: float
    label_at: float
    title: str = ""

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def letter(self) -> str:
        return QUANTITIES[self.name].letter

    @property
    def subscript(self) -> str:
        return QUANTITIES[self.name].subscript


def phase_diagram(
    values: Mapping[str, Fraction], display: Display, assumed: Collection[str] = ()
) -> str:
    """Return the diagram as SVG, or "" if the three volumes are not all determined.

    A soil with no known size is drawn for one unit of volume.
    """
    if not values.keys() >= _NEEDED:
        return ""
    per = ""
    if "V" not in values:
        display = Display("us" if display.units == "us" else "si-large")
        per = display.unit(QUANTITIES["V"]).symbol
        assumed = {size for size, ratio in _PER_VOLUME.items() if ratio in assumed}
        ratios = {name: values[name] for name in _NEEDED}
        values = Soils(GAMMA_W).where_all(ratios | {"V": UNITS[per].size}).values

    solids, water, total = values["Vs"], values["Vw"], values["V"]
    tallest = max(total, solids + water)

    def y(volume: Fraction) -> float:
        return BOTTOM - float(volume / tallest) * (BOTTOM - TOP)

    def dimension(name: str, low: Fraction, high: Fraction, title: str = "") -> DimensionLine:
        text = display.number(QUANTITIES[name], values[name]).replace("-", "−")
        text += "*" if name in assumed else ""
        return DimensionLine(name, text, y(high), y(low), y((low + high) / 2), title)

    zero, full = Fraction(0), solids + water
    spans = [("solids", "Solids", "Vs", zero, solids), ("water", "Water", "Vw", solids, full)]
    spans.append(("air", "Air", "Va", full, total))
    bands, volumes = [], []
    for phase, title, name, low, high in spans:
        if high > low:
            band = Band(phase, title, y(high), y(low))
            bands.append(band)
            volumes.append(dimension(name, low, high, "" if band.holds_title else title))
    excess = Band("excess", "Excess water", y(full), y(total)) if full > total else None
    masses = [dimension("Ms", zero, solids), *([dimension("Mw", solids, full)] if water else [])]

    context = {
        "bands": bands,
        "excess": excess,
        "excess_volume": display.text("Va", -values["Va"]),
        "volumes": _spread(volumes),
        "masses": _spread(masses),
        "voids": dimension("Vv", solids, total),
        "volume": dimension("V", zero, total),
        "mass": dimension("M", zero, full),
        "volume_unit": display.unit(QUANTITIES["V"]).symbol,
        "mass_unit": display.unit(QUANTITIES["M"]).symbol,
        "per": per,
    }
    return render_to_string("charts/phase_diagram.svg", context)


def _spread(upwards: list[DimensionLine]) -> list[DimensionLine]:
    """Move the labels of thin bands apart, keeping them beside the diagram."""
    raised = accumulate((d.label_at for d in upwards), lambda a, b: min(b, a - LINE_HEIGHT))
    ceiling = TOP
    for dimension, y in reversed(list(zip(upwards, raised, strict=True))):
        dimension.label_at = max(y, ceiling)
        ceiling = dimension.label_at + LINE_HEIGHT
    return upwards
