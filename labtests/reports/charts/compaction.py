"""Draws a compaction curve with its air voids lines, and the field densities judged by it."""

from collections.abc import Sequence
from fractions import Fraction

from labtests.mechanics.formulas.compaction import CompactionCurve, Point, air_voids_line
from labtests.mechanics.formulas.fill_specification import Specification
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.quantities import QUANTITIES
from labtests.methods.compaction.compaction_results import CORRECTED, MAXIMUM, OPTIMUM
from labtests.services.derivation.results.evaluation import TestResult

from .axes import linear_axis
from .drawing import ACCENT, INK, MUTED, WATER, Plot, PointStyle
from .label_placement import Spot

_AIR_VOIDS = (0, 5, 10)  # %
_STEPS = 60
_BAND = "#e3f0ee"


class CompactionChart:
    """Plots dry density against water content. Its methods take base units.

    `also_holds` lists further points that its axes must cover.
    """

    def __init__(
        self,
        points: Sequence[Point],
        display: Display,
        also_holds: Sequence[Spot] = (),
        height: int = 280,
    ) -> None:
        self.points, self.display = points, display
        unit = display.unit(QUANTITIES["rho_d"])
        self.size = float(unit.size)
        spots = [self._shown(w, density) for some in (points, also_holds) for w, density in some]
        contents, densities = zip(*spots, strict=True)
        margin = 0.03 / self.size
        x = linear_axis("Water content (%)", max(min(contents) - 1, 0), max(contents) + 1, 8)
        y = linear_axis(
            f"Dry density ({unit.symbol})", min(densities) - margin, max(densities) + margin, 7
        )
        self.plot = Plot.alone(x, y, 460, height)
        self.keys: list[PointStyle] = []

    def _shown(self, w: Fraction | float, density: Fraction | float) -> Spot:
        """Convert a point from base units to the units of the axes."""
        return 100 * float(w), float(density) / self.size

    def shade(self, specification: Specification, maximum: float, optimum: float | None) -> None:
        """Shade the region that meets the specification's density and water content.

        Any limit on air voids is not shown.
        """
        x, y, least = self.plot.x, self.plot.y, specification.least_compaction
        left, right = x.start, x.end
        if optimum is not None and specification.driest is not None:
            left = 100 * (optimum + float(specification.driest))
        if optimum is not None and specification.wettest is not None:
            right = 100 * (optimum + float(specification.wettest))
        if least or (left, right) != (x.start, x.end):
            bottom = maximum * float(least) / self.size if least else y.start
            corners = [
                (left, bottom),
                (right, bottom),
                (right, y.end),
                (left, y.end),
                (left, bottom),
            ]
            self.plot.line(corners, ACCENT, 0.4, fill=_BAND, fill_opacity=".7")
            self.keys.append(PointStyle("#b9d8d4", "bar", hint="Specified ρd and w"))

    def draw_air_voids(self, gs: Fraction) -> None:
        x, y = self.plot.x, self.plot.y
        for percent in _AIR_VOIDS:
            contents = (Fraction(x.start + (x.end - x.start) * n / 200) / 100 for n in range(201))
            line = (self._shown(w, air_voids_line(w, gs, Fraction(percent, 100))) for w in contents)
            if len(spots := [spot for spot in line if y.holds(spot[1])]) > 1:
                dashes = "4 3" if percent else "none"
                self.plot.line([*spots[:-1:8], spots[-1]], WATER, 0.8, stroke_dasharray=dashes)
                across, up = self.plot.at(*spots[-1])
                self.plot.drawing.name(
                    across - 3, up - 9, f"{percent} %", "end", fill=WATER, font_size="9"
                )
        self.keys.append(PointStyle(WATER, "solid", hint=f"Air voids, for Gs {float(gs):.2f}"))

    def draw_curve(self) -> None:
        curve = CompactionCurve(self.points)
        if curve.can_be_drawn:
            first, last = curve.points[0][0], curve.points[-1][0]
            contents = (first + (last - first) * n / _STEPS for n in range(_STEPS + 1))
            self.plot.line(self._shown(w, curve.at(w)) for w in contents)
        for point in self.points:
            self.draw_point(*point, PointStyle())

    def draw_peak(self, w: Fraction | float, density: Fraction | float, key: PointStyle) -> None:
        (across, up), x, y = self._shown(w, density), self.plot.x, self.plot.y
        guide = [(x.start, up), (across, up), (across, y.start)]
        self.plot.line(guide, MUTED, 0.7, stroke_dasharray="2 3")
        self.draw_point(w, density, key)
        self.keys.append(key)

    def draw_point(self, w: Fraction | float, density: Fraction | float, style: PointStyle) -> None:
        self.plot.draw_point(*self._shown(w, density), style)

    def svg(self, title: str, keys: Sequence[PointStyle] = ()) -> str:
        self.plot.drawing.legend([*self.keys, *keys])
        return self.plot.drawing.svg(title)


def peaks_of(result: TestResult) -> list[tuple[Spot, PointStyle]]:
    """Return the test's peak, and the peak corrected for oversize, where it has them."""
    values = result.values
    kinds = (
        ((MAXIMUM, OPTIMUM), PointStyle(INK, "up", hint="Peak")),
        (CORRECTED, PointStyle(INK, "up", hollow=True, hint="Peak corrected for oversize")),
    )
    return [
        ((float(values[optimum.name].value), float(values[maximum.name].value)), style)
        for (maximum, optimum), style in kinds
        if {maximum.name, optimum.name} <= values.keys()
    ]


def draw_test(chart: CompactionChart, result: TestResult) -> None:
    """Draw a compaction test's air voids lines, curve and peaks on the chart."""
    if gs := result.values.get("rho_s"):
        chart.draw_air_voids(gs.value)
    chart.draw_curve()
    for spot, key in peaks_of(result):
        chart.draw_peak(*spot, key)


def compaction_chart(result: TestResult) -> str:
    if not result.points:
        return ""
    peaks = [spot for spot, _ in peaks_of(result)]
    chart = CompactionChart(result.points, result.conditions.display, peaks)
    draw_test(chart, result)
    return chart.svg("Compaction curve")
