"""The charts that a method can name as its own. Each draws the points of a test's outcome."""

from collections.abc import Callable

from labtests.services.derivation.evaluation import TestResult

from .plasticity import flow_chart

CHARTS: dict[str, Callable[[TestResult], str]] = {
    "cone line": lambda result: flow_chart(result.points, is_cone=True),
    "flow line": lambda result: flow_chart(result.points, is_cone=False),
}


def method_chart(result: TestResult) -> str:
    """As SVG, or nothing if the method has no chart or the test no result yet."""
    name = result.method.chart(result.options)
    return CHARTS[name](result) if name and result.values else ""
