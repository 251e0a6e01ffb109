"""Finds the failure on a curve of stress against strain or travel, and names the rule for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from operator import itemgetter

from labtests.mechanics.findings import Finding

from .constructions import Construction, Moved, NoResult
from .curves import Point, interpolated
from .series_checks import going_forwards, noise, out_of_line_findings, still_rises

LEAST_READINGS = 3


class Rule(StrEnum):
    """A Rule says what gave the failure."""

    PEAK = "peak"
    LIMIT = "limit"  # the standard's greatest strain or travel
    LAST_READING = "last_reading"
    BY_HAND = "by_hand"


@dataclass(kw_only=True)
class Loading(Construction):
    """A Loading is a construction on the curve of a specimen that is loaded until it fails."""

    rule: Rule | None = None

    def fail_at(
        self, name: str, moved: Moved, curve: Sequence[Point], limit: Fraction | None
    ) -> Point:
        """Place a handle at the curve's failure, or at the point that an engineer has chosen."""
        if name in moved:
            self.is_by_hand = True
            point, rule = on_curve(self.points, moved[name]), Rule.BY_HAND
        else:
            point, rule = highest(curve, limit)
        self.handles[name] = point
        if point[1] <= 0:
            raise NoResult("no_load", "The specimen carries no load at the point of failure.")
        self.rule = rule
        if (limit is None or curve[-1][0] < limit) and still_rises(curve):
            message = "The readings stop while the stress still rises, so the peak may be higher."
            self.warn("still_rising", message, point[1])
        return point


def checked_forces(rows: Sequence[Point], name: str) -> tuple[list[Point], list[Finding]]:
    """Return the usable rows of (displacement, force), and the queries about them.

    `name` is the displacement's name in messages.
    """
    kept, findings = going_forwards(rows, name)
    return kept, [*findings, *out_of_line_findings(rows, "force")]


def require_a_curve(rows: Sequence[Point], name: str) -> None:
    """Raise `NoResult` unless the rows of (displacement, force) show a specimen being loaded."""
    if len(rows) < LEAST_READINGS:
        message = f"A curve needs at least {LEAST_READINGS} readings, but this has {len(rows)}."
        raise NoResult("too_few_readings", message)
    if rows[0][0] == rows[-1][0]:
        raise NoResult("no_movement", f"The {name} does not increase from its first reading.")
    forces = [float(force) for _, force in rows]
    if max(forces) <= 0 or max(forces) == min(forces):
        raise NoResult("no_load", "The force does not rise, so there is no curve to read.")
    if max(forces) <= noise(forces):
        raise NoResult("only_noise", "The force is no larger than the scatter of its readings.")


def highest(curve: Sequence[Point], limit: Fraction | None) -> tuple[Point, Rule]:
    """Return the highest point up to the limit, or the earliest of equal ones, with its rule.

    The curve is interpolated at the limit, because many soils gain strength right up to it, and a
    reading seldom falls on it.
    """
    within = list(curve)
    if limit is not None and limit < curve[-1][0]:
        at_limit = interpolated(curve, limit)
        if at_limit is None:
            message = "The readings begin beyond the limit at which failure is taken."
            raise NoResult("beyond_the_limit", message)
        within = [*(point for point in curve if point[0] <= limit), (limit, at_limit)]
    point = max(within, key=itemgetter(1))
    if point[0] == limit:
        return point, Rule.LIMIT
    return point, Rule.LAST_READING if point is curve[-1] else Rule.PEAK


def on_curve(curve: Sequence[Point], point: Point) -> Point:
    """Return the point of the curve at that point's x, so that a strength is always a measured one.

    Where several readings share that x, return the nearest of them.
    """
    x, y = point
    between = interpolated(curve, x)
    if between is None:
        raise NoResult("beyond_the_readings", "A point was moved beyond the ends of the curve.")
    there = (each for each in curve if each[0] == x)
    return min(there, key=lambda each: abs(each[1] - y), default=(x, between))
