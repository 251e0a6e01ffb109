"""Draws the plasticity chart, and the flow line of one liquid limit test."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from labtests.mechanics.classification.british_iso_indian import BRITISH, CHARTS, PlasticityChart
from labtests.mechanics.classification.plasticity import a_line, u_line
from labtests.mechanics.formulas.liquid_limit import BLOWS, PENETRATION_MM, Trial, flow_line
from labtests.mechanics.measurement.numbers import fixed

from .axes import Axis, bulk_of, linear_axis
from .drawing import FAINT, INK, MUTED, Chart, Plot, PointStyle
from .label_placement import Spot, inside

_WIDEST_WITH_ZONES = 160


def plasticity_chart(
    points: Sequence[tuple[float, float, PointStyle]],
    family: str,
    legend: Sequence[PointStyle] = (),
    size: tuple[int, int] = (440, 300),
) -> Chart:
    """Return a chart of (LL, PI) points in percent, over that family of standards' zones."""
    own = CHARTS.get(family)
    least = 110 if own is BRITISH else 100
    widest = max(least, bulk_of([ll for ll, _, _ in points])[1] * 1.05)
    if sum(ll > _WIDEST_WITH_ZONES for ll, _, _ in points) < len(points) / 4:
        widest = min(widest, _WIDEST_WITH_ZONES)  # a few peats do not crowd out the zones
    x = linear_axis("Liquid limit LL (%)", 0, widest, 11)
    y = linear_axis("Plasticity index PI (%)", 0, 0.7 * x.end, 8)
    plot = Plot.alone(x, y, *size)

    # The A-line and the U-line meet PI 4 at LL 25.5 and 12.4, and PI 7 at 29.6 and 15.8.
    has_silty_clay = own is None or own.has_silty_clay
    if has_silty_clay:
        plot.line(
            [(12.44, 4), (25.48, 4), (29.59, 7), (15.78, 7), (12.44, 4)], MUTED, 0.6, fill=FAINT
        )
    for edge in own.boundaries if own else (50,):
        plot.line([(edge, 0), (edge, float(u_line(Fraction(edge))))], MUTED, 0.8)
    lines = {}
    for name, line, start, dashes in (("A-line", a_line, 20, "none"), ("U-line", u_line, 8, "5 3")):
        slope = float(line(Fraction(start + 1)))
        end = min(x.end, start + y.end / slope)
        plot.line([(start, 0), (end, slope * (end - start))], INK, 1, stroke_dasharray=dashes)
        lines[name] = plot.at(0.93 * end, slope * (0.93 * end - start))
    for ll, pi, style in points:
        plot.draw_point(ll, pi, style)
    if x.end <= _WIDEST_WITH_ZONES:
        _name_zones(plot, own)
    for name, spot in lines.items():
        plot.drawing.label(name, spot, plot.frame, fill=MUTED, font_size="9")
    plot.drawing.legend(legend)
    title = f"Plasticity chart ({own.system if own else 'USCS'})"
    return Chart("plasticity", title, plot.drawing.svg(title))


def _name_zones(plot: Plot, own: PlasticityChart | None) -> None:
    """Write each zone's symbol: a clay's between the two lines, and a silt's under the A-line."""
    boundaries, bands = (own.boundaries, own.bands) if own else ((50,), "LH")
    clay, silt = (own.clay, own.silt) if own else ("C", "M")

    def on(line: Callable[[Fraction], Fraction], ll: float) -> Spot:
        return plot.at(ll, float(line(Fraction(ll))))

    edges = (26, *boundaries, plot.x.end)
    for band, (low, high) in zip(bands, pairwise(edges), strict=True):
        middle = min((low + high) / 2, low + 22)
        (across, a), (_, u) = on(a_line, middle), on(u_line, middle)
        a_ends = [on(a_line, high), on(a_line, low)]
        zones = (
            (clay, (a + 2 * u) / 3, [on(u_line, low), on(u_line, high), *a_ends]),
            (silt, (a + 2 * plot.bottom) / 3, [plot.at(low, 0), plot.at(high, 0), *a_ends]),
        )
        for soil, up, corners in zones:
            style = {"fill": MUTED, "font_weight": "600", "font_size": "10"}
            spot = across, min(up, plot.bottom - 6)
            plot.drawing.label(soil + band, spot, plot.frame, region=inside(corners), **style)
    if own is None or own.has_silty_clay:
        symbol = own.zone(Fraction(20), Fraction(5))[0] if own else "CL-ML"
        plot.drawing.label(symbol, plot.at(14, 5.5), plot.frame, fill=MUTED, font_size="9")


def flow_chart(trials: Sequence[Trial], *, is_cone: bool) -> str:
    """Return an SVG of water content against blows or penetration, showing the liquid limit."""
    line, target = flow_line(trials, on_log=not is_cone), PENETRATION_MM if is_cone else BLOWS
    readings = [Fraction(target), *(reading for reading, _ in trials)]
    ends = [(float(each), 100 * float(line.at(each))) for each in (min(readings), max(readings))]
    if is_cone:
        x = linear_axis("Penetration (mm)", min(14, ends[0][0]), max(26, ends[1][0]))
    else:
        usual = (1, 2, 5, 10, 15, 20, 25, 30, 40, 50, 100, 200)
        start = max(n for n in usual if n <= min(10, ends[0][0]))
        end = min(n for n in usual if n >= max(50, ends[1][0]))
        crowded = (15, 20, 30, 40) if end / start > 10 else ()
        x = Axis(
            "Blows",
            start,
            end,
            [n for n in usual if start <= n <= end and n not in crowded],
            is_log=True,
        )
    contents = [*(100 * float(w) for _, w in trials), *(w for _, w in ends)]
    y = linear_axis("Water content (%)", min(contents) - 0.5, max(contents) + 0.5, 5)
    plot = Plot.alone(x, y, 400, 200)

    limit = 100 * line.at(target)
    guide = [(x.start, float(limit)), (target, float(limit)), (target, y.start)]
    plot.line(guide, MUTED, 0.8, stroke_dasharray="3 3")
    plot.drawing.text(plot.left + 5, plot.at(*guide[0])[1] - 8, f"{fixed(limit, 1)} %", "start")
    plot.line(ends)
    for reading, w in trials:
        plot.draw_point(float(reading), 100 * float(w), PointStyle())
    return plot.drawing.svg(f"Flow line, giving a liquid limit of {fixed(limit, 1)} %")
