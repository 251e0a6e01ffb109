"""What a method shows beyond the plain table of its readings, if anything."""

from collections.abc import Callable
from dataclasses import dataclass, field

from labtests.mechanics.numbers import fixed
from labtests.methods.sieving import sieve_cell
from labtests.services.derivation.evaluation import TestResult

from .charts.plasticity import flow_chart


@dataclass(frozen=True)
class Extras:
    chart: str = ""
    heading: str = ""  # of one more column
    beside: dict[str, str] = field(default_factory=dict)  # its text, by cell


def _sieving(result: TestResult) -> Extras:
    passing = {sieve_cell(size): fixed(100 * share, 1) for size, share in result.points}
    return Extras(heading="Passing (%)", beside=passing)


def _liquid_limit(result: TestResult) -> Extras:
    procedure = result.options.get("procedure")
    if not (result.values and procedure in ("cone", "casagrande")):
        return Extras()
    return Extras(chart=flow_chart(result.points, is_cone=procedure == "cone"))


EXTRAS: dict[str, Callable[[TestResult], Extras]] = {
    "sieving": _sieving,
    "liquid_limit": _liquid_limit,
    "liquid_limit_dried": _liquid_limit,
}
