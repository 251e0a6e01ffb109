"""Works out shear box tests, after BS 1377-7 (clauses 4 and 5) and ASTM D3080.

A row is (horizontal travel, shear force). A traverse is one pass of the box. Its travel is measured
from where the two halves line up, and its travel and force are both positive.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import itemgetter

from labtests.mechanics.findings import Level
from labtests.mechanics.measurement.numbers import trimmed

from .constructions import UNMOVED, Moved, NoResult, Result, require_positive
from .curves import Point, fitted, last_part
from .failure import Loading, checked_forces, on_curve, require_a_curve
from .instruments import circle_area, stress_of
from .series_checks import JITTER, still_rises

ASTM_TRAVEL_LIMIT = Fraction("0.1")  # of the box's length

_ZERO = Fraction(0)
_STEADY = Fraction("0.05")  # the most that a residual stress changes over a traverse's last quarter


@dataclass(frozen=True)
class Box:
    """A Box is a rectangular shear box, or a round one if it has no width."""

    length: Fraction  # in the direction of travel; the diameter of a round box
    width: Fraction | None = None

    def area(self, travel: Fraction = _ZERO) -> Fraction:
        """Return the area over which the two halves still touch, after that travel."""
        if self.width is not None:
            return self.width * (self.length - abs(travel))
        if not travel:
            return circle_area(self.length)
        angle = 2 * math.acos(abs(travel) / self.length)
        return self.length**2 / 4 * Fraction(angle - math.sin(angle))


@dataclass(frozen=True)
class Strength:
    """A Strength is the state of a specimen at its peak, or at its residual."""

    travel: Fraction  # summed over the traverses
    normal: Fraction
    shear: Fraction


@dataclass(kw_only=True)
class Shearing(Loading):
    """A Shearing is one specimen, drawn as shear stress against the travel of all its traverses.

    Its handles are `peak` and `residual`, which move along the curve.
    """

    peak: Strength | None = None
    residual: Strength | None = None


def shearing(
    traverses: Sequence[Sequence[Point]],
    box: Box,
    normal: Fraction,
    moved: Moved = UNMOVED,
    *,
    corrects_area: bool = False,
    travel_limit: Fraction | None = None,
) -> Shearing:
    """Return the peak of the first traverse, and the residual of the last if the box was reversed.

    Stresses are on the first area, as on the BS form. With `corrects_area`, the shear and the
    normal stress are both on the area that is left, since one without the other would bias φ′.
    `travel_limit` is the share of the box's length at which a curve with no peak is read.
    """
    result = Shearing()
    curves: list[list[Point]] = []
    with result.attempt():
        width = box.length if box.width is None else box.width
        require_positive(size_of_the_box=min(box.length, width), normal_stress=normal)
        curves = _curves(result, traverses or [[]], box, corrects_area)
    if not curves:
        return result
    first, whole = curves[0], [point for curve in curves for point in curve]
    starts = [_ZERO, *(curve[-1][0] for curve in curves[:-1])]

    def strength(point: Point) -> Strength:
        travel = point[0] - starts[max(0, bisect_left(starts, point[0]) - 1)]
        factor = box.area() / box.area(travel) if corrects_area else 1
        return Strength(point[0], normal * factor, point[1])

    result.points = whole
    with result.attempt():
        limit = travel_limit * box.length if travel_limit and not _has_a_peak(first) else None
        result.peak = strength(result.fail_at("peak", moved, first, limit))
    if len(curves) == max(2, len(traverses)) or "residual" in moved:
        with result.attempt():
            result.residual = strength(_place_residual(result, curves[-1], moved))
    return result


def _curves(
    result: Shearing, traverses: Sequence[Sequence[Point]], box: Box, corrects_area: bool
) -> list[list[Point]]:
    """Return each traverse as stress against the summed travel, up to one that cannot be read."""
    curves: list[list[Point]] = []
    for number, rows in enumerate(traverses, start=1):
        checks = Result()
        with checks.attempt():
            kept, checks.findings = checked_forces(rows, "travel")
            require_a_curve(kept, "travel")
            before = curves[-1][-1][0] if curves else _ZERO
            curves.append([(before + x, y) for x, y in _stresses(kept, box, corrects_area)])
        place = f"Traverse {number}: " if len(traverses) > 1 else ""
        result.findings += [
            replace(each, message=place + each.message, about=f"{each.about} {number}".strip())
            for each in checks.findings
        ]
        if len(curves) < number:
            break
    return curves


def _stresses(rows: Sequence[Point], box: Box, corrects_area: bool) -> list[Point]:
    first, last = rows[0][0], rows[-1][0]
    if first < -JITTER or last >= box.length or box.area(last) <= 0:
        message = (
            f"The travel runs from {trimmed(first)} to {trimmed(last)} mm, but must lie between "
            f"zero and the box's length of {trimmed(box.length)} mm."
        )
        raise NoResult("travel_outside_the_box", message, Level.ERROR)
    rows = [(max(x, _ZERO), force) for x, force in rows] if first < 0 else rows
    if corrects_area:
        return [(x, stress_of(force, box.area(x))) for x, force in rows]
    per_kn = stress_of(Fraction(1), box.area())
    return [(x, force * per_kn) for x, force in rows]


def _has_a_peak(curve: Sequence[Point]) -> bool:
    return curve[-1][1] < max(y for _, y in curve) and not still_rises(curve)


def _place_residual(result: Shearing, last: Sequence[Point], moved: Moved) -> Point:
    point = on_curve(result.points, result.handle("residual", moved, lambda: _steady(last)))
    result.handles["residual"] = point
    if point[1] <= 0:
        raise NoResult("no_residual", "The specimen carries no load at the residual point.")
    if result.peak and point[1] > result.peak.shear:
        message = "The residual stress is higher than the peak."
        result.warn("residual_above_peak", message, point[1], result.peak.shear)
    return point


def _steady(curve: Sequence[Point]) -> Point:
    """Return the median reading of a traverse's last quarter, if the stress is steady there.

    The start of a traverse often has a small peak of its own, and one last reading may be noise.
    """
    end = last_part(curve, Fraction(1, 4))
    median = sorted(end, key=itemgetter(1))[len(end) // 2]
    line = fitted(end)
    if line is None or abs(line.end[1] - line.start[1]) > _STEADY * abs(median[1]):
        message = (
            "There is no residual, because the stress still changes as the last traverse ends."
        )
        raise NoResult("not_steady", message)
    return median
