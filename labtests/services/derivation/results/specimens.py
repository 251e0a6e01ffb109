"""This module decides which tests belong together when a sample gave several specimens."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf

from labtests.mechanics.findings import listed
from labtests.mechanics.measurement.units import Amount
from labtests.methods import method_of
from labtests.methods.framework.method import Aspect
from labtests.models import Specimen, Test

from .classification import GRADING_ASPECTS, LIMIT_ASPECTS
from .combination import InUse
from .evaluation import TestResult
from .tests_in_use import Ranking

# A density may use the water content, so the two move to a further specimen together.
_OF_ONE_PIECE: set[str] = {Aspect.NATURAL_WATER, Aspect.DENSITY}


def family_of(aspect: str) -> tuple[str, ...]:
    """Return the aspects that are reported together with this one, such as the three limits."""
    return next((each for each in (LIMIT_ASPECTS, GRADING_ASPECTS) if aspect in each), (aspect,))


def named_specimen(test: Test) -> str:
    """Return the specimen's name, or else its depth. It is empty if the test gives neither."""
    depth = f"{float(test.specimen_depth.base):g} m" if test.specimen_depth else ""
    return test.specimen_ref.casefold() or depth


def specimen_key(test: Test) -> str:
    """Return a code that is the same for all tests of one specimen.

    Soil that is compacted with another rammer is another specimen, although nobody named it.
    """
    method = method_of(test)
    return named_specimen(test) or method.variant(method.chosen(test.options))


def aspect_and_specimen(test: Test) -> tuple[str, str]:
    """Return a value that is the same for a test and its retests."""
    return method_of(test).aspect, specimen_key(test)


def further_specimens(tests: Iterable[TestResult], ranking: Ranking) -> list[list[TestResult]]:
    """Return the tests of each specimen that needs results of its own.

    Specimens that measure different things are pooled, such as a grading of A and the limits of B.
    A specimen that repeats a measurement is a further specimen. Approved specimens are pooled
    first, in order of approval, so that a later one never changes what has been certified.
    """
    by_key, rank = defaultdict(list), ranking.rank
    for result in ranking.live(tests):
        by_key[specimen_key(result.test)].append(result)

    def precedence(group: list[TestResult]) -> tuple[int, bool, float, int]:
        approvals = (each.test.first_approved_at for each in group)
        return (
            -max(map(rank, group)),
            not any(each.has_result for each in group),
            min((when.timestamp() for when in approvals if when), default=inf),
            min(each.test.pk for each in group),
        )

    together: list[TestResult] = []
    further = []
    for group in sorted(by_key.values(), key=precedence):
        top = max(map(rank, group))
        measured = {each.method.aspect for each in together if rank(each) >= top}
        repeated = {each.method.aspect for each in group if rank(each) == top} & measured
        apart = _apart(group, repeated) if repeated else []
        together += [each for each in group if not any(each is other for other in apart)]
        if apart:
            further.append(apart)
    return further


def _apart(group: list[TestResult], repeated: set[str]) -> list[TestResult]:
    """Return those tests of a group that must stand apart, given the aspects that it repeats.

    A named specimen stays whole. Tests that name no specimen serve the sample wherever they can.
    """
    if specimen_key(group[0].test):
        return group
    begun = [each for each in group if each.stored.readings]
    aspects = repeated.intersection(each.method.aspect for each in begun)
    if aspects & _OF_ONE_PIECE:
        aspects |= _OF_ONE_PIECE
    return [each for each in begun if each.method.aspect in aspects]


def borrowed_by(group: Sequence[TestResult], in_use: InUse) -> list[TestResult]:
    """Return the sample's tests that a further specimen needs: Gs, and w for a density."""
    own = {each.method.aspect for each in group}
    wanted: list[str] = []
    if Aspect.DENSITY in own or any(each.method.needs for each in group):
        wanted.append(Aspect.SOLIDS)
    if Aspect.DENSITY in own:
        wanted.append(Aspect.NATURAL_WATER)
    return [in_use[aspect] for aspect in wanted if aspect in in_use and aspect not in own]


def specimen_of(tests: Sequence[TestResult], others: Iterable[TestResult]) -> Specimen:
    """Return the specimen that those tests give one result for.

    If they give no depth, it comes from any of the `others` that names the same specimen.
    """
    names = {each.test.specimen_ref.casefold(): each.test.specimen_ref for each in tests}
    names.pop("", None)
    alike = (t for t in others if t.test.is_live and t.test.specimen_ref.casefold() in names)
    has_a_depth = any(each.test.specimen_depth for each in tests)
    return Specimen(", ".join(sorted(names.values())), depth_of(tests if has_a_depth else alike))


def title_of(tests: Iterable[TestResult]) -> str:
    """Return a title for the specimens of those tests, using the fullest that any test gives."""
    ordered = sorted(tests, key=lambda t: (not specimen_key(t.test), -len(t.test.specimen_title)))
    titles: dict[str, str] = {}
    for each in ordered:
        if each.test.specimen_title or each.stored.readings:
            variant = each.method.variant_title(each.options)
            title = each.test.specimen_title or variant or "the sample as a whole"
            titles.setdefault(specimen_key(each.test), title)
    return listed(titles.values()) if any(titles) else "No specimen named"


def depth_of(tests: Iterable[TestResult]) -> Amount | None:
    """Return the specimen's depth, if all the tests that give one agree."""
    depths = {d.base: d for each in tests if (d := each.test.specimen_depth)}
    return next(iter(depths.values())) if len(depths) == 1 else None
