"""Reads the compression and swelling indices from the curve of void ratio against log stress.

A point is (stress, void ratio) at the end of a stage, and points are in the order of the test.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from labtests.mechanics.measurement.numbers import settled

from .constructions import UNMOVED, Construction, Moved, NoResult
from .curves import Point, Scale, fitted

_STRAIGHT = Fraction("0.9")  # a chord of the straight part is this steep, against the steepest


@dataclass(kw_only=True)
class Index(Construction):
    """An Index is the fall in void ratio for each tenfold rise in stress, along the line `index`.

    Its handles are `lowest` and `highest`. It uses the stages whose stresses lie between them.
    """

    scale: Scale = Scale.LOG
    value: Fraction | None = None
    used: list[Point] = field(default_factory=list)


def on_the_chart(points: Sequence[Point]) -> list[Point]:
    """Return the points that a logarithmic axis can show, which leaves out a stress of zero."""
    return [point for point in points if Scale.LOG.shows(point[0])]


def first_loading(points: Sequence[Point]) -> list[Point]:
    """Return the points whose stresses are reached for the first time.

    If such a stress is held for a further stage, the end of that stage counts.
    """
    found: list[Point] = []
    previous = None
    for point in points:
        if found and previous is found[-1] and point[0] == previous[0]:
            found[-1] = point
        elif point[0] > (found[-1][0] if found else 0):
            found.append(point)
        previous = point
    return found


def compression_index(points: Sequence[Point], moved: Moved = UNMOVED) -> Index:
    """Return Cc, from a line fitted to the steep, straight part of the first loading.

    That part is the steepest stage, with those next to it that are within a tenth as steep. A
    reloading is left out, because it only returns towards the line.
    """
    result = Index(points=on_the_chart(points))
    loading = first_loading(points)
    with result.attempt():
        if len(loading) < 2:
            message = (
                "The compression index needs two stresses that are reached for the first time."
            )
            raise NoResult("too_few_stages", message)
        straight = _straight_part(loading)
        _read(result, loading, moved, straight)
        if result.used == straight == loading[-2:]:
            message = "The last loading is the steepest, so the compression index may be higher."
            result.note("still_steepening", message)
    return result


def swelling_index(
    points: Sequence[Point], moved: Moved = UNMOVED, *, by_fit: bool = False
) -> Index:
    """Return Cs, from the line between the ends of the first unloading, or from a fit to it."""
    result = Index(points=on_the_chart(points))
    unloading = on_the_chart(_first_unloading(points))[::-1]
    with result.attempt():
        if len(unloading) < 2:
            message = "The swelling index needs an unloading to a stress of more than zero."
            raise NoResult("no_unloading", message)
        _read(result, unloading, moved, unloading, ends_only=not by_fit)
    return result


def _straight_part(loading: Sequence[Point]) -> Sequence[Point]:
    falls = [-line.slope if (line := fitted(pair, Scale.LOG)) else 0 for pair in pairwise(loading)]
    first = last = falls.index(max(falls))
    least = _STRAIGHT * falls[first]
    while first > 0 and falls[first - 1] >= least:
        first -= 1
    while last + 1 < len(falls) and falls[last + 1] >= least:
        last += 1
    return loading[first : last + 2]


def _first_unloading(points: Sequence[Point]) -> list[Point]:
    """Return the points from the last one before the stress first falls, until it rises again."""
    found: list[Point] = []
    for before, point in pairwise(points):
        if point[0] < before[0]:
            found += [point] if found else [before, point]
        elif found and point[0] == before[0]:
            found[-1] = point
        elif found:
            break
    return found


def _read(
    result: Index,
    branch: Sequence[Point],
    moved: Moved,
    proposed: Sequence[Point],
    *,
    ends_only: bool = False,
) -> None:
    """Fit the index to the points of the branch between the handles. Both lists rise in stress."""
    lowest = result.handle("lowest", moved, lambda: proposed[0])
    highest = result.handle("highest", moved, lambda: proposed[-1])
    least, most = sorted((lowest[0], highest[0]))
    used = [point for point in branch if least <= point[0] <= most]
    used = used[:1] + used[1:][-1:] if ends_only else used
    line = fitted(used, Scale.LOG)
    if line is None:
        raise NoResult("too_few_stages", "Fewer than two stages lie between the chosen stresses.")
    result.used, result.lines["index"] = used, line
    if line.slope >= 0:
        message = "There is no index, because the void ratio is no lower at the higher stress."
        raise NoResult("no_slope", message)
    result.value = settled(-line.slope)
