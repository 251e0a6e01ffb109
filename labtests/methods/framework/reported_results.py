"""Evaluates the results that another laboratory reported. They are figures, with no weighings."""

from collections.abc import Mapping, Sequence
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


@lru_cache(maxsize=2000)  # every reported grading curve asks for the same few dozen cells
def figure_cell(name: str, label: str, unit: str) -> Cell:
    """Return an optional cell for one reported figure."""
    return Cell(name, label, unit, required=False)


class OnlyReported(Method):
    """Stands for a test that is not carried out here, so only other laboratories report it."""

    noun = "Result"
    is_only_reported = True
    determination_results: tuple[Quantity, ...] = ()

    def cells(self, options: Options) -> tuple[Cell, ...]:
        return ()

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        return Outcome()

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        return Outcome()


class Reported(Method):
    """Stands for a method as another laboratory reports it, with a cell for each AGS4 figure."""

    noun = "Result"
    determination_results: tuple[Quantity, ...] = ()
    has_uncertainty = False
    options: tuple[Option, ...] = (Option("method", "Method", read=str),)
    figures: tuple[Cell, ...] = ()
    of_each_child: tuple[Cell, ...] = ()  # the cells of a determination, from a child group's row
    described_by: Mapping[str, str] = {}  # by the name of an option, the heading that gives it
    also_covers: tuple[str, ...] = ()  # other methods, which then need not be scheduled

    def __init__(self, method: Method) -> None:
        """Take from `method` whatever the subclass does not set itself."""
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
        """Return the variety that these options describe, where one group holds several kinds."""
        return self

    def options_in(self, text: str) -> Options:
        """Return the options that a word in place of a figure implies, such as NP."""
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
        """Return the named figures. If any figure is below zero, add an error and return none."""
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
