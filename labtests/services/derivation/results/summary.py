"""This module turns a sample's results into the plain data that lists and charts read."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from labtests.mechanics.findings import Level, worst_level
from labtests.mechanics.formulas.grading import FRACTIONS
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES
from labtests.methods.framework.method import Aspect
from labtests.models import Stage, Status
from labtests.selectors.result_rows import ANSWERED, CURVE, DOUBTFUL, RECALCULATING
from labtests.selectors.samples import BATCH, samples
from labtests.selectors.standing import NOT_FINAL, Standing

from .deriving import derive_many
from .evaluation import TestResult
from .oven_tins import oven_tins
from .sample_results import SampleResults
from .specimen_rows import SpecimenRow, rows_of

PROGRESS = {
    RECALCULATING: "Being recalculated",
    "scheduled": "Scheduled",
    "drying": "Drying",
    "testing": "At the bench",
    "submitted": "In review",
    "withdrawn": "Withdrawn",
    "amending": "Being amended",
    "reissue": "Awaiting reissue",
    "approved": "Certified",
    "reported": "From another laboratory",
}
STATUSES = {name: title for name, title in PROGRESS.items() if name != RECALCULATING}
STATUSES[DOUBTFUL] = "With an open warning or an error"


def marked_results(results: SampleResults) -> dict[str, set[str]]:
    """Return the names of the results that carry each mark.

    A result that is not final carries only the mark of its worst standing.
    """
    marks = {"assumed": results.combined.assumed}
    marks[Standing.REPORTED] = results.resting_on.get(Standing.REPORTED, set())
    marks["derived"] = marks[Standing.REPORTED] - _as_reported(results)
    for standing in NOT_FINAL:
        resting = results.resting_on.get(standing, set())
        marks[standing] = {name for name in resting if results.standing_of(name) is standing}
    return marks


def _as_reported(results: SampleResults) -> set[str]:
    """Return the names of the results that another laboratory gave, rather than we derived."""
    names = {CURVE}
    for each in (result for result in results.used if result.test.source):
        given = {cell for one in each.determinations for cell, _ in one.stored.current}
        if each.method.aspect == Aspect.NATURAL_WATER:
            given.add(NATURAL_W)
        if "Gs" in given or "rho_s" in given:  # one figure under two names
            given |= {"Gs", "rho_s"}
        names |= given | each.words.keys()
    return names - FRACTIONS.keys() if results.soil.curve else names


def summary_of(results: SampleResults) -> dict[str, Any]:
    """Return what `Summary.data` stores. Its keys are the last fields of `ResultRow`.

    It describes the sample's first specimen. Any others are in a list under `further`.
    """
    rows = rows_of(results)
    counts = Counter(row.specimen.key for row in rows)
    first, *further = (_summary(row, results, counts[row.specimen.key] > 1) for row in rows)
    return first | {"further": further} if further else first


def summaries_now(ids: Collection[int]) -> dict[int, dict[str, Any]]:
    """Return freshly derived summaries by sample ID, without storing them."""
    ordered = sorted(ids)
    found: dict[int, dict[str, Any]] = {}
    for start in range(0, len(ordered), BATCH):
        batch = list(samples().filter(pk__in=ordered[start : start + BATCH]))
        found |= {each.sample.pk: summary_of(each) for each in derive_many(batch)}
    return found


def numbers_of(results: SampleResults) -> dict[str, float]:
    """Return the results that are numbers, without sizes or what borrowed tests give alone."""
    return {
        name: float(value)
        for name, value in results.combined.numbers.items()
        if not (name in QUANTITIES and QUANTITIES[name].is_size)
        and not (results.borrowed and name not in results.own_names)
    }


def _summary(row: SpecimenRow, whole: SampleResults, shares_its_name: bool) -> dict[str, Any]:
    """Return the data of one row. `whole` has the findings and the answers of every specimen."""
    results, specimen = row.results, row.specimen
    curve, texture = (
        (results.soil.curve, results.soil.texture) if CURVE in row.names else (None, None)
    )
    values = {name: value for name, value in numbers_of(results).items() if name in row.names}
    words = {name: word for name, word in results.combined.words.items() if name in row.names}
    names = {*values, *words, *([CURVE] if curve else [])}
    # Each list of names is one text, because a report reads thousands and few of them differ.
    marks = {
        str(mark): " ".join(sorted(names & some)) for mark, some in marked_results(results).items()
    }
    used = [each for each in row.tests if results.in_use.get(each.method.aspect) is each]
    reporters = (each.test.source["laboratory"] for each in used if each.test.source)
    seldom = {
        "against": next((each.test.reference_id for each in used if each.test.reference_id), None),
        "specimen": ", ".join(
            filter(None, [specimen.name, row.variant if shares_its_name else ""])
        ),
        "has_water_test": any(
            each.method.aspect == Aspect.NATURAL_WATER and each.test.status != Status.VOID
            for each in whole.tests
        ),
        "specimen_depth": str(specimen.depth or ""),
        "laboratories": sorted(set(filter(None, reporters))),
    }
    return {
        **{key: value for key, value in seldom.items() if value},
        "values": values,
        "words": words,
        **marks,
        "curve": [[round(float(x), 5) for x in point] for point in curve.points] if curve else [],
        "texture": [round(float(texture[i]), 2) for i in (0, 2)] if texture else None,
        "worst": _worst(row, whole),
        "tests": [_progress(each) for each in row.tests if each.test.status != Status.SET_ASIDE],
    }


def _worst(row: SpecimenRow, whole: SampleResults) -> str | None:
    """Return the level of the row's gravest finding, or `ANSWERED` if no warning is still open."""
    ours = {None, *(each.test.pk for each in row.tests)}
    findings = [each for each in whole.findings if each.test_id in ours]
    level = worst_level(findings)
    if level is Level.WARNING and all(whole.answer_to(f) for f in findings if f.level is level):
        return ANSWERED
    return level


def _progress(result: TestResult) -> str:
    if any(tin.drying for tin in oven_tins(result)):
        return "drying"
    if result.test.status == Status.APPROVED and result.standing is not Standing.GOOD:
        return str(result.standing)
    return "scheduled" if result.progress == Stage.SCHEDULED else result.test.status
