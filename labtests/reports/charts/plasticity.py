"""The plasticity chart, and the flow line of one liquid limit test."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from labtests.mechanics.classification.plasticity import a_line, u_line
from labtests.mechanics.classification.traditions import BRITISH, CHARTS, PlasticityChart
from labtests.mechanics.liquid_limit import BLOWS, PENETRATION_MM, Trial, flow_line
from labtests.mechanics.numbers import fixed

from .axes import Axis, bulk_of, linear_axis
from .drawing import FAINT, INK, MUTED, Chart, Mark, Plot

_USCS_ZONES = {"CL": (44, 26), "ML": (43, 6), "CH": (72, 48), "MH": (78, 18)}
_WIDEST_WITH_ZONES = 160


def plasticity_chart(
    points: Sequence[tuple[float, float, Mark]],
    family: str,
    legend: Sequence[Mark] = (),
    size: tuple[int, int] = (440, 300),
) -> Chart:
    """Each point is (LL, PI) in percent. The zones are those of that family of standards."""
    own = CHARTS.get(family)
    least = 110 if own is BRITISH else 100
    widest = max(least, bulk_of([ll for ll, _, _ in points])[1] * 1.05)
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
    for name, line, start, dashes in (("A-line", a_line, 20, "none"), ("U-line", u_line, 8, "5 3")):
        slope = float(line(Fraction(start + 1)))
        end = min(x.end, start + y.end / slope)
        plot.line([(start, 0), (end, slope * (end - start))], INK, 1, stroke_dasharray=dashes)
        across, up = plot.at(0.96 * end, slope * (0.96 * end - start))
        plot.drawing.name(across - 8, up - 1, name, "end", fill=MUTED, font_size="9")
    for ll, pi, mark in points:
        plot.mark(ll, pi, mark)
    if x.end <= _WIDEST_WITH_ZONES:
        for zone, (ll, pi) in (_zones(own) if own else _USCS_ZONES).items():
            plot.drawing.name(*plot.at(ll, pi), zone, fill=MUTED, font_weight="600", font_size="10")
        if has_silty_clay:
            across, up = plot.at(14, 7)
            symbol = own.zone(Fraction(20), Fraction(5))[0] if own else "CL-ML"
            plot.drawing.name(across, up - 5, symbol, "end", fill=MUTED, font_size="9")
    plot.drawing.legend(legend)
    title = f"Plasticity chart ({own.system if own else 'USCS'})"
    return Chart("plasticity", title, plot.drawing.svg(title))


def _zones(chart: PlasticityChart) -> dict[str, tuple[float, float]]:
    """Where each symbol stands: a clay just under the U-line, and a silt well under the A-line."""
    zones = {}
    edges = (26, *chart.boundaries, chart.boundaries[-1] + 20)
    for band, (low, high) in zip(chart.bands, pairwise(edges), strict=True):
        ll = Fraction(low + high, 2)
        zones[chart.clay + band] = float(ll), float(2 * u_line(ll) + a_line(ll)) / 3 - 1
        zones[chart.silt + band] = float(ll) + 0.5, max(2.5, float(a_line(ll)) / 3)
    return zones


def flow_chart(trials: Sequence[Trial], *, is_cone: bool) -> str:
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
        plot.mark(float(reading), 100 * float(w), Mark())
    return plot.drawing.svg(f"Flow line, giving a liquid limit of {fixed(limit, 1)} %")
