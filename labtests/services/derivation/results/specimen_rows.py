"""This module divides a sample's results into one row for each specimen.

Deriving pools the specimens that measure different things, so that a density on B can use the Gs
of A. A table or a chart must still show each result under the specimen that was tested.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from labtests.mechanics.classification.british_iso_indian import CHARTS
from labtests.mechanics.classification.plasticity import LIMITS
from labtests.mechanics.measurement.units import UNITS, Dimension, read_amount
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES
from labtests.methods.framework.method import Aspect
from labtests.methods.framework.reported_results import SPECIMEN_OF
from labtests.models import Specimen, Status
from labtests.selectors.result_rows import CURVE

from .classification import GRADING_ASPECTS, LIMIT_ASPECTS
from .combination import combine
from .evaluation import TestResult
from .sample_results import SampleResults

_OF_THE_SOLIDS = ("Gs", "rho_s", "gamma_s")
_OF_THE_LIMITS = {*LIMITS, *(chart.key for chart in CHARTS.values())}


@dataclass
class SpecimenRow:
    """Says which of some results belong to one specimen."""

    results: SampleResults
    specimen: Specimen
    names: set[str] = field(default_factory=set)
    tests: list[TestResult] = field(default_factory=list)  # with those that have no result yet

    @property
    def variant(self) -> str:
        """Return what tells this row from another of the same specimen, such as its rammer."""
        titles = (each.method.variant_title(each.options) for each in self.tests)
        return ", ".join(dict.fromkeys(filter(None, titles)))


def rows_of(results: SampleResults) -> list[SpecimenRow]:
    """Return a row for each of the sample's specimens that has a result, and at least one row."""
    theirs = list(_further_reported(results))
    rows = [row for each in results.each_specimen for row in _divide(each, theirs)]
    for each in theirs:
        combined = combine({each.method.aspect: each}, results.today)
        alone = SampleResults(results.sample, [each], results.today, combined, [])
        rows.append(SpecimenRow(alone, _reported_specimen(each), _names(alone), [each]))
    return rows


def _divide(results: SampleResults, theirs: list[TestResult]) -> list[SpecimenRow]:
    """Return the rows of results that were derived together. `theirs` have rows of their own."""
    tests = [
        each
        for each in results.own_tests
        if each.test.status != Status.VOID and not any(each is other for other in theirs)
    ]
    repeated, names = {each.method.aspect for each in theirs}, _names(results)
    if not (repeated or any(each.test.specimen_title for each in tests)):
        return [SpecimenRow(results, Specimen(), names, tests)]

    specimens = {
        each.test.pk: _reported_specimen(each)
        if each.test.source and each.method.aspect in repeated
        else results.specimen_of(each)
        for each in tests
    }
    rows: dict[object, SpecimenRow] = {}
    for specimen in (
        specimens[t.test.pk] for t in results.used if t.test.pk in specimens and t.has_result
    ):
        rows.setdefault(specimen.key, SpecimenRow(results, specimen))
    if not rows:
        return [SpecimenRow(results, next(iter(specimens.values()), Specimen()), names, tests)]

    def row_of(result: TestResult | None) -> SpecimenRow:
        specimen = specimens.get(result.test.pk) if result else None
        return rows.get(specimen.key if specimen else None) or next(iter(rows.values()))

    for name in names:
        row_of(source_of(name, results)).names.add(name)
    for each in tests:
        row_of(each).tests.append(each)
    return list(rows.values())


def _names(results: SampleResults) -> set[str]:
    combined = results.combined
    names = {*combined.numbers, *combined.words, *([CURVE] if results.soil.curve else [])}
    return names - {repeated_w(results)}


def repeated_w(results: SampleResults) -> str:
    """Return the name of the water content that only repeats the other one, or else "".

    Deriving gives a lone water content both names. A table shows it only under its own.
    """
    water = results.in_use.get(Aspect.NATURAL_WATER)
    if not (water and water.values):
        return NATURAL_W
    return "" if results.phases.natural_w else "w"


def source_of(name: str, results: SampleResults) -> TestResult | None:
    """Return the test whose specimen the result of that name belongs to."""
    used = {aspect: each for aspect, each in results.in_use.items() if each.has_result}
    aspects: tuple[str, ...]
    if name in ("w", *_OF_THE_SOLIDS) and (
        measured_by := results.phases.sources.get("w" if name == "w" else "Gs")
    ):
        return measured_by
    if name == NATURAL_W:
        aspects = (Aspect.NATURAL_WATER, Aspect.DENSITY)
    elif name in QUANTITIES:
        aspects = (Aspect.DENSITY, Aspect.NATURAL_WATER, Aspect.SOLIDS)
    elif name in _OF_THE_LIMITS:
        aspects = LIMIT_ASPECTS
    else:  # it is one test's own result, or else it comes from the grading, or is a class
        own = (a for a, each in used.items() if any(q.name == name for q in each.method.results))
        aspects = (*own, *GRADING_ASPECTS, *LIMIT_ASPECTS)
    return next((used[aspect] for aspect in aspects if aspect in used), None)


def _further_reported(results: SampleResults) -> Iterator[TestResult]:
    """Yield other laboratories' results that are not in use because they are another specimen's."""
    seen = {
        (each.method.aspect, _reported_specimen(each).key)
        for each in results.used
        if each.test.source
    }
    for each in reversed(results.own_tests):
        test, used = each.test, results.in_use.get(each.method.aspect)
        if used and used is not each and test.status == Status.REPORTED and each.has_result:
            key = each.method.aspect, _reported_specimen(each).key
            if key not in seen and not each.options.get(SPECIMEN_OF):
                seen.add(key)
                yield each


def _reported_specimen(result: TestResult) -> Specimen:
    """Return the specimen that another laboratory's row names."""
    row, top, depth = result.test.source["row"], result.test.sample.top, None
    with suppress(KeyError, ValueError, ArithmeticError):
        depth = read_amount(row["SPEC_DPTH"], Dimension.LENGTH, top.unit if top else UNITS["m"])
    return Specimen(row.get("SPEC_REF", "").strip(), depth)
