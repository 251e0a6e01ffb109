"""Draws plots against depth: a borehole's stresses, and one property across a project."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.functional import cached_property

from labtests.mechanics.formulas.overburden import Stress
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.units import UNITS
from labtests.mechanics.quantities import Quantity
from labtests.methods.strength.triaxial_results import UNDRAINED_STRENGTH
from labtests.methods.strength.vane import VANE_STRENGTH
from labtests.models import Project
from labtests.reports.figures import Label
from labtests.reports.site.properties import heading
from labtests.selectors.result_rows import ResultRow

from .axes import Axis, bulk_of, linear_axis
from .drawing import (
    ACCENT,
    DASHES,
    INK,
    SERIES,
    WATER,
    Chart,
    Plot,
    PointStyle,
)
from .sample_symbols import SampleSymbols

_STRENGTHS = ((UNDRAINED_STRENGTH, SERIES[1]), (VANE_STRENGTH, SERIES[2]))


@dataclass(frozen=True)
class Depths:
    """Gives the vertical scale, which is depth, or elevation if a ground level is given."""

    project: Project
    ground: float | None = None  # m

    def of(self, depth: float) -> float:
        """Convert a depth in metres to a value on this scale."""
        metres = depth if self.ground is None else self.ground - depth
        return metres / self._unit_size

    @cached_property
    def _unit_size(self) -> float:
        return float(UNITS[self.project.depth_unit].size)

    def axis(self, deepest: float) -> Axis:
        low, high = sorted([self.of(0), self.of(max(deepest, 1))])
        title = f"{'Depth' if self.ground is None else 'Elevation'} ({self.project.depth_unit})"
        axis = linear_axis(title, low, high, 10)
        return axis.reversed() if self.ground is None else axis


def points_of(
    quantity: Quantity, rows: Sequence[ResultRow], display: Display
) -> list[tuple[ResultRow, float]]:
    """Return each row that has the quantity and a depth, with its value in the unit shown."""
    size, name = float(display.unit(quantity).size), quantity.name
    return [(r, r.values[name] / size) for r in rows if name in r.values and r.depth is not None]


def value_axis(title: str, series: Sequence[Sequence[float]], steps: int) -> Axis:
    """Return an axis for the bulk of those values. It starts at zero if they come near it."""
    ranges = [bulk_of(values) for values in series if values]
    low, high = min(low for low, _ in ranges), max(high for _, high in ranges)
    return linear_axis(title, 0 if 0 < low < high / 3 else low, high, steps)


def stress_chart(
    stresses: Sequence[Stress], rows: Sequence[ResultRow], depths: Depths
) -> Chart | None:
    """Return the vertical stresses and the undrained strengths against depth, if there are any."""
    unit, display = UNITS[depths.project.stress_unit], Display(depths.project.units)
    strengths = [(each, colour, points_of(each, rows, display)) for each, colour in _STRENGTHS]
    strengths = [each for each in strengths if each[2]]
    if not (stresses or strengths):
        return None
    lines = {
        "Total stress": (INK, "solid", [each.total for each in stresses]),
        "Pore pressure": (WATER, "dotted", [each.pore for each in stresses]),
        "Effective stress": (ACCENT, "dashed", [each.effective for each in stresses]),
    }
    lines = lines if stresses else {}
    points = [point for _, _, some in strengths for point in some]
    shown = [float(value / unit.size) for _, _, values in lines.values() for value in values]
    shown += [value for _, value in points]
    deepest = max([*(float(each.depth) for each in stresses), *(r.depth or 0 for r, _ in points)])
    x = linear_axis(f"Stress ({unit.symbol})", min(0, *shown), max(shown))
    plot = Plot.hanging(x, depths.axis(deepest), 440, 340)
    heights = [depths.of(float(each.depth)) for each in stresses]
    for colour, style, values in lines.values():
        line = zip((float(value / unit.size) for value in values), heights, strict=True)
        plot.line(line, colour, 1.6, stroke_dasharray=DASHES[style])
    keys = [PointStyle(colour, style, hint=name) for name, (colour, style, _) in lines.items()]
    symbols = SampleSymbols(rows, display)
    for quantity, colour, some in strengths:
        style_of = symbols.of_values(quantity, colour)
        for row, value in some:
            plot.draw_point(value, depths.of(row.depth or 0), style_of(row))
        keys.append(PointStyle(colour, "bar", hint=quantity.title))
    plot.drawing.legend(symbols.legend(keys))
    title = "Vertical stress" if stresses else "Undrained strength"
    title += " and undrained strength" if stresses and strengths else ""
    return Chart("stress", title, plot.drawing.svg(f"{title} against depth"))


def property_chart(
    project: Project, rows: Sequence[ResultRow], quantity: Quantity, symbols: SampleSymbols
) -> Chart | None:
    display, depths = Display(project.units), Depths(project)
    if not (points := points_of(quantity, rows, display)):
        return None
    x = value_axis(heading(Label.of(quantity, display)), [[value for _, value in points]], 6)
    plot = Plot.hanging(x, depths.axis(max(row.depth or 0 for row, _ in points)), 520, 400)
    style = symbols.of_values(quantity)
    for row, value in points:
        plot.draw_point(value, depths.of(row.depth or 0), style(row))
    symbols.explain(plot.drawing)
    title = f"{quantity.title} against depth"
    return Chart("depth", title, plot.drawing.svg(title))
