"""Lists the charts that a method can name as its own. Each draws one test's points."""

from collections.abc import Callable
from functools import partial

from labtests.mechanics.formulas.grading import SYSTEMS
from labtests.models import IN_HAND
from labtests.services.derivation.results.evaluation import TestResult

from .compaction import compaction_chart
from .drawing import Chart, PointStyle
from .grading import grading_chart
from .graphs import graph_svg
from .plasticity import flow_chart

_PROPOSED = "This is only a proposal. It gives no result until an engineer accepts it."


def _flow_line(result: TestResult, *, is_cone: bool) -> str:
    return flow_chart(result.points, is_cone=is_cone) if result.values else ""


def _grading(result: TestResult) -> str:
    so_far = [point for each in result.counted for point in each.outcome.points_so_far]
    points = sorted((float(size), float(share)) for size, share in result.points or so_far)
    system = SYSTEMS[result.conditions.family]
    return grading_chart([(points, PointStyle())], system).svg if points else ""


CHARTS: dict[str, Callable[[TestResult], str]] = {
    "cone line": partial(_flow_line, is_cone=True),
    "flow line": partial(_flow_line, is_cone=False),
    "grading": _grading,
    "compaction curve": compaction_chart,
}


def method_chart(result: TestResult) -> str:
    """Return the test's chart as SVG, or "" if its method has none or it has no result yet."""
    if result.whole.graphs:
        return graph_svg(result.whole.graphs[0], result.conditions.display)
    name = result.method.chart(result.options)
    return CHARTS[name](result) if name else ""


def further_charts(result: TestResult) -> list[Chart]:
    """Return the graphs of a test after its first. A proposal is left out once it is decided."""
    display, is_open = result.conditions.display, result.test.status in IN_HAND
    graphs = (each for each in result.whole.graphs[1:] if is_open or not each.is_a_proposal)
    charts = (
        Chart(
            each.key,
            each.title,
            graph_svg(each, display),
            note=_PROPOSED if each.is_a_proposal else "",
        )
        for each in graphs
    )
    return [each for each in charts if each.svg]


def bench_chart(result: TestResult) -> str:
    """Return the chart that the bench shows while the test goes on, as SVG, or else ""."""
    name = result.method.bench_chart(result.options)
    return CHARTS[name](result) if name else method_chart(result)
