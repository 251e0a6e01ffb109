"""Results that another laboratory reported. They have no weighings, only figures to check."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.quantities import Quantity

from .cells import Cell, Readings
from .conditions import Conditions
from .method import Method, Option, Options, Outcome

ASSUMED_GS = "assumed_gs"
SPECIMEN_OF = "specimen_of"  # the option that names the other test whose specimen gave the figures


@lru_cache(maxsize=2000)  # each reported curve asks for dozens, again and again
def figure_cell(name: str, label: str, unit: str) -> Cell:
    return Cell(name, label, unit, required=False)


class Reported(Method):
    """A method as another laboratory reports it: a figure for each result in its AGS4 group."""

    noun = "Result"
    determination_results: tuple[Quantity, ...] = ()
    has_uncertainty = False
    options: tuple[Option, ...] = (Option("method", "Method", read=str),)
    figures: tuple[Cell, ...] = ()
    of_each_child: tuple[Cell, ...] = ()  # if the rows of its child group are determinations
    also_covers: tuple[str, ...] = ()  # other methods, which then need not be scheduled

    def __init__(self, method: Method) -> None:
        """What a subclass does not say is as the method has it."""
        self.key, self.gives, self.ags = method.key, method.gives, method.ags
        self.title = getattr(self, "title", method.title)
        self.results = getattr(self, "results", method.results)
        if method.ags and not self.figures:
            self.figures = tuple(
                figure_cell(each.name, each.title, Display().unit(each).symbol)
                for heading in method.ags.headings
                if (each := heading.quantity) and heading.is_read
            )

    def given(self, options: Options) -> "Reported":
        """What one such result is, where a group holds more than one kind."""
        return self

    def options_in(self, text: str) -> Options:
        """What a word in place of a figure says, if it is one."""
        return {}

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        outcome.values = self._possible(readings, outcome, *(cell.name for cell in self.figures))
        return outcome

    def cells(self, options: Options) -> tuple[Cell, ...]:
        return self._cells

    @cached_property
    def _cells(self) -> tuple[Cell, ...]:
        shared = (replace(cell, once=bool(self.of_each_child)) for cell in self.figures)
        return (*shared, *self.of_each_child)

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        return (
            Outcome(outcomes[0].values, [], outcomes[0].words, outcomes[0].points)
            if outcomes
            else Outcome()
        )

    def reference(self, options: Options, conditions: Conditions) -> str:
        return options["method"] or "Method not stated"

    def procedure(self, options: Options) -> str:
        return ""

    def _possible(self, readings: Readings, outcome: Outcome, *names: str) -> dict[str, Measured]:
        """The figures given, if none is below zero."""
        for cell in self.figures:
            if cell.name in readings and readings[cell.name].value < 0:
                outcome.error(
                    "impossible",
                    f"{cell.label} is {readings.given[cell.name]}, which is impossible.",
                )
        return (
            {}
            if outcome.has_error
            else {name: readings[name] for name in names if name in readings}
        )
