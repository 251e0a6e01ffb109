"""Draws grading curves on a semi-logarithmic plot, over the bands of a system of fractions."""

from collections.abc import Sequence
from itertools import pairwise

from labtests.mechanics.formulas.grading import BANDS, System

from .axes import Axis, log_axis
from .drawing import DASHES, MUTED, Chart, Plot, PointStyle
from .label_placement import Spot

_PASSING = Axis("Passing (%)", 0, 100, range(0, 101, 20))
_LINES = {  # by the shape that a sample's points have
    "circle": PointStyle(MUTED, "solid", hint="Approved"),
    "diamond": PointStyle(MUTED, "dashed", hint="Not approved yet"),
    "square": PointStyle(MUTED, "dotted", hint="Reported by another laboratory"),
}


def grading_chart(
    curves: Sequence[tuple[Sequence[Spot], PointStyle]],
    system: System,
    legend: Sequence[PointStyle] = (),
    note: str = "",
    size: tuple[int, int] = (720, 300),
) -> Chart:
    """Return a chart of those curves. Each lists (size in mm, share passing), finest first."""
    sizes = [size for points, _ in curves for size, share in points if share < 1] or [1]
    axis = log_axis("Particle size (mm)", max(min(0.001, *sizes), 1e-4), min(max(100, *sizes), 1e3))
    plot = Plot.alone(axis, _PASSING, *size, below=20)
    draw, foot = plot.drawing, size[1]

    edges = [axis.start, *map(float, system.limits), axis.end]
    for name, sizes_of_band in zip(BANDS, pairwise(edges), strict=False):
        left, right = (plot.at(edge, 0)[0] for edge in sizes_of_band)
        draw.box(left, foot - 1, right, foot + 17, "#f5f6f4")
        if right - left > 6 * len(name):
            draw.text((left + right) / 2, foot + 8, name.capitalize())
    draw.text(plot.left - 5, foot + 8, system.name, "end", fill=MUTED)
    for limit in edges[1:-1]:
        plot.line([(limit, 0), (limit, 100)], MUTED, 0.6, stroke_dasharray="3 3")

    for points, style in curves:
        shown = [(size, 100 * share) for size, share in points if axis.holds(size)]
        dashes = DASHES[_LINES[style.shape].shape]
        with draw.linked(style):
            plot.line(
                shown, style.colour, 1.6 if len(curves) < 12 else 0.8, stroke_dasharray=dashes
            )
        for mm, percent in shown if not style.link else ():
            hint = f"{percent:.1f} % passes {mm:.3g} mm"
            plot.draw_point(mm, percent, PointStyle(style.colour, hollow=style.hollow, hint=hint))
    title = "Grading curves" if len(curves) > 1 else "Grading curve"
    lines = dict.fromkeys(_LINES[style.shape] for _, style in curves if style.link)
    draw.legend([*legend, *(lines if list(lines) != [_LINES["circle"]] else ())])
    return Chart("grading", title, draw.svg(title), is_wide=True, note=note)
