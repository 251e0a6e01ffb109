"""Holds what other laboratories' strength and consolidation results have in common.

Each is one row of an AGS4 group, with a child row for each stage or specimen.
"""

from collections.abc import Sequence

from labtests.mechanics.measurement.display import Display
from labtests.methods.framework.ags_groups import AgsHeading
from labtests.methods.framework.cells import Cell, Readings
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Method, Option, Options, Outcome
from labtests.methods.framework.reported_results import Reported, figure_cell


class ReportedStages(Reported):
    """Holds another laboratory's test, with a determination for each of its child rows."""

    noun = "Stage"
    options = (
        *Reported.options,
        Option("type", "Type of test", read=str),
        Option("condition", "Condition of the specimen", read=str),
    )

    def __init__(self, method: Method) -> None:
        super().__init__(method)
        assert self.ags
        group = self.ags
        self.described_by = {"type": f"{group.name}_TYPE", "condition": f"{group.name}_COND"}
        self.of_each_child = _cells(group.child.headings) if group.child else ()

    def procedure(self, options: Options) -> str:
        return "; ".join(filter(None, [options["type"], options["condition"]]))

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        """Return the figures as they came. A negative one may be right, as when a clay swells."""
        return Outcome({name: readings[name] for name in readings.by_cell})

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        """Return the results that the test's own row gives."""
        outcome = Outcome()
        given = outcomes[0].values if outcomes else {}
        outcome.values = {
            each.name: given[each.name] for each in self.results if each.name in given
        }
        self.conclude(outcome, outcomes, options)
        if negative := [
            q.title
            for q in self.results
            if q.name in outcome.values and outcome.values[q.name].value < 0
        ]:
            outcome = Outcome()
            outcome.error("impossible", f"{negative[0]} is below zero, which is impossible.")
        return outcome

    def conclude(self, outcome: Outcome, stages: Sequence[Outcome], options: Options) -> None:
        """Add to the outcome whatever follows from the stages."""


def _cells(headings: Sequence[AgsHeading]) -> tuple[Cell, ...]:
    quantities = (each.quantity for each in headings if each.quantity)
    return tuple(figure_cell(q.name, q.title, Display().unit(q).symbol) for q in quantities)
