"""This module derives a sample's results from its stored tests, in seven passes.

`derive` makes passes 1 and 2 for the sample, and `_derive_specimen` makes the rest for each of its
specimens. An "aspect" is what a sample takes from a test, such as its density or its liquid limit.

A worked example: a sample has an assumed Gs of 2.73 and three tests. Its density is approved, and
its particle density and hydrometer are still at the bench.

1. Evaluate. The density gives ρ = 1.95 Mg/m³ and w = 28.7 %, and the particle density gives
   Gs = 2.76. The hydrometer has not yet been told which Gs the sample uses.
2. Divide. No test names a specimen, so all three stay together.
3. Admit. Gs = 2.76 would move the certified void ratio from 0.803 to 0.826, so the particle density
   is not admitted until it is approved. The other two tests are.
4. Solve. The density and the assumed Gs give e = 0.803 and S = 97.7 %.
5. Supply. The hydrometer is evaluated again, now with the Gs of pass 4.
6. Combine. The best test of each admitted aspect is chosen again, because pass 5 may have given a
   result to a test that had none. Those tests give the grading curve and the classes.
7. Explain. A note says that Gs = 2.76 is not used until it is approved.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from labtests.mechanics.findings import Level
from labtests.methods import METHODS
from labtests.methods.framework.conditions import Conditions
from labtests.models import IN_HAND, Laboratory, Sample
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import samples

from .combination import Combination, combine, supply
from .counterfactuals import findings_if_used
from .evaluation import TestFinding, TestResult, evaluate_test
from .phases import derive_phases
from .reference_tests import conditions_for
from .sample_dates import dates_after_testing
from .sample_results import SampleResults
from .specimens import borrowed_by, further_specimens, title_of
from .tests_in_use import Ranking, best_of_each_aspect, without_premature
from .unused_tests import notes_on_unused, set_aside_for


def derive_phase_properties(sample: Sample) -> SampleResults:
    """Read a stored sample again, and return all its results. The name is public, so it stays."""
    return results_of(samples().get(pk=sample.pk))


def results_of(sample: Sample, laboratory: Laboratory | None = None) -> SampleResults:
    """Return the results of a sample that the caller has just read from the database."""
    return derive_many([sample], laboratory)[0]


def derive_many(
    batch: Sequence[Sample], laboratory: Laboratory | None = None
) -> list[SampleResults]:
    """Return each sample's results. A page that only reads can pass its request's `laboratory`."""
    laboratory, tests = laboratory or Laboratory.current(), stored_tests(batch)
    return [derive(sample, tests[sample.pk], laboratory) for sample in batch]


def derive(
    sample: Sample,
    stored: Iterable[StoredTest],
    laboratory: Laboratory,
    *,
    as_if_approved: Collection[int] = (),
) -> SampleResults:
    """Return a sample's results from those of its tests. Nothing is written."""
    today, ranking = Conditions.today(sample, laboratory), Ranking(as_if_approved)

    # 1. Evaluate each test alone, under the settings of its approval or else under today's.
    tests = _in_method_order(
        evaluate_test(each, conditions_for(each, today, as_if_approved)) for each in stored
    )

    # 2. Divide off each specimen that repeats a measurement, since it has results of its own.
    groups = [[*each, *set_aside_for(each, tests)] for each in further_specimens(tests, ranking)]
    apart = {each.test.pk for group in groups for each in group}
    together = [each for each in tests if each.test.pk not in apart]

    results = _derive_specimen(sample, together, today, ranking)
    further = [_derive_further_specimen(group, results, ranking) for group in groups]
    results = _with_further_specimens(results, further) if further else results
    if late := list(dates_after_testing(sample, ranking.live(tests), laboratory)):
        return replace(results, findings=_gravest_first([*results.findings, *late]))
    return results


def _derive_specimen(
    sample: Sample, tests: list[TestResult], today: Conditions, ranking: Ranking
) -> SampleResults:
    # 3. Admit the best test of each aspect, unless it would change approved or submitted results.
    admitted = without_premature(best_of_each_aspect(tests, ranking), ranking, today)

    # 4. Solve the phase relations.
    phases = derive_phases(admitted, today)

    # 5. Supply each test with the phase quantities that its method needs, such as Gs.
    tests = [supply(each, phases) for each in tests]

    # 6. Combine the tests in use. They are chosen again, since some have a result only now.
    best = best_of_each_aspect(tests, ranking)
    combined = combine({aspect: best[aspect] for aspect in admitted}, today, phases)

    # 7. Explain: gather the findings, and say why any test is not in use.
    return SampleResults(sample, tests, today, combined, _findings(tests, combined, today, ranking))


def _findings(
    tests: list[TestResult], combined: Combination, today: Conditions, ranking: Ranking
) -> list[TestFinding]:
    live = ranking.live(tests)
    findings = [finding for result in live for finding in result.findings]
    findings += combined.phases.findings + combined.soil.findings
    findings += notes_on_unused([*live, *set_aside_for(live, tests)], combined.in_use)
    for result in tests:
        is_in_use = combined.in_use.get(result.method.aspect) is result
        if result.test.status in IN_HAND and not is_in_use:
            known = {finding.key for finding in findings}
            to_come = (*result.findings, *findings_if_used(result, combined, today))
            findings += [each for each in to_come if each.key not in known]
    return _gravest_first(findings)


def _derive_further_specimen(
    group: list[TestResult], main: SampleResults, ranking: Ranking
) -> SampleResults:
    """Return the results of one specimen's tests, helped by those that it borrows from the rest."""
    borrowed, own = borrowed_by(group, main.in_use), {each.test.pk for each in group}
    results = _derive_specimen(main.sample, [*group, *borrowed], main.today, ranking)
    title = title_of(group)
    findings = [
        replace(each, place=", ".join(filter(None, [title, each.place.lower()])))
        for each in results.findings
        if each.test_id in own
    ]
    return replace(results, tests=results.tests[: len(group)], findings=findings, borrowed=borrowed)


def _with_further_specimens(results: SampleResults, further: list[SampleResults]) -> SampleResults:
    everything = [results, *further]
    return replace(
        results,
        tests=_in_method_order(each for one in everything for each in one.tests),
        findings=_gravest_first(each for one in everything for each in one.findings),
        further=further,
    )


def _in_method_order(tests: Iterable[TestResult]) -> list[TestResult]:
    order = list(METHODS)
    return sorted(tests, key=lambda each: (order.index(each.method.key), each.test.pk))


def _gravest_first(findings: Iterable[TestFinding]) -> list[TestFinding]:
    order = list(Level)
    return sorted(findings, key=lambda each: order.index(each.level))
