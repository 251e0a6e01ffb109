"""This module works out when each reading of a timed test, such as a hydrometer, is due."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.measurement.numbers import trimmed
from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.methods import METHODS
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import MOST_DETERMINATIONS, Timing
from labtests.models import Reading, Test
from labtests.selectors.readings import StoredDetermination, StoredTest, stored_tests
from labtests.selectors.today import tests_listed_as

from .typing_slips import Mend

# A reading is typed after it is taken, so it may be entered a little late, but hardly early.
_LEAST_LEEWAY = 2  # minutes, or a fifth of the elapsed time
_EARLY_LEEWAY = Fraction(1, 2)  # minutes


@dataclass(frozen=True)
class TimedRow:
    """A TimedRow is one reading of a timed test, whether it has been taken or is still to come."""

    number: int
    elapsed: Amount | None  # as stored, or else the method's next time
    carried: dict[str, Amount]  # by cell, the last that a person typed above it
    is_read: bool
    due_at: datetime | None


def timed_rows(stored: StoredTest, timing: Timing) -> Iterator[TimedRow]:
    """Yield every row that the test could have. A missed one keeps its place among the times."""
    minutes, carried = Fraction(0), dict[str, Amount]()
    method = METHODS[stored.test.method]
    times = [Decimal(each) for each in method.reading_times(method.chosen(stored.test.options))]
    for number in range(1, MOST_DETERMINATIONS + 1):
        filled = stored.determinations[number].filled if number in stored.determinations else {}
        clock = filled.get((timing.clock, 1))
        elapsed = clock.amount if clock else _time_after(minutes, times)
        minutes = elapsed.to("min") if elapsed else minutes
        is_read = (timing.reading, 1) in filled
        yield TimedRow(number, elapsed, dict(carried), is_read, _when(stored.test, elapsed))
        for cell in timing.carried:
            reading = filled.get((cell, 1))
            if reading and reading.amount and not reading.from_register:
                carried[cell] = reading.amount


def _time_after(minutes: Fraction, times: list[Decimal]) -> Amount | None:
    later = (Amount(each, UNITS["min"]) for each in times if each > minutes)
    return next(later, None)


def _when(test: Test, elapsed: Amount | None) -> datetime | None:
    if not (test.started_at and elapsed) or elapsed.to("min") > 10**6:
        return None
    return test.started_at + timedelta(minutes=float(elapsed.to("min")))


def next_row(stored: StoredTest, timing: Timing) -> TimedRow | None:
    """Return the row after the last one that was read."""
    last = max(
        (n for n, each in stored.determinations.items() if (timing.reading, 1) in each.filled),
        default=0,
    )
    return next((row for row in timed_rows(stored, timing) if row.number > last), None)


def readings_due() -> list[tuple[Test, TimedRow]]:
    """Return each running test's next reading, soonest first. Those with no time left lead."""
    tests = list(tests_listed_as("running").select_related("sample__borehole__project"))
    due = [
        (stored.test, next_row(stored, timing))
        for of_sample in stored_tests(test.sample for test in tests).values()
        for stored in of_sample
        if stored.test in tests and (timing := METHODS[stored.test.method].timing)
    ]
    found = [(test, row) for test, row in due if row]
    return sorted(found, key=lambda each: each[1].due_at.timestamp() if each[1].due_at else 0)


def off_time(
    test: Test, stored: StoredDetermination, timing: Timing, conditions: Conditions
) -> tuple[Finding, list[Mend]] | None:
    """Query a reading that took its scheduled time but was entered early, or much later."""
    slot = (timing.clock, 1)
    clock = stored.filled.get(slot)
    if not (test.started_at and clock and clock.amount and clock.from_register):
        return None
    first: Reading = stored.versions((timing.reading, 1))[0]
    planned = clock.amount.to("min")
    actual = Fraction(round((first.taken_at - test.started_at).total_seconds() / 6), 10)
    is_early = actual < planned and conditions.queries_early_readings
    leeway = _EARLY_LEEWAY if is_early else max(_LEAST_LEEWAY, planned / 5)
    if first.transcribed_by_id or abs(actual - planned) <= leeway:
        return None
    when = f"{trimmed(abs(actual))} min {'after' if actual >= 0 else 'before'} the start"
    message = f"This reading was entered {when}, but is recorded as the reading at {clock}."
    finding = Finding(
        Level.WARNING, "off_time", message, (timing.clock,), figures=(actual, planned)
    )
    mends = [Mend("When was it read?", "Read on time", {slot: clock.amount}, f"At {clock}")]
    if actual > 0:
        entered = Amount(Decimal(trimmed(actual)), UNITS["min"])
        mends.append(Mend("", "Read when it was entered", {slot: entered}, f"At {entered}"))
    return finding, mends
