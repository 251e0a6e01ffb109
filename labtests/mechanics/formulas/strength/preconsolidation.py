"""Proposes a preconsolidation pressure from the curve of void ratio against log stress.

No automatic rule is safe. On real curves, the choice of spline alone often moves Casagrande's
pressure by a quarter, and the two constructions typically differ by a factor of 1.5. A pressure
from either is only a proposal, to be reported once an engineer has accepted its construction.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.measurement.numbers import settled

from .compressibility import Index, first_loading
from .constructions import UNMOVED, Construction, Moved, NoResult
from .curves import Line, Point, Scale, SmoothCurve

_LEAST_STAGES = 3
_DOUBLING = Fraction(math.log10(2))  # in cycles
_LEAST_BEND = 1.1  # how much steeper the curve must be after a bend than before it


@dataclass(kw_only=True)
class Preconsolidation(Construction):
    """A Preconsolidation is a construction that ends on the line `virgin`, at the mark `pressure`.

    The virgin line is that of the compression index, so it follows when the index is moved.
    """

    scale: Scale = Scale.LOG
    pressure: Fraction | None = None


def casagrande(index: Index, moved: Moved = UNMOVED) -> Preconsolidation:
    """Return Casagrande's (1936) construction, given the compression index.

    At the sharpest bend, it halves the angle between the horizontal and the tangent. That bisector
    meets the virgin line at the pressure. An angle depends on the axes, so these are taken with one
    cycle of stress as long as a void ratio of 1.

    The handle `bend` moves along the curve, and the handle `tangent` turns the tangent about it.
    """
    result = Preconsolidation(points=index.points, is_by_hand=index.is_by_hand)
    with result.attempt():
        curve, virgin = _draw_curve(result, index)
        stress, _ = result.handle("bend", moved, lambda: _sharpest_bend(curve, index))
        result.handles["bend"] = bend = _on_curve(curve, stress)
        e, tenfold = bend[1], 10 * stress
        slope = Fraction(curve.slope_at(Scale.LOG.position(stress)))
        through = result.handle("tangent", moved, lambda: (2 * stress, e + slope * _DOUBLING))
        if Scale.LOG.position(through[0]) == Scale.LOG.position(stress):
            raise NoResult("upright_line", "The two points of the tangent are one above the other.")
        tangent = Line(bend, through, Scale.LOG)
        halved = Fraction(math.tan(math.atan(tangent.slope) / 2))
        bisector = Line(bend, (tenfold, e + halved), Scale.LOG)
        result.lines |= {
            "horizontal": Line(bend, (tenfold, e), Scale.LOG),
            "tangent": tangent.between(min(stress, through[0]), max(tenfold, through[0])),
            "bisector": bisector,
        }
        pressure = _finish(result, bisector, virgin)
        result.lines["bisector"] = bisector.between(min(stress, pressure), max(tenfold, pressure))
    return result


def pacheco_silva(
    index: Index, initial_void_ratio: Fraction, moved: Moved = UNMOVED
) -> Preconsolidation:
    """Return Pacheco Silva's (1970) construction, given the compression index.

    From where the virgin line reaches the initial void ratio, it goes down to the curve, and then
    across to the virgin line again. It needs no bend and no angle, so it is a check on
    Casagrande's. The handle `corner` moves along the curve.
    """
    result = Preconsolidation(points=index.points, is_by_hand=index.is_by_hand)
    with result.attempt():
        curve, virgin = _draw_curve(result, index)
        first, last = virgin.start[0], virgin.end[0]
        initial = Line((first, initial_void_ratio), (last, initial_void_ratio), Scale.LOG)
        result.lines["initial"] = initial
        stress, _ = result.handle("corner", moved, lambda: _meeting(initial, virgin))
        result.handles["corner"] = corner = _on_curve(curve, stress)
        result.lines["down"] = Line((stress, initial_void_ratio), corner, Scale.LOG)
        pressure = _finish(result, Line(corner, (10 * stress, corner[1]), Scale.LOG), virgin)
        result.lines["across"] = Line(corner, (pressure, corner[1]), Scale.LOG)
    return result


def _draw_curve(result: Preconsolidation, index: Index) -> tuple[SmoothCurve, Line]:
    """Draw the curve of first loading, and the virgin line across all of its stresses."""
    loading = first_loading(index.points)
    curve = SmoothCurve(loading, Scale.LOG)
    if len(curve.xs) < _LEAST_STAGES:
        message = "A preconsolidation pressure needs three stresses reached for the first time."
        raise NoResult("too_few_stages", message)
    result.curve = curve.drawn()
    if index.value is None:
        raise NoResult("no_virgin_line", "A preconsolidation pressure needs a compression index.")
    result.lines["virgin"] = index.lines["index"].between(loading[0][0], loading[-1][0])
    return curve, result.lines["virgin"]


def _sharpest_bend(curve: SmoothCurve, index: Index) -> Point:
    """Return the stage at which the curve turns down the most sharply, up to the virgin line.

    It is judged by the chords between stages. A spline's own curvature says more about the spline
    than about the soil.
    """
    xs, ys, bends = curve.xs, curve.ys, []
    for n in range(1, min(len(xs) - 1, xs.index(Scale.LOG.position(index.used[0][0])) + 1)):
        before, after = ((ys[k] - ys[k + 1]) / (xs[k + 1] - xs[k]) for k in (n - 1, n))
        if after > max(0, _LEAST_BEND * before):
            span = math.hypot(xs[n + 1] - xs[n - 1], ys[n + 1] - ys[n - 1])
            bends.append(((math.atan(after) - math.atan(before)) / span, xs[n]))
    if not bends:
        message = "There is no preconsolidation pressure, because the curve has no downward bend."
        raise NoResult("no_bend", message)
    return curve.point_at(max(bends)[1])


def _on_curve(curve: SmoothCurve, stress: Fraction) -> Point:
    position = Scale.LOG.position(stress)
    if not curve.xs[0] <= position <= curve.xs[-1]:
        raise NoResult("beyond_the_readings", "A point was moved beyond the ends of the curve.")
    return stress, settled(curve.at(position))


def _meeting(line: Line, virgin: Line) -> Point:
    point = virgin.meets(line, virgin.start[0], virgin.end[0])
    if point is None:
        message = "The construction meets the virgin line outside the stresses that were applied."
        raise NoResult("lines_do_not_meet", message)
    return point


def _finish(result: Preconsolidation, line: Line, virgin: Line) -> Fraction:
    result.marks["pressure"] = point = _meeting(line, virgin)
    result.pressure = point[0]
    return point[0]
