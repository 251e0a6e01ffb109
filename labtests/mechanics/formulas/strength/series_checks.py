"""Queries a series of readings for slips. A row is (displacement or time, reading).

No standard gives these rules. They are set so that a brittle peak, a steep start and a logger's
noise pass, but a slipped digit does not. Functions count rows from 0, and messages from 1.
"""

import statistics
from collections.abc import Iterator, Sequence
from fractions import Fraction

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.measurement.numbers import trimmed

from .curves import Point, fitted, last_part

JITTER = Fraction("0.02")  # mm: a gauge may waver by two divisions without the specimen moving

_LEAST_FOR_NOISE = 10  # rows
_LEAST_FOR_THE_LAST = 5  # rows
_OUT_OF_LINE = 0.05  # of the largest reading
_LEVEL = 0.005  # of the highest stress
_ROWS_NAMED = 5


def noise(values: Sequence[float]) -> float:
    """Return the most that noise alone moves a reading, or zero if there are too few to tell.

    In random noise, the median reading lies 0.3 standard deviations beyond both of its neighbours,
    so twenty times that is about six deviations. A smooth curve has none, however much it bends.
    """
    if len(values) < _LEAST_FOR_NOISE:
        return 0
    return 20 * statistics.median(map(abs, _overshoots(values)))


def _overshoots(values: Sequence[float]) -> list[float]:
    """Return how far each inner value lies above (+) or below (−) both of its neighbours."""
    return [
        value - min(max(value, min(before, after)), max(before, after))
        for before, value, after in zip(values, values[1:], values[2:], strict=False)
    ]


def out_of_line(rows: Sequence[Point], least: Fraction = Fraction(0)) -> list[int]:
    """Return the rows whose readings stand apart from both neighbours, by more than `least`.

    The gap must exceed the noise, a twentieth of the largest reading, and 1.5 times the step by
    which the series was already heading that way. The last condition lets a true peak pass, and
    with it any slip that is small enough to look like one.
    """
    values = [float(y) for _, y in rows]
    if len(values) < 3:
        return []
    floor = max(noise(values), _OUT_OF_LINE * max(map(abs, values)), float(least))
    found = []
    for n, overshoot in enumerate(_overshoots(values), start=1):
        if abs(overshoot) <= floor:
            continue
        steps = [values[n - 1] - values[n - 2] if n > 1 else values[2] - values[0]]
        steps += [values[n + 1] - values[n + 2]] if n + 2 < len(values) else []
        is_led_up_to = any(1.5 * step / overshoot >= 1 for step in steps)
        # A slip makes its neighbours look odd too, but less so than itself.
        is_the_oddest = _kink(values, n) >= max(_kink(values, n - 1), _kink(values, n + 1))
        if is_the_oddest and not is_led_up_to:
            found.append(n)
    if len(rows) - 2 not in found and _last_leaps(rows, values, floor):
        found.append(len(rows) - 1)
    return found


def _kink(values: Sequence[float], n: int) -> float:
    return abs(2 * values[n] - values[n - 1] - values[n + 1]) if 0 < n < len(values) - 1 else 0


def _last_leaps(rows: Sequence[Point], values: Sequence[float], floor: float) -> bool:
    """Return whether the last reading grows by more than all the others did together.

    It has only one neighbour, but a slip there would be taken for the peak. A sudden fall passes,
    because specimens do break.
    """
    if len(rows) < _LEAST_FOR_THE_LAST or rows[-2][0] <= rows[0][0]:
        return False
    longer = max(1.0, float((rows[-1][0] - rows[-2][0]) / (rows[-2][0] - rows[0][0])))
    so_far = max(values[:-1]) - min(values[:-1])
    return abs(values[-1]) - abs(values[-2]) > max(floor, so_far * longer)


def out_of_line_findings(
    rows: Sequence[Point], name: str, least: Fraction = Fraction(0)
) -> Iterator[Finding]:
    """Yield one warning for all the rows that are out of line. `name` is what was read."""
    if found := out_of_line(rows, least):
        yield Finding(
            Level.WARNING,
            "out_of_line",
            f"The {name} in {_rows(found)} is out of line with the readings beside it.",
            advice="Check the reading against the bench sheet.",
            about=name,
            figures=(Fraction(len(found)), *(rows[n][1] for n in found[:_ROWS_NAMED])),
        )


def going_forwards(
    rows: Sequence[Point], name: str, unit: str = "mm", jitter: Fraction = JITTER
) -> tuple[list[Point], list[Finding]]:
    """Return the rows that never go backwards, and a warning if any had to be left out.

    A row within `jitter` of the furthest so far counts as standing still there. Rows are never
    sorted, because that would mix the unloading at the end of a logger's file into the curve.
    """
    kept: list[Point] = []
    behind = []
    for n, row in enumerate(rows):
        if not kept or row[0] >= kept[-1][0]:
            kept.append(row)
        elif kept[-1][0] - row[0] <= jitter:
            kept.append((kept[-1][0], row[1]))
        else:
            behind.append(n)
    if not behind:
        return kept, []
    furthest, then = kept[behind[0] - 1][0], rows[behind[0]][0]
    message = (
        f"The {name} goes backwards in row {behind[0] + 1}, from {trimmed(furthest)} to "
        f"{trimmed(then)} {unit}. The result leaves out {_rows(behind)}."
    )
    advice = "Check that row and the one before it."
    figures = (furthest, then, Fraction(len(behind)))
    return kept, [
        Finding(
            Level.WARNING, "goes_backwards", message, advice=advice, about=name, figures=figures
        )
    ]


def still_rises(curve: Sequence[Point]) -> bool:
    """Return whether the stress is still rising at the end of a curve, which is in order of x.

    It is if a line through the last tenth gains over 0.5 %, and the last reading has not fallen
    from the highest. The last two readings alone would only show a logger's noise.
    """
    line = fitted(last_part(curve, Fraction(1, 10))) if curve else None
    if line is None:
        return False
    values = [float(y) for _, y in curve]
    level = _LEVEL * abs(max(values))
    has_fallen = max(values) - values[-1] > max(level, noise(values))
    return line.end[1] - line.start[1] > level and not has_fallen


def _rows(rows: Sequence[int]) -> str:
    names = [str(n + 1) for n in rows[:_ROWS_NAMED]]
    if len(rows) > _ROWS_NAMED:
        names.append(f"{len(rows) - _ROWS_NAMED:,} more")
    return f"{'row' if len(rows) == 1 else 'rows'} {listed(names)}"
