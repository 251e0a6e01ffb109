"""Draws the graph that a test's outcome describes, for pages and PDFs alike."""

from labtests.mechanics.measurement.display import Display
from labtests.methods.framework.graphs import Graph
from labtests.reports.figures import Label
from labtests.reports.site.properties import heading

from .axes import linear_axis, log_axis
from .drawing import SERIES, Plot, PointStyle


def graph_svg(graph: Graph, display: Display) -> str:
    """Return the graph as SVG in the display's units, or "" if it has no point to draw."""
    across, up = (float(display.unit(each).size) for each in (graph.x, graph.y))
    traces = [
        (
            each,
            [
                (float(x) / across, float(y) / up)
                for x, y in each.points
                if x > 0 or not graph.is_log_x
            ],
        )
        for each in graph.traces
    ]
    spots = [spot for _, some in traces for spot in some]
    if not spots:
        return ""
    xs, ys = zip(*spots, *([(0.0, 0.0)] if graph.is_from_zero else []), strict=True)
    x_title, y_title = (heading(Label.of(each, display)) for each in (graph.x, graph.y))
    x = (log_axis if graph.is_log_x else linear_axis)(x_title, min(xs), max(xs))
    plot, keys = Plot.alone(x, linear_axis(y_title, min(ys), max(ys))), []
    for trace, some in (each for each in traces if each[1]):
        style = PointStyle(
            SERIES[trace.colour % len(SERIES)], "circle" if trace.has_symbols else "solid"
        )
        if trace.has_line:
            plot.line(some, style.colour)
        for spot in some if trace.has_symbols else ():
            plot.draw_point(*spot, style)
        keys.append(style._replace(hint=trace.title))
    if len(keys) > 1:
        plot.drawing.legend(keys)
    return plot.drawing.svg(f"{graph.y.title} against {graph.x.title.lower()}")
