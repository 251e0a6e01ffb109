"""Which of a sample's tests are in use, and what those give together."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from django.utils.functional import cached_property

from labtests.mechanics.quantities import NATURAL_W, QUANTITIES
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.reported_results import SPECIMEN_OF
from labtests.selectors.result_rows import CURVE

from .classification import Classification, classify
from .evaluation import TestResult, evaluate_test
from .phases import PHASE_ASPECTS, SamplePhases, derive_phases

InUse = dict[str, TestResult]  # by aspect
Rank = Callable[[TestResult], int]  # how far a test has got; more is further

_SOIL_METHODS = re.compile(r"1377|17892|2216|7263|854|4318|6913|2720|AASHTO")
_HEADLINES = ("w", "rho", "rho_d", "e", "S", "Gs")  # the other phase quantities follow from these


@dataclass(frozen=True)
class Combination:
    in_use: InUse
    phases: SamplePhases
    soil: Classification

    @cached_property
    def numbers(self) -> dict[str, Fraction]:
        """Every result that has one, in base units."""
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
        """The results that have no number, such as NP and the classes."""
        words = {name: word for each in self.in_use.values() for name, word in each.words.items()}
        symbols = {name: each.symbol for name, each in self.soil.classes.items() if each.symbol}
        return words | self.soil.words | symbols

    @cached_property
    def assumed(self) -> set[str]:
        """The names of the results that rest on an assumption."""
        of_methods = {name for result in self.in_use.values() for name in result.assumed}
        assumed = self.phases.whole.assumed | of_methods
        if "w" in assumed:  # it follows from a declared saturation, and nothing was dried
            assumed |= {NATURAL_W, "LI", "Ic"}
        return assumed

    def differences_from(self, other: "Combination") -> set[str]:
        """The names of its results that the other lacks, or gives otherwise."""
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
    """`phases` spares deriving them again, if they are of these tests."""
    phases = phases or derive_phases(in_use, today)
    supplied = {aspect: supply(result, phases) for aspect, result in in_use.items()}
    return Combination(supplied, phases, classify(supplied, phases.natural_value, today))


def supply(result: TestResult, phases: SamplePhases) -> TestResult:
    """The test's result with what its method needs, as these phase properties have it."""
    needs, known = result.method.needs, phases.whole.values
    measured = phases.measured(needs)
    supposed = {name: known[name] for name in needs if name in known and name not in measured}
    if (measured, supposed) == (result.conditions.measured, result.conditions.supposed):
        return result
    conditions = replace(result.conditions, measured=measured, supposed=supposed)
    return evaluate_test(result.stored, conditions)


def best_of_each_aspect(tests: Iterable[TestResult], rank: Rank) -> InUse:
    """Tests are never averaged. Of those with a result, the one that has got furthest counts.

    Then ours comes before another laboratory's. Of theirs, a curve comes before its summary, a test
    of its own before another test's specimen, and a stated soil method before none. Then the
    latest.
    """

    def precedence(result: TestResult) -> tuple[int, ...]:
        source = result.test.source
        return (
            result.has_result,
            rank(result),
            not source,
            bool(source and result.points),
            not result.options.get(SPECIMEN_OF),
            bool(_SOIL_METHODS.search(result.options.get("method", ""))),
            result.test.pk,
        )

    return {result.method.aspect: result for result in sorted(tests, key=precedence)}


def without_displacers(best: InUse, rank: Rank, today: Conditions) -> InUse:
    """Less any that would change a phase property given by tests that have got further.

    So a Gs at the bench does not replace the assumed one under an approved density.
    """
    admitted: InUse = {}
    for level in sorted({rank(result) for result in best.values()}, reverse=True):
        further = dict(admitted)
        for aspect, result in best.items():
            if rank(result) != level:
                continue
            trial = admitted | {aspect: result}
            if not (further and aspect in PHASE_ASPECTS and _displaces(further, trial, today)):
                admitted = trial
    return {aspect: result for aspect, result in best.items() if aspect in admitted}


def _displaces(further: InUse, trial: InUse, today: Conditions) -> bool:
    before, after = derive_phases(further, today), derive_phases(trial, today)
    needed = {name for result in further.values() for name in result.method.needs}
    for name in _HEADLINES:
        if name in before.determined or (name in needed and name in before.whole.values):
            was = before.whole.values[name]
            # A specimen's own water content stands beside the natural one, not in its place.
            stays_beside = name == "w" and after.natural_value == was
            if after.whole.values.get(name) != was and not stays_beside:
                return True
    return False
