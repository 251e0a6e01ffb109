"""A sample that gave several specimens: which tests belong together."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf

from labtests.mechanics.findings import listed
from labtests.mechanics.measurement.units import Amount
from labtests.methods import method_of
from labtests.methods.framework.method import Aspect
from labtests.models import Test

from .evaluation import TestResult
from .tests_in_use import InUse, Rank

_OF_ONE_PIECE: set[str] = {Aspect.NATURAL_WATER, Aspect.DENSITY}


def named_specimen(test: Test) -> str:
    """Its name, or else its depth. Empty for a test that names no specimen."""
    depth = f"{float(test.specimen_depth.base):g} m" if test.specimen_depth else ""
    return test.specimen_ref.casefold() or depth


def specimen_key(test: Test) -> str:
    """Soil that is compacted with another effort is another specimen, though nobody named it."""
    method = method_of(test)
    return named_specimen(test) or method.variant(method.chosen(test.options))


def further_specimens(tests: Iterable[TestResult], rank: Rank) -> list[list[TestResult]]:
    """The tests of each specimen that repeats what an earlier one measures.

    The rest give the sample's own results together, as a grading of one specimen and the limits of
    another do. The specimen that has got furthest comes first, and then the one that was approved
    first, so that a later one never changes what has been certified.
    """
    by_key = defaultdict(list)
    for result in tests:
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
    """A named specimen stays whole. Tests that name none serve the sample wherever they can."""
    if specimen_key(group[0].test):
        return group
    begun = [each for each in group if each.stored.readings]
    aspects = repeated.intersection(each.method.aspect for each in begun)
    if aspects & _OF_ONE_PIECE:
        aspects |= _OF_ONE_PIECE
    return [each for each in begun if each.method.aspect in aspects]


def borrowed_by(group: Sequence[TestResult], in_use: InUse) -> list[TestResult]:
    """What a further specimen lacks, and takes from the sample: Gs, and w for a density."""
    own = {each.method.aspect for each in group}
    wanted: list[str] = []
    if Aspect.DENSITY in own or any(each.method.needs for each in group):
        wanted.append(Aspect.SOLIDS)
    if Aspect.DENSITY in own:
        wanted.append(Aspect.NATURAL_WATER)
    return [in_use[aspect] for aspect in wanted if aspect in in_use and aspect not in own]


def title_of(tests: Iterable[TestResult]) -> str:
    """Of one specimen, the fullest that any of its tests gives."""
    ordered = sorted(tests, key=lambda t: (not specimen_key(t.test), -len(t.test.specimen_title)))
    titles: dict[str, str] = {}
    for each in ordered:
        if each.test.specimen_title or each.stored.readings:
            variant = each.method.variant_title(each.options)
            title = each.test.specimen_title or variant or "the sample as a whole"
            titles.setdefault(specimen_key(each.test), title)
    return listed(titles.values()) if any(titles) else "No specimen named"


def depth_of(tests: Iterable[TestResult]) -> Amount | None:
    """If those that give one agree."""
    depths = {d.base: d for each in tests if (d := each.test.specimen_depth)}
    return next(iter(depths.values())) if len(depths) == 1 else None
