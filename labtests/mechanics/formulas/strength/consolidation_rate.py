"""Finds the coefficient of consolidation, cv, from one oedometer stage.

A row is (time since the load changed, compression). The stage's movement is measured from the first
row, which should be at time zero, and it is negative if the specimen swells.

Both constructions are drawn by eye in the standards. The rules that propose them here come within
a few percent on Terzaghi's own curve. On sparse real readings, another fair choice of points can
halve or double cv, so an engineer must be able to see them and move them.
"""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.measurement.numbers import settled

from .constructions import UNMOVED, Construction, Moved, NoResult, require_positive
from .curves import Line, Point, Scale, SmoothCurve, fitted
from .series_checks import JITTER, going_forwards, noise, out_of_line_findings

T50, T90 = Fraction("0.197"), Fraction("0.848")  # Terzaghi's time factors
LEAST_READINGS = 5  # after time zero

_ZERO = Fraction(0)
_M2_PER_YEAR = Fraction("365.25") * 24 * 60 / 10**6  # in one mm² a minute
_LEAST_MOVEMENT = 0.005  # mm
_TAYLOR = Fraction("1.15")
_STRAIGHT_UNTIL = Fraction("0.5")  # of t90; the theory's curve has left its line by 3 % there
_CHORD, _CHORD_STEP, _FINAL_CYCLES = 0.3, 0.01, 0.7  # in cycles of log time
_QUADRUPLE = Scale.LOG.position(Fraction(4))


@dataclass(kw_only=True)
class Rate(Construction):
    """A Rate is a construction on the curve of compression against time."""

    time: Fraction | None = None  # t90 by root time, or t50 by log time
    cv: Fraction | None = None  # in m² a year


@dataclass(frozen=True)
class _Stage:
    curve: SmoothCurve
    start: float  # the first compression
    movement: float

    def share(self, compression: Fraction | float) -> float:
        """Return how much of the stage's movement has happened at that compression."""
        return (float(compression) - self.start) / self.movement

    def steepness(self, line: Line) -> float:
        """Return the line's slope, as positive in the direction in which the specimen moved."""
        return float(line.slope) / self.movement


def root_time(rows: Sequence[Point], drainage_path: Fraction, moved: Moved = UNMOVED) -> Rate:
    """Return cv by Taylor's (1948) construction, on the square root of time.

    The `early` line follows the straight start of the curve, back to the corrected zero, `d0`. The
    `flatter` line leaves there with √t 1.15 times as large, and cuts the curve at `d90`. The
    handles are `early_start` and `early_end`.
    """
    result = Rate(scale=Scale.ROOT)
    with result.attempt():
        stage = _draw_curve(result, rows, drainage_path)
        early = result.line("early", moved, lambda: _early_line(result.points, stage))
        if stage.steepness(early) <= 0:
            raise NoResult("no_straight_start", "The early line does not follow the movement.")
        result.marks["d0"] = zero = (_ZERO, settled(early.at(_ZERO)))
        flatter = Line(zero, (early.end[0] * _TAYLOR**2, early.end[1]), Scale.ROOT)
        result.lines |= {"early": early.between(_ZERO, early.end[0]), "flatter": flatter}
        last = result.points[-1]
        if stage.share(flatter.at(last[0])) < 1:
            raise NoResult("not_finished", "The readings stop before 90 % of the consolidation.")
        cut = stage.curve.crossing(flatter)
        if cut is None:
            raise NoResult("lines_do_not_meet", "The flatter line does not cut the curve.")
        result.marks["d90"] = cut
        result.lines["early"] = early.between(_ZERO, max(cut[0], early.end[0]))
        result.lines["flatter"] = flatter.between(_ZERO, cut[0] * _TAYLOR**2)
        if not result.is_by_hand and (
            early.end[0] > _STRAIGHT_UNTIL * cut[0] or abs(stage.share(zero[1])) > 0.5
        ):
            message = "The curve has no straight start against root time to give cv."
            raise NoResult("no_straight_start", message)
        result.time, result.cv = cut[0], _cv(T90, drainage_path, cut[0])
    return result


def log_time(rows: Sequence[Point], drainage_path: Fraction, moved: Moved = UNMOVED) -> Rate:
    """Return cv by the construction of Casagrande and Fadum (1940), on the logarithm of time.

    The `steep` tangent meets the `final` line at `d100`, and `d50` is halfway from the corrected
    zero to there. The handles are `d0`, which moves up and down, and each line's start and end.
    """
    result = Rate(scale=Scale.LOG)
    with result.attempt():
        stage = _draw_curve(result, rows, drainage_path)
        first, last = result.points[0][0], result.points[-1][0]
        steep = result.line("steep", moved, lambda: _steepest_chord(stage))
        final = result.line("final", moved, lambda: _final_line(result.points))
        _, d0 = result.handle("d0", moved, lambda: (first, _corrected_zero(stage)))
        result.lines["d0"] = Line((first, d0), (last, d0), Scale.LOG)
        end = steep.meets(final, first, last)
        is_proposed = not {"final_start", "final_end"} & moved.keys()
        if is_proposed and (
            end is None
            or end[0] > final.start[0]
            or stage.steepness(final) > stage.steepness(steep) / 2
        ):
            message = "The curve does not level out against log time, so it gives no cv."
            raise NoResult("not_finished", message)
        if end is None or stage.share(end[1]) <= stage.share(d0):
            message = "The two lines do not meet within the readings, beyond the corrected zero."
            raise NoResult("lines_do_not_meet", message)
        result.marks["d100"] = end
        for name, line in (("steep", steep), ("final", final)):
            result.lines[name] = line.between(min(line.start[0], end[0]), max(line.end[0], end[0]))
        d50 = (d0 + end[1]) / 2
        half = stage.curve.crossing(Line((first, d50), (last, d50), Scale.LOG))
        if half is None or half[0] > end[0]:
            message = "The curve does not pass through half of its consolidation before the end."
            raise NoResult("no_halfway", message)
        result.marks["d50"] = half
        result.lines["d50"] = Line((first, d50), (half[0], d50), Scale.LOG)
        result.time, result.cv = half[0], _cv(T50, drainage_path, half[0])
        if is_proposed and final.start[0] < 2 * end[0]:  # the theory is still curving until then
            message = "The stage ended soon after it levelled out, so cv by log time may be high."
            result.warn(
                "short_tail", message, result.cv, advice="Check the final line on the chart."
            )
    return result


def _cv(time_factor: Fraction, drainage_path: Fraction, time: Fraction) -> Fraction:
    return time_factor * drainage_path**2 / time * _M2_PER_YEAR


def _draw_curve(result: Rate, rows: Sequence[Point], drainage_path: Fraction) -> _Stage:
    """Check the rows, draw them with their curve, and return the stage if it has moved enough.

    The row at time zero is not on the curve, because the specimen and the frame both give at once
    when the load goes on.
    """
    require_positive(drainage_path=drainage_path)
    kept, result.findings = going_forwards(rows, "time", "min", _ZERO)
    result.findings += out_of_line_findings(
        [(time, compression - rows[0][1]) for time, compression in rows], "compression", JITTER
    )
    result.points = [row for row in kept if result.scale.shows(row[0])]
    curve = SmoothCurve((row for row in kept if row[0] > 0), result.scale)
    if len(curve.xs) < LEAST_READINGS:
        message = (
            f"cv needs at least {LEAST_READINGS} readings after time zero, but this stage has "
            f"{len(curve.xs)}."
        )
        raise NoResult("too_few_readings", message)
    result.curve = curve.drawn()
    start = float(kept[0][1])
    stage = _Stage(curve, start, curve.ys[-1] - start)
    if abs(stage.movement) < _LEAST_MOVEMENT:
        raise NoResult("no_movement", "The specimen hardly moved in this stage, so there is no cv.")
    if abs(stage.movement) <= noise(curve.ys):
        raise NoResult("only_noise", "The movement is no larger than the scatter of its readings.")
    return stage


def _early_line(points: Sequence[Point], stage: _Stage) -> Line:
    """Return a fit to the readings from 10 to 50 % of the movement, or else to the first two.

    The theory is straight to about 60 %, and the very first readings are upset by the loading.
    """
    timed = [point for point in points if point[0] > 0]
    first = next((n for n, (_, y) in enumerate(timed) if stage.share(y) >= 0.1), 0)
    last = next((n for n, (_, y) in enumerate(timed) if stage.share(y) > 0.5), 0)
    second = next(n for n, (time, _) in enumerate(timed) if time > timed[0][0])
    line = fitted(timed[first:last], Scale.ROOT) or fitted(timed[: second + 1], Scale.ROOT)
    if line is None:
        raise NoResult("no_straight_start", "The first readings are too close to draw a line.")
    return line


def _steepest_chord(stage: _Stage) -> Line:
    """Return the steepest chord that is 0.3 cycle wide. A true tangent would follow the noise."""
    curve = stage.curve
    steps = int((curve.xs[-1] - curve.xs[0] - _CHORD) / _CHORD_STEP)
    if steps <= 0:
        raise NoResult("too_few_readings", "The readings span too short a time to give cv.")
    start = max(
        (curve.xs[0] + n * _CHORD_STEP for n in range(steps + 1)),
        key=lambda x: (curve.at(x + _CHORD) - curve.at(x)) / stage.movement,
    )
    return Line(curve.point_at(start), curve.point_at(start + _CHORD), Scale.LOG)


def _final_line(points: Sequence[Point]) -> Line:
    """Return a fit to the last 0.7 cycle, or to the last two readings if that has only one."""
    last = points[-1][0]
    before = next(time for time, _ in reversed(points) if time < last)
    start = min(before, last * Scale.LOG.x_at(-_FINAL_CYCLES))
    line = fitted([point for point in points if point[0] >= start], Scale.LOG)
    if line is None:
        raise NoResult("not_finished", "The last readings are too close to draw a line.")
    return line


def _corrected_zero(stage: _Stage) -> Fraction:
    """Return the median of 2·d(t) − d(4t), over the readings for which d(4t) is within half.

    The curve starts as a parabola, so it moves as far from 0 to t as it does from t to 4t.
    """
    curve, zeros = stage.curve, []
    for position, compression in zip(curve.xs, curve.ys, strict=True):
        later = position + _QUADRUPLE
        if later > curve.xs[-1] or stage.share(then := curve.at(later)) > 0.5:
            break
        zeros.append(2 * compression - then)
    if not zeros:
        message = "Too much of the movement came before the early readings to find its start."
        raise NoResult("no_corrected_zero", message)
    return settled(statistics.median(zeros))
