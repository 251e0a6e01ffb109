"""This module turns a sample's results into the plain data that lists and charts read."""

from collections.abc import Collection
from typing import Any

from labtests.mechanics.findings import worst_level
from labtests.mechanics.formulas.grading import FRACTIONS
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES
from labtests.methods.framework.method import Aspect
from labtests.models import Stage, Status
from labtests.selectors.result_rows import CURVE, DOUBTFUL, RECALCULATING
from labtests.selectors.samples import BATCH, samples
from labtests.selectors.standing import NOT_FINAL, Standing

from .deriving import derive_many
from .evaluation import TestResult
from .oven_tins import oven_tins
from .sample_results import SampleResults
from .specimens import depth_of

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
STATUSES[DOUBTFUL] = "With a warning or error"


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

    Each further specimen has a summary of its own, in a list under `further`.
    """
    if not results.further:
        return specimen_summary(results)
    first, *further = (
        specimen_summary(each)
        | {"specimen": each.specimen, "specimen_depth": str(depth_of(each.own_tests) or "")}
        for each in results.each_specimen
    )
    return first | {"further": further}


def summaries_now(ids: Collection[int]) -> dict[int, dict[str, Any]]:
    """Return freshly derived summaries by sample ID, without storing them."""
    ordered = sorted(ids)
    found: dict[int, dict[str, Any]] = {}
    for start in range(0, len(ordered), BATCH):
        batch = list(samples().filter(pk__in=ordered[start : start + BATCH]))
        found |= {each.sample.pk: summary_of(each) for each in derive_many(batch)}
    return found


def specimen_summary(results: SampleResults) -> dict[str, Any]:
    tests = [each for each in results.own_tests if each.test.status != Status.VOID]
    others = {each.test.pk for other in results.further for each in other.tests}
    combined, curve, texture = results.combined, results.soil.curve, results.soil.texture
    values = {
        name: float(value)
        for name, value in combined.numbers.items()
        if not (name in QUANTITIES and QUANTITIES[name].is_size)
    }
    if results.borrowed:
        values = {name: value for name, value in values.items() if name in results.own_names}
    names = {*values, *combined.words, *([CURVE] if curve else [])}
    # Each list of names is one text, because a report reads thousands and few of them differ.
    marks = {
        str(mark): " ".join(sorted(names & some)) for mark, some in marked_results(results).items()
    }
    against = [each.test.reference_id for each in results.used if each.test.reference_id]
    return {
        **({"against": against[0]} if against else {}),
        "values": values,
        "words": combined.words,
        **marks,
        "curve": [[round(float(x), 5) for x in point] for point in curve.points] if curve else [],
        "texture": [round(float(texture[i]), 2) for i in (0, 2)] if texture else None,
        "worst": worst_level(each for each in results.findings if each.test_id not in others),
        "tests": [_progress(each) for each in tests],
    }


def _progress(result: TestResult) -> str:
    if any(tin.drying for tin in oven_tins(result)):
        return "drying"
    if result.test.status == Status.APPROVED and result.standing is not Standing.GOOD:
        return str(result.standing)
    return "scheduled" if result.progress == Stage.SCHEDULED else result.test.status
