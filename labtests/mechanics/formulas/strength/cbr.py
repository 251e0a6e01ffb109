"""Works out the California bearing ratio. A row is (penetration, force on the plunger).

The methods are those of BS 1377-4 (clause 7), ASTM D1883 and IS 2720-16.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.units import STANDARD_GRAVITY

from .constructions import UNMOVED, Construction, Moved, NoResult, Result, require_positive
from .curves import Line, Point, interpolated
from .failure import checked_forces, require_a_curve

_ZERO = Fraction(0)
_CHORD = Fraction("0.5")  # mm: a narrower chord would follow a logger's noise
_TOE_ENDS_BY = Fraction("5.08")  # mm
_ENDS_AGREE = Fraction("0.1")  # of their mean


@dataclass(frozen=True)
class Procedure:
    """A Procedure has a standard's two penetrations, each with the force that is a CBR of 100 %."""

    first: Point
    second: Point
    takes_the_higher: bool = False  # otherwise a higher second ratio needs a repeat to confirm it


_ASTM_KN_PER_MPA = Fraction("1.935")  # its plunger has an area of 1935 mm²
_KN_PER_KGF = STANDARD_GRAVITY / 1000
PROCEDURES = {
    "BS": Procedure(
        (Fraction("2.5"), Fraction("13.2")), (Fraction(5), Fraction(20)), takes_the_higher=True
    ),
    "ASTM": Procedure(
        (Fraction("2.54"), Fraction("6.9") * _ASTM_KN_PER_MPA),
        (Fraction("5.08"), Fraction("10.3") * _ASTM_KN_PER_MPA),
    ),
    "IS": Procedure((Fraction("2.5"), 1370 * _KN_PER_KGF), (Fraction(5), 2055 * _KN_PER_KGF)),
}


@dataclass(kw_only=True)
class Bearing(Construction):
    """A Bearing is the test of one end of a specimen, drawn as force against penetration.

    Its one handle is `toe`, which moves along the penetration axis. The marks `first` and `second`
    are the two points that were read, and the line is the `tangent`.
    """

    toe: Fraction | None = None  # the corrected zero of penetration
    first: Fraction | None = None  # the ratio at the first penetration
    second: Fraction | None = None
    cbr: Fraction | None = None  # the one to report
    reported_at: Fraction | None = None  # its penetration


def bearing(
    rows: Sequence[Point], procedure: Procedure, moved: Moved = UNMOVED, *, is_repeat: bool = False
) -> Bearing:
    """Return the ratios at both penetrations, measured from the toe, and the one to report.

    `is_repeat` says that an earlier test of this soil had its higher ratio at the second
    penetration. ASTM and IS accept that ratio only when a repeat confirms it.
    """
    result = Bearing()
    with result.attempt():
        result.points, result.findings = checked_forces(rows, "penetration")
        require_a_curve(result.points, "penetration")
        if result.points[0][0] > 0:  # both gauges are zeroed once the plunger is seated
            result.points.insert(0, (_ZERO, _ZERO))
        result.toe = toe = _place_toe(result, moved)
        result.first = first = _ratio(result, "first", toe, procedure.first)
        result.second = second = _ratio(result, "second", toe, procedure.second)
        result.cbr, result.reported_at = first, procedure.first[0]
        if second > first and (procedure.takes_the_higher or is_repeat):
            result.cbr, result.reported_at = second, procedure.second[0]
        elif second > first:
            near, far = trimmed(procedure.first[0]), trimmed(procedure.second[0])
            message = (
                f"The CBR is higher at {far} mm ({fixed(100 * second, 1)} %) than at {near} mm "
                f"({fixed(100 * first, 1)} %)."
            )
            advice = f"Repeat the test. If the repeat agrees, the CBR at {far} mm is reported."
            result.warn("second_cbr_higher", message, first, second, advice=advice)
    return result


def _place_toe(result: Bearing, moved: Moved) -> Fraction:
    """Return the corrected zero, where the steepest tangent cuts the penetration axis.

    A curve starts concave up if the plunger beds into an uneven surface. The standards draw the
    tangent by eye. Here it is the steepest chord, so there is no toe if that is the first one.
    """
    chords = _chords(result.points)
    steepest = max(chords, key=_steepness, default=None)
    proposed = _ZERO
    if steepest and steepest is not chords[0] and (slope := _steepness(steepest)) > 0:
        proposed = max(_ZERO, steepest[0][0] - steepest[0][1] / slope)
    toe, _ = result.handle("toe", moved, lambda: (proposed, _ZERO))
    result.handles["toe"] = (toe, _ZERO)
    if toe < 0:
        raise NoResult("negative_toe", "The corrected zero cannot be at a negative penetration.")
    if steepest and 0 < toe < steepest[1][0]:
        result.lines["tangent"] = Line((toe, _ZERO), steepest[1])
        if steepest is chords[-1] and not result.is_by_hand:
            message = "The curve is still steepening at 5 mm, so its toe correction is uncertain."
            result.warn("toe_uncertain", message, toe, advice="Check the tangent on the chart.")
    return toe


def _chords(points: Sequence[Point]) -> list[tuple[Point, Point]]:
    """Return the chord from each early reading to the first that is a chord's width beyond it."""
    early = [point for point in points if point[0] <= _TOE_ENDS_BY]
    chords = []
    end = 0
    for start in early:
        reach = start[0] + _CHORD
        while end < len(early) and early[end][0] < reach:
            end += 1
        if end < len(early):
            chords.append((start, early[end]))
    return chords


def _steepness(chord: tuple[Point, Point]) -> Fraction:
    (x1, y1), (x2, y2) = chord
    return (y2 - y1) / (x2 - x1)


def _ratio(result: Bearing, name: str, toe: Fraction, standard: Point) -> Fraction:
    """Mark the force at a standard penetration beyond the toe, and return its ratio."""
    penetration, standard_force = standard
    force = interpolated(result.points, toe + penetration)
    if force is None:
        message = (
            f"The readings stop at {trimmed(result.points[-1][0], 3)} mm, but the CBR at "
            f"{trimmed(penetration)} mm needs the force at {trimmed(toe + penetration, 3)} mm."
        )
        raise NoResult("stops_too_soon", message)
    if force <= 0:
        raise NoResult("no_load", f"The plunger carries no load at {trimmed(penetration)} mm.")
    result.marks[name] = (toe + penetration, force)
    return force / standard_force


@dataclass(kw_only=True)
class BothEnds(Result):
    """BothEnds holds the mean CBR of a specimen's top and base, if it may be reported."""

    mean: Fraction | None = None


def both_ends(top: Fraction | None, base: Fraction | None) -> BothEnds:
    """Return the mean of the two ends if each lies within 10 % of it, as BS 1377-4 allows.

    Nearly half of real pairs differ by more, so that is only noted. Both ends are always reported.
    """
    result = BothEnds()
    if top is None or base is None:
        result.note("one_end", "There is no mean CBR, because it needs both the top and the base.")
    elif abs(top - (mean := (top + base) / 2)) <= _ENDS_AGREE * mean:
        result.mean = mean
    else:
        message = "No mean CBR is given, because the top and the base differ from it by over 10 %."
        result.note("ends_differ", message, top, base)
    return result


@dataclass(kw_only=True)
class Swell(Result):
    """A Swell is how far a specimen rose as it soaked. It is negative if the specimen settled."""

    rise: Fraction  # in mm, which is what AGS4 takes
    ratio: Fraction | None = None  # of the height before soaking


def swell(rise: Fraction, height: Fraction) -> Swell:
    result = Swell(rise=rise)
    with result.attempt():
        require_positive(height=height)
        result.ratio = rise / height
    return result
