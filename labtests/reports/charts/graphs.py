"""Draws the graphs that a test's outcome describes, for pages and PDFs alike."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from labtests.mechanics.formulas.strength.curves import Scale
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.units import UNITS
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.graphs import Graph, Trace, base_per_spot
from labtests.methods.framework.series import Row, SeriesColumn
from labtests.reports.figures import Label
from labtests.reports.site.properties import heading

from .axes import Axis, linear_axis, log_axis, root_axis
from .drawing import SERIES, Plot, PointStyle
from .label_placement import Spot

_MOST_POINTS, _MOST_SYMBOLS = 400, 60  # more than this cannot be told apart
_STEPS_OF_A_LINE = 60


def shown_per_spot(quantity: Quantity, display: Display) -> float:
    """Return what a graph's coordinate is multiplied by to give the unit that is shown."""
    return float(base_per_spot(quantity) / display.unit(quantity).size)


def graph_svg(graph: Graph, display: Display) -> str:
    """Return the graph as SVG in the display's units, or "" if it has no point to draw."""
    plot = graph_plot(graph, display)
    return plot.drawing.svg(graph.title) if plot else ""


def graph_plot(graph: Graph, display: Display, size: tuple[int, int] = (440, 300)) -> Plot | None:
    across, up = (shown_per_spot(each, display) for each in (graph.x, graph.y))
    traces = []
    for each in graph.traces:
        spots = [
            (float(x) * across, float(y) * up)
            for x, y in _thinned(each)
            if x > 0 or graph.scale is Scale.LINEAR or (x == 0 and graph.scale is Scale.ROOT)
        ]
        traces += [_Shown(each, spots)] if spots else []
    spots = [spot for each in traces if each.trace.sets_the_axes for spot in each.spots]
    if not spots:
        return None
    plot = Plot.alone(*_axes(graph, spots, display, size), *size)
    keys = dict.fromkeys(_draw(plot, each) for each in traces)
    if len(titled := [each for each in keys if each.hint]) > 1:
        plot.drawing.legend(titled)
    return plot


@dataclass(frozen=True)
class _Shown:
    trace: Trace
    spots: list[Spot]


def _thinned(trace: Trace) -> Sequence[tuple[float, float]]:
    """Return the trace's points. Of a logger's, keep the first hundred and a spread of the rest."""
    points, step = trace.points, math.ceil(len(trace.points) / _MOST_POINTS)
    if step > 1:  # a root or a logarithmic axis spreads the first readings out
        points = [*points[:100], *points[100:-1:step], points[-1]]
    return [(float(x), float(y)) for x, y in points]


def _axes(
    graph: Graph, spots: list[Spot], display: Display, size: tuple[int, int]
) -> tuple[Axis, Axis]:
    xs, ys = zip(*spots, *([(0.0, 0.0)] if graph.is_from_zero else []), strict=True)
    x_title, y_title = (heading(Label.of(each, display)) for each in (graph.x, graph.y))
    make = {Scale.LINEAR: linear_axis, Scale.ROOT: root_axis, Scale.LOG: log_axis}[graph.scale]
    x, y = make(x_title, min(xs), max(xs)), linear_axis(y_title, min(ys), max(ys))
    if graph.is_square:
        shape = (size[1] - 52) / (size[0] - 76)  # the frame's height over its width
        x = linear_axis(x_title, 0, max(x.end, max(ys) / shape))
        y = linear_axis(y_title, 0, x.end * shape)
        y = replace(y, end=x.end * shape, ticks=[t for t in y.ticks if t <= x.end * shape])
    return x, y.reversed() if graph.is_downwards else y


def _draw(plot: Plot, shown: _Shown) -> PointStyle:
    """Draw a trace, and return its key for the legend."""
    trace, spots = shown.trace, shown.spots
    has_symbols = trace.has_symbols and (len(spots) <= _MOST_SYMBOLS or not trace.has_line)
    shape = ("circle" if trace.sets_the_axes else "diamond") if has_symbols else "solid"
    style = PointStyle(SERIES[trace.colour % len(SERIES)], shape)
    if trace.has_line and trace.sets_the_axes:
        plot.line(spots, style.colour)
    elif trace.has_line:
        plot.line(_within_the_frame(plot, spots), style.colour, 1)
    for spot in spots[:: math.ceil(len(spots) / _MOST_SYMBOLS)] if has_symbols else ():
        plot.draw_point(*spot, style)
    return style._replace(hint=trace.title)


def _within_the_frame(plot: Plot, spots: list[Spot]) -> list[Spot]:
    """Return points along a line that is straight on the chart, as far as it stays in the frame."""
    found = []
    for (x1, y1), (x2, y2) in pairwise(spots):
        start, end = plot.x.share(x1), plot.x.share(x2)
        for share in (step / _STEPS_OF_A_LINE for step in range(_STEPS_OF_A_LINE + 1)):
            found.append((plot.x.value_at(start + share * (end - start)), y1 + share * (y2 - y1)))
    return [(x, y) for x, y in found if plot.x.holds(x) and plot.y.holds(y)]


def series_svg(rows: Sequence[Row], columns: Sequence[SeriesColumn]) -> str:
    """Return the first two columns of a series as they were read, before any result is taken."""
    x, y = (
        Quantity(c.name, "", c.label, UNITS[c.units[0]].kind, unit=c.units[0]) for c in columns[:2]
    )
    trace = Trace("", [(row[0], row[1]) for row in rows])
    return graph_svg(Graph("The readings", x, y, [trace]), Display())


def movable_graph(graph: Graph, display: Display) -> dict[str, str]:
    """Return a large graph's `svg` with its handles, and the `frame` to drag them in."""
    if not (plot := graph_plot(graph, display, (760, 440))):
        return {}
    across, up = (shown_per_spot(each, display) for each in (graph.x, graph.y))
    for name, (x, y) in graph.handles.items():
        left, top = plot.at(float(x) * across, float(y) * up)
        place = f'cx="{left:.1f}" cy="{top:.1f}" r="8"'
        plot.drawing.legible.append(f'<circle class="handle" data-handle="{name}" {place}/>')
    frame = {"box": plot.frame, "x": [plot.x.start, plot.x.end], "y": [plot.y.start, plot.y.end]}
    return {
        "svg": plot.drawing.svg(graph.title),
        "frame": json.dumps(frame | {"scale": graph.scale}),
    }
