"""This module works out what the tests in use give together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from django.utils.functional import cached_property

from labtests.mechanics.quantities import NATURAL_W, QUANTITIES
from labtests.methods.framework.conditions import Conditions
from labtests.selectors.result_rows import CURVE

from .classification import Classification, classify
from .evaluation import TestResult, evaluate_test
from .phases import SamplePhases, derive_phases

InUse = dict[str, TestResult]  # by aspect


@dataclass(frozen=True)
class Combination:
    """Holds one test of each aspect, with the phase properties and the classes that they give."""

    in_use: InUse
    phases: SamplePhases
    soil: Classification

    @cached_property
    def numbers(self) -> dict[str, Fraction]:
        """Return every result that is a number, in base units."""
        numbers = {
            quantity.name: result.values[quantity.name].value
            for result in self.in_use.values()
            for quantity in result.method.results
            if quantity.name in result.values and quantity.name not in QUANTITIES
        }
        numbers |= self.soil.values | self.phases.determined
        natural_w = self.phases.natural_value
        return numbers if natural_w is None else numbers | {NATURAL_W: natural_w}

    @cached_property
    def words(self) -> dict[str, str]:
        """Return the results that are not numbers: `ResultWord` codes, and the classes' symbols."""
        words = {name: word for each in self.in_use.values() for name, word in each.words.items()}
        symbols = {name: each.symbol for name, each in self.soil.classes.items() if each.symbol}
        return words | self.soil.words | symbols

    @cached_property
    def assumed(self) -> set[str]:
        """Return the names of the results that rest on an assumption."""
        of_methods = {name for result in self.in_use.values() for name in result.assumed}
        assumed = self.phases.whole.assumed | of_methods
        if "w" in assumed:  # nothing was dried, so w follows from a declared saturation
            assumed |= {NATURAL_W, "LI", "Ic"}
        return assumed

    def differences_from(self, other: "Combination") -> set[str]:
        """Return the names of the results that the other combination lacks or gives differently."""
        ours, theirs = self._everything, other._everything
        return {name for name in ours if ours[name] != theirs.get(name)}

    @cached_property
    def _everything(self) -> dict[str, tuple[object, bool]]:
        results: dict[str, object] = {**self.numbers, **self.words}
        if self.soil.curve:
            results[CURVE] = self.soil.curve.points
        return {name: (value, name in self.assumed) for name, value in results.items()}


def combine(
    in_use: Mapping[str, TestResult], today: Conditions, phases: SamplePhases | None = None
) -> Combination:
    """Return what those tests give together. Pass their `phases` if they are already derived."""
    phases = phases or derive_phases(in_use, today)
    supplied = {aspect: supply(result, phases) for aspect, result in in_use.items()}
    return Combination(supplied, phases, classify(supplied, phases.natural_value, today))


def supply(result: TestResult, phases: SamplePhases) -> TestResult:
    """Return a test's result, evaluated with the phase quantities that its method needs.

    A hydrometer, for example, gives no curve until it is supplied with Gs.
    """
    needs, known = result.method.needs, phases.whole.values
    measured = phases.measured(needs)
    supposed = {name: known[name] for name in needs if name in known and name not in measured}
    if (measured, supposed) == (result.conditions.measured, result.conditions.supposed):
        return result
    conditions = replace(result.conditions, measured=measured, supposed=supposed)
    return evaluate_test(result.stored, conditions)
