"""Everything that a sample's stored readings give. Every output shows this one object."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from labtests.mechanics.findings import Finding, Level, worst_level
from labtests.mechanics.quantities import QUANTITIES
from labtests.methods import METHODS
from labtests.methods.conditions import Conditions
from labtests.models import Laboratory, Sample, Status
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import samples

from .classification import DRAWN_FROM, Classification, classify
from .evaluation import TestFinding, TestResult, evaluate_test
from .phases import SamplePhases, derive_phases

_SOIL_METHODS = re.compile(r"1377|17892|2216|7263|854|4318|6913|2720|AASHTO")
NATURAL_W = "w_natural"  # from the water content test, or else the density specimen


@dataclass(frozen=True)
class SampleResults:
    sample: Sample
    tests: list[TestResult]  # void ones too, in the order of the methods
    in_use: dict[str, TestResult]  # by method, the test that counts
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
    def assumed_fractions(self) -> set[str]:
        """Those that sedimentation gives, where it had no measured Gs."""
        settling = self._settling
        return (
            {"clay", "silt", "usda"} if settling and not settling.conditions.measured_gs else set()
        )

    @property
    def _settling(self) -> TestResult | None:
        return next((r for r in self.in_use.values() if r.method.needs_gs and r.has_result), None)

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
        if "water_content" in tests if self.phases.natural_w else "w" in names:
            names |= {NATURAL_W, "LI"}
        if "Gs" in names and (settling := self._settling) and settling.conditions.measured_gs:
            names |= DRAWN_FROM[settling.method.key]
        for key, each in tests.items():
            names |= {*each.values, *each.words} - QUANTITIES.keys()
            names |= DRAWN_FROM.get(key, set())
        return names

    def of_test(self, test_id: int) -> TestResult:
        return next(result for result in self.tests if result.test.pk == test_id)

    def findings_of(self, test_id: int) -> list[TestFinding]:
        return [finding for finding in self.findings if finding.test_id == test_id]

    @property
    def missing(self) -> list[str]:
        """What to measure next, and what it would give."""
        live = [result for result in self.tests if result.test.status != Status.VOID]
        advice = [sentence for result in live for sentence in result.missing] + self.soil.missing
        if "w" not in self.values and not advice and not any(r.has_error for r in live):
            advice.append("Add a water content test to get w and, with a density, ρd.")
        if "density" not in self.in_use and "rho" not in self.values:
            advice.append("Add a density test to get the densities and unit weights.")
        gs_is_coming = (
            "particle_density" in self.in_use or worst_level(self.findings) is Level.ERROR
        )
        if "Gs" not in self.values and not gs_is_coming:
            advice.append(
                "Measure or assume Gs, or declare the specimen saturated, to get void ratio, "
                "porosity and saturation."
            )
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
    conditions = Conditions.today(sample, laboratory)
    stored = list(stored)
    later = [each for each in stored if METHODS[each.test.method].needs_gs]
    tests = [evaluate_test(each, conditions.of(each.test)) for each in stored if each not in later]
    phases = derive_phases(_in_use(tests), conditions)
    gs = None if "Gs" in phases.whole.assumed else phases.whole.values.get("Gs")
    tests += [
        evaluate_test(each, replace(conditions.of(each.test), measured_gs=gs)) for each in later
    ]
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
    return {result.method.key: result for result in sorted(live, key=_precedence)}


def _precedence(result: TestResult) -> tuple[bool, bool, bool, int]:
    """Tests are never averaged. Ours counts first, then a stated soil method, then the latest."""
    is_soil_method = bool(_SOIL_METHODS.search(result.options.get("method", "")))
    return result.has_result, not result.test.source, is_soil_method, result.test.pk


def _passed_over(tests: list[TestResult], in_use: dict[str, TestResult]) -> Iterator[TestFinding]:
    for other in tests:
        used, display = in_use[other.method.key], other.conditions.display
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
            finding = Finding(Level.NOTE, "other_test", message)
            yield TestFinding.at(finding, used.test, used.method.title)
