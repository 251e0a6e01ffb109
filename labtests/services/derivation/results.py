"""Everything that a sample's stored readings give. Every output shows this one object."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from labtests.mechanics.findings import Finding, Level, worst_level
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES
from labtests.methods import METHODS, method_of
from labtests.methods.base import Aspect
from labtests.methods.conditions import Conditions
from labtests.models import Laboratory, Sample, Status
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import samples

from .classification import DRAWN_FROM, Classification, classify
from .evaluation import TestFinding, TestResult, evaluate_test
from .phases import SamplePhases, derive_phases

_SOIL_METHODS = re.compile(r"1377|17892|2216|7263|854|4318|6913|2720|AASHTO")


@dataclass(frozen=True)
class ToDo:
    code: str  # what is lacking
    text: str


@dataclass(frozen=True)
class SampleResults:
    sample: Sample
    tests: list[TestResult]  # void ones too, in the order of the methods
    in_use: dict[str, TestResult]  # by aspect, the test that counts
    phases: SamplePhases
    soil: Classification
    findings: list[TestFinding]  # errors first

    @property
    def values(self) -> dict[str, Fraction]:
        """The phase quantities that are determined, exact and in base units."""
        return self.phases.whole.values

    @property
    def assumed(self) -> set[str]:
        return self.phases.whole.assumed

    @property
    def assumed_by_methods(self) -> set[str]:
        """Results of tests that needed something of the sample, and had only an assumption."""
        return {name for result in self.in_use.values() for name in result.assumed}

    def resting_on(self, *statuses: str) -> set[str]:
        """The names of all the results that draw on a test with one of those statuses."""
        tests = {
            key: each
            for key, each in self.in_use.items()
            if each.test.status in statuses and each.has_result
        }
        if not tests:
            return set()
        names = self.phases.resting_on({each.test.pk for each in tests.values()})
        gives_natural_w = Aspect.NATURAL_WATER in tests if self.phases.natural_w else "w" in names
        if gives_natural_w:
            names |= {NATURAL_W, "LI"}
        for aspect, each in self.in_use.items():
            if each.has_result and names & each.conditions.measured.keys():
                names |= DRAWN_FROM.get(aspect, set())
                names |= {name for some in each.method.needs.values() for name in some}
        for aspect, each in tests.items():
            names |= {*each.values, *each.words} - QUANTITIES.keys()
            names |= DRAWN_FROM.get(aspect, set())
        return names

    @property
    def used(self) -> list[TestResult]:
        """The tests in use, in the order of the methods."""
        return [each for each in self.tests if self.in_use.get(each.method.aspect) is each]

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
        live = [result for result in self.tests if result.test.status != Status.VOID]
        advice = [
            ToDo("gs" if result.lacks_gs else "readings", sentence)
            for result in live
            for sentence in result.missing
        ]
        advice += [ToDo("sieves", sentence) for sentence in self.soil.missing]
        if "w" not in self.values and not advice and not any(r.has_error for r in live):
            advice.append(ToDo("w", "Add a water content test to get w and, with a density, ρd."))
        if Aspect.DENSITY not in self.in_use and "rho" not in self.values:
            advice.append(ToDo("rho", "Add a density test to get the densities and unit weights."))
        gs_is_coming = Aspect.SOLIDS in self.in_use or worst_level(self.findings) is Level.ERROR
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


def results_of(sample: Sample) -> SampleResults:
    """For a sample that has just been read."""
    return derive_many([sample])[0]


def derive_many(batch: Sequence[Sample]) -> list[SampleResults]:
    laboratory, tests = Laboratory.current(), stored_tests(batch)
    return [derive(sample, tests[sample.pk], laboratory) for sample in batch]


def derive(sample: Sample, stored: Iterable[StoredTest], laboratory: Laboratory) -> SampleResults:
    """A sample's results from those of its tests. It reads nothing and writes nothing.

    Each test is evaluated under the settings that it was approved under, or else today's. One test
    of each aspect is taken into use, and those give the phase properties. Tests that need one of
    these, such as Gs, are evaluated next. The gradings and limits in use then give the class.
    """
    conditions = Conditions.today(sample, laboratory)
    stored = list(stored)
    later = [each for each in stored if method_of(each.test).needs]
    tests = [evaluate_test(each, conditions.of(each.test)) for each in stored if each not in later]
    phases = derive_phases(_in_use(tests), conditions)
    for each in later:
        measured = phases.measured(method_of(each.test).needs)
        tests.append(evaluate_test(each, replace(conditions.of(each.test), measured=measured)))
    order = list(METHODS)
    tests.sort(key=lambda result: (order.index(result.method.key), result.test.pk))

    in_use = _in_use(tests)
    w = phases.natural_w.value if phases.natural_w else phases.whole.values.get("w")
    soil = classify(in_use, w, conditions)
    live = [result for result in tests if result.test.status != Status.VOID]
    findings = [f for result in live for f in result.findings] + phases.findings + soil.findings
    findings += _passed_over(live, in_use)
    findings.sort(key=lambda finding: list(Level).index(finding.level))
    return SampleResults(sample, tests, in_use, phases, soil, findings)


def _in_use(tests: list[TestResult]) -> dict[str, TestResult]:
    live = (result for result in tests if result.test.status != Status.VOID)
    return {result.method.aspect: result for result in sorted(live, key=_precedence)}


def _precedence(result: TestResult) -> tuple[bool, bool, bool, int]:
    """Tests are never averaged. Ours counts first, then a stated soil method, then the latest."""
    is_soil_method = bool(_SOIL_METHODS.search(result.options.get("method", "")))
    return result.has_result, not result.test.source, is_soil_method, result.test.pk


def _passed_over(tests: list[TestResult], in_use: dict[str, TestResult]) -> Iterator[TestFinding]:
    for other in tests:
        used, display = in_use[other.method.aspect], other.conditions.display
        shared = [q for q in other.method.results if q.name in other.values.keys() & used.values]
        if other is not used and shared:
            ours, theirs = (
                display.text_of(shared[0], result.values[shared[0].name].value)
                for result in (used, other)
            )
            who = other.test.source.get("laboratory") or "Another test"
            message = (
                f"{who} gives {shared[0].symbol or shared[0].title} = {theirs}; {ours} is used."
            )
            finding = Finding(
                Level.NOTE, "other_test", message, qualifies=True, about=str(other.test.pk)
            )
            yield TestFinding.at(finding, used.test, used.method.title)
