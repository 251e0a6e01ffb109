"""Everything that a sample's stored readings give. Every output shows this one object."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from django.utils.functional import cached_property

from labtests.mechanics.findings import Level, worst_level
from labtests.methods import METHODS
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Aspect
from labtests.models import IN_HAND, Laboratory, Sample, Status
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import samples
from labtests.selectors.standing import Standing, worst

from .classification import Classification
from .evaluation import TestFinding, TestResult, evaluate_test
from .phases import SamplePhases, derive_phases
from .references import conditions_for
from .specimens import borrowed_by, further_specimens, title_of
from .tests_in_use import (
    Combination,
    InUse,
    Rank,
    best_of_each_aspect,
    combine,
    supply,
    without_displacers,
)
from .unused_tests import ahead, passed_over


def rank_of(status: str) -> int:
    """How far a test has got. Its results never displace those of one that has got further."""
    ranks: dict[str, int] = {Status.APPROVED: 2, Status.SUBMITTED: 1}
    return ranks.get(status, 0)


@dataclass(frozen=True)
class ToDo:
    code: str  # what is lacking
    text: str


@dataclass(frozen=True)
class SampleResults:
    sample: Sample
    tests: list[TestResult]  # void and withdrawn ones too, in the order of the methods
    today: Conditions
    combined: Combination
    findings: list[TestFinding]  # errors first; those of its further specimens too
    further: Sequence["SampleResults"] = ()  # of each further specimen, from its own tests
    borrowed: Sequence[TestResult] = ()  # by a further specimen, from the sample

    @property
    def each_specimen(self) -> list["SampleResults"]:
        return [self, *self.further]

    @property
    def own_tests(self) -> list[TestResult]:
        """Less those of its further specimens."""
        theirs = {each.test.pk for other in self.further for each in other.tests}
        return [each for each in self.tests if each.test.pk not in theirs]

    @property
    def specimen(self) -> str:
        return title_of(each for each in self.own_tests if each.test.status != Status.VOID)

    @cached_property
    def own_names(self) -> set[str]:
        """Of its results, less any that it has only borrowed."""
        lent = combine({each.method.aspect: each for each in self.borrowed}, self.today)
        return self.combined.differences_from(lent)

    @property
    def in_use(self) -> InUse:
        return self.combined.in_use

    @property
    def phases(self) -> SamplePhases:
        return self.combined.phases

    @property
    def soil(self) -> Classification:
        return self.combined.soil

    @property
    def values(self) -> dict[str, Fraction]:
        """The phase quantities that are determined, exact and in base units."""
        return self.phases.whole.values

    @property
    def assumed(self) -> set[str]:
        return self.phases.whole.assumed

    @cached_property
    def resting_on(self) -> dict[Standing, set[str]]:
        """By standing other than good, the names of the results that rest on such a test.

        A result rests on some tests if it would be otherwise, or unknown, without them.
        """
        present = {each.standing for each in self.in_use.values() if each.has_result}
        present.discard(Standing.GOOD)
        resting = {standing: self._changed_without({standing}) for standing in present}
        if len(present) > 1:  # a result that either of two gives rests on neither alone
            resting[worst(present)] |= self._changed_without(present).difference(*resting.values())
        return resting

    def _changed_without(self, standings: set[Standing]) -> set[str]:
        others = {key: each for key, each in self.in_use.items() if each.standing not in standings}
        return self.combined.differences_from(combine(others, self.today))

    def standing_of(self, name: str) -> Standing:
        return worst(standing for standing, names in self.resting_on.items() if name in names)

    @property
    def used(self) -> list[TestResult]:
        """The tests in use, in the order of the methods."""
        return [each for each in self.tests if self.in_use.get(each.method.aspect) is each]

    @property
    def withdrawn(self) -> list[TestResult]:
        return [each for each in self.tests if each.test.status == Status.WITHDRAWN]

    @property
    def drawn_on(self) -> list[TestResult]:
        """Those in use for any of its specimens."""
        return [result for each in self.each_specimen for result in each.used]

    def of_test(self, test_id: int) -> TestResult:
        return next(result for result in self.tests if result.test.pk == test_id)

    def answer_to(self, finding: TestFinding) -> str:
        """The reviewer's. Format 1 kept no figures with one, so those are filed by topic alone."""
        answers = {key: text for each in self.tests for key, text in each.test.answers.items()}
        return str(answers.get(finding.key) or answers.get(finding.topic, ""))

    def findings_of(self, test_id: int) -> list[TestFinding]:
        return [finding for finding in self.findings if finding.test_id == test_id]

    @property
    def missing(self) -> list[ToDo]:
        """What to measure next, and what it would give."""
        live = [each for each in self.tests if each.test.is_live or each.test.status in IN_HAND]
        if not live and self.withdrawn:
            return []
        advice = [
            ToDo("gs" if result.lacks_gs else "readings", sentence)
            for result in live
            for sentence in result.missing
        ]
        advice += [ToDo("reference", sentence) for each in live for sentence in each.awaited]
        advice += [ToDo("sieves", sentence) for sentence in self.soil.missing]
        begun = {result.method.aspect for result in live}
        if live and begun.isdisjoint({Aspect.NATURAL_WATER, Aspect.DENSITY}):
            return advice  # nobody asked for its phase properties
        if "w" not in self.values and not advice and not any(r.has_error for r in live):
            advice.append(ToDo("w", "Add a water content test to get w and, with a density, ρd."))
        if Aspect.DENSITY not in begun and "rho" not in self.values:
            advice.append(ToDo("rho", "Add a density test to get the densities and unit weights."))
        gs_is_coming = Aspect.SOLIDS in begun or worst_level(self.findings) is Level.ERROR
        if "Gs" not in self.values and not gs_is_coming:
            sentence = (
                "Measure or assume Gs, or declare the specimen saturated, to get void ratio, "
                "porosity and saturation."
            )
            advice.append(ToDo("gs", sentence))
        return advice


def derive_phase_properties(sample: Sample) -> SampleResults:
    """A stored sample's results, from its readings and settings as they are now."""
    return results_of(samples().get(pk=sample.pk))


def results_of(sample: Sample, laboratory: Laboratory | None = None) -> SampleResults:
    """For a sample that has just been read."""
    return derive_many([sample], laboratory)[0]


def derive_many(
    batch: Sequence[Sample], laboratory: Laboratory | None = None
) -> list[SampleResults]:
    """A page that only reads can give its request's `laboratory`, which saves a query."""
    laboratory, tests = laboratory or Laboratory.current(), stored_tests(batch)
    return [derive(sample, tests[sample.pk], laboratory) for sample in batch]


def derive(
    sample: Sample,
    stored: Iterable[StoredTest],
    laboratory: Laboratory,
    *,
    as_if_approved: Collection[int] = (),
) -> SampleResults:
    """A sample's results from those of its tests. It writes nothing.

    Each test is evaluated under the settings that it was approved under, or else today's. One live
    test of each aspect is taken into use, and those give the phase properties. Tests that need one
    of these, such as Gs, are then given it. The gradings and limits in use give the class. Each
    further specimen goes through the same by itself.
    """

    today, order = Conditions.today(sample, laboratory), list(METHODS)

    def rank(result: TestResult) -> int:
        return rank_of(Status.APPROVED if result.test.pk in as_if_approved else result.test.status)

    def is_live(result: TestResult) -> bool:
        return result.test.is_live or result.test.pk in as_if_approved

    def in_order(result: TestResult) -> tuple[int, int]:
        return order.index(result.method.key), result.test.pk

    evaluated = (
        evaluate_test(each, conditions_for(each, today, as_if_approved)) for each in stored
    )
    tests = sorted(evaluated, key=in_order)
    groups = further_specimens(filter(is_live, tests), rank)
    apart = {each.test.pk for group in groups for each in group}
    together = [each for each in tests if each.test.pk not in apart]
    results = _derive_together(sample, together, today, rank, is_live)
    if not groups:
        return results

    further = []
    for group in groups:
        borrowed, own = borrowed_by(group, results.in_use), {each.test.pk for each in group}
        one = _derive_together(sample, [*group, *borrowed], today, rank, is_live)
        title = title_of(group)
        findings = [
            replace(each, place=", ".join(filter(None, [title, each.place.lower()])))
            for each in one.findings
            if each.test_id in own
        ]
        further.append(
            replace(one, tests=one.tests[: len(group)], findings=findings, borrowed=borrowed)
        )
    everything = [results, *further]
    return replace(
        results,
        tests=sorted((each for one in everything for each in one.tests), key=in_order),
        findings=sorted((each for one in everything for each in one.findings), key=_gravity),
        further=further,
    )


def _gravity(finding: TestFinding) -> int:
    return list(Level).index(finding.level)


def _derive_together(
    sample: Sample,
    tests: list[TestResult],
    today: Conditions,
    rank: Rank,
    is_live: Callable[[TestResult], bool],
) -> SampleResults:
    def live() -> list[TestResult]:
        return [each for each in tests if is_live(each)]

    admitted = without_displacers(best_of_each_aspect(live(), rank), rank, today)
    phases = derive_phases(admitted, today)
    tests = [supply(each, phases) for each in tests]
    best = best_of_each_aspect(live(), rank)  # again, since some have a result only now
    combined = combine({aspect: best[aspect] for aspect in admitted}, today, phases)

    findings = [finding for result in live() for finding in result.findings]
    findings += phases.findings + combined.soil.findings
    findings += passed_over(live(), combined.in_use)
    for result in tests:
        if (
            result.test.status in IN_HAND
            and combined.in_use.get(result.method.aspect) is not result
        ):
            known = {finding.key for finding in findings}
            findings += [each for each in ahead(result, combined, today) if each.key not in known]
    findings.sort(key=_gravity)
    return SampleResults(sample, tests, today, combined, findings)
