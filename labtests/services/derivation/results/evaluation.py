"""This module puts one stored test through its method."""

import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from fractions import Fraction

from django.utils import timezone
from django.utils.functional import cached_property

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.measurement.uncertainty import Measured, Source
from labtests.mechanics.measurement.units import Amount, Dimension
from labtests.mechanics.quantities import QUANTITIES
from labtests.methods import method_of
from labtests.methods.framework.cells import Cell, Readings, tins_among
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.graphs import OutcomeTable
from labtests.methods.framework.method import Method, Missing, Options, Outcome
from labtests.methods.framework.series import Series
from labtests.models import Stage, Status, Test, User
from labtests.selectors.readings import Slot, StoredDetermination, StoredTest, cell_key
from labtests.selectors.standing import Standing

from .equipment_checks import equipment_findings, unrecorded_equipment
from .missing_readings import missing_from
from .timed_readings import off_time
from .typing_slips import Amounts, Mend, doubt_odd_digits, is_slip, likely_mends

TARE_DRIFT = Fraction("0.05")  # g, or 0.1 % of a heavy container
_BENCH_UNITS = {Dimension.MASS: "g", Dimension.LENGTH: "cm", Dimension.VOLUME: "cm³"}


@dataclass(frozen=True)
class TestFinding(Finding):
    """A TestFinding is a finding together with the place where it arose."""

    test_id: int | None = None
    number: int | None = None  # of the determination
    place: str = ""

    @classmethod
    def at(
        cls, finding: Finding, test: Test | None, place: str = "", number: int | None = None
    ) -> "TestFinding":
        return cls(**vars(finding), test_id=test.pk if test else None, number=number, place=place)

    @property
    def topic(self) -> str:
        """Return a code for what was found and where, whatever its figures."""
        where = f"{self.test_id}.{self.number or 0}" if self.place else "sample"
        return f"{self.code}-{self.about}-{where}"

    @property
    def key(self) -> str:
        """Return the code that a reviewer's answer is filed under. It changes with the figures."""
        figures = (each if isinstance(each, str) else f"{float(each):.9g}" for each in self.figures)
        return f"{self.topic}-{zlib.crc32(' '.join(figures).encode()):08x}"

    def placed(self, text: str) -> str:
        return f"{self.place}: {text}" if self.place else text

    def __str__(self) -> str:
        return self.placed(self.advised)


@dataclass(frozen=True)
class DeterminationResult:
    stored: StoredDetermination
    readings: Readings
    outcome: Outcome
    missing: list[Missing]
    mends: list[Mend]

    @property
    def number(self) -> int:
        return self.stored.record.number

    @property
    def findings(self) -> list[Finding]:
        """Return the findings, slips first. The first also asks about the likely corrections."""
        findings = sorted(
            self.outcome.findings, key=lambda f: (not is_slip(f), f.code != "not_constant_mass")
        )
        if self.mends:
            findings[0] = replace(
                findings[0], advice=" ".join(m.question for m in self.mends).strip()
            )
        return findings

    @property
    def counts(self) -> bool:
        return _counts(self.stored)


def _counts(determination: StoredDetermination) -> bool:
    """Say whether a determination has readings and is not excluded."""
    return bool(determination.filled) and not determination.record.excluded_because


@dataclass(frozen=True)
class TestResult:
    """Holds what one test gives: each determination's outcome, and the outcome of the whole."""

    stored: StoredTest
    method: Method
    options: dict[str, str]
    conditions: Conditions
    determinations: list[DeterminationResult]
    whole: Outcome
    findings: list[TestFinding]

    @property
    def values(self) -> dict[str, Measured]:
        return self.whole.values

    @property
    def words(self) -> dict[str, str]:
        return self.whole.words

    @property
    def points(self) -> list[tuple[Fraction, Fraction]]:
        return self.whole.points

    @property
    def has_result(self) -> bool:
        return bool(self.values or self.words or self.points)

    @property
    def test(self) -> Test:
        return self.stored.test

    @property
    def standing(self) -> Standing:
        return self.stored.standing

    @cached_property
    def cells(self) -> tuple[Cell, ...]:
        return self.method.cells(self.options)

    @cached_property
    def counted(self) -> list[DeterminationResult]:
        return [determination for determination in self.determinations if determination.counts]

    @property
    def tables(self) -> list[OutcomeTable]:
        """Return the outcome's tables, or else one of the method's `point_columns`."""
        if not (names := self.method.point_columns):
            return self.whole.tables
        found = {each.number: each.outcome.values for each in self.counted if each.outcome.points}
        shared = [name for name in names if all(name in values for values in found.values())]
        rows = {
            number: {name: values[name].value for name in shared}
            for number, values in found.items()
        }
        ordered = sorted(rows.items(), key=lambda each: list(each[1].values()))
        return [OutcomeTable(self.method.noun, [QUANTITIES[n] for n in shared], dict(ordered))]

    @property
    def assumed(self) -> set[str]:
        return self.whole.assumed

    @property
    def has_error(self) -> bool:
        return any(finding.level is Level.ERROR for finding in self.findings)

    @property
    def missing(self) -> list[Missing]:
        """Return what must still be entered before the test can be submitted."""
        if self.test.source:
            return []
        if self.counted:
            of_determinations = [one for each in self.counted for one in each.missing]
            return of_determinations or self.whole.missing
        if any(each.stored.filled for each in self.determinations):
            noun = self.method.noun.lower()
            return [Missing(f"Every {noun} is excluded. Include one again, or add another.")]
        first = next(cell for cell in self.cells if cell.required or cell is self.cells[-1])
        return [Missing("No readings have been entered yet.", cell_key(1, first.name))]

    @property
    def awaited(self) -> list[Missing]:
        """Return what the test may be submitted without, but cannot be approved without."""
        return self.whole.awaits

    @property
    def reference(self) -> str:
        """Return the published method that the calculation follows, as the laboratory cites it."""
        return self.method.reference(self.options, self.conditions)

    @property
    def stage(self) -> str:
        if not self.stored.readings:
            return Stage.SCHEDULED
        is_unfinished = self.missing or self.has_error or self.is_running
        return Stage.STARTED if is_unfinished else Stage.COMPLETE

    @property
    def is_running(self) -> bool:
        """Say whether the test is read against a clock and has not been ended."""
        is_open = self.test.status == Status.TESTING
        return bool(self.method.timing) and is_open and not self.test.is_ended

    @property
    def progress(self) -> str:
        """Return a code for how far the test has got: its stage, or else its status."""
        if self.is_running and self.test.started_at:
            return "running"
        return self.stage if self.test.status == Status.TESTING else self.test.status

    @property
    def testers(self) -> list[User]:
        """Return the people who took the readings. Imported readings may name nobody."""
        people = dict.fromkeys(reading.taken_by for reading in self.stored.readings)
        return [each for each in people if each.origin != User.Origin.COMMAND]

    @property
    def lacks_a_tester(self) -> bool:
        return any(each.taken_by.origin == User.Origin.COMMAND for each in self.stored.readings)

    @property
    def transcribers(self) -> list[User]:
        typists = (reading.transcribed_by for reading in self.stored.readings)
        return [each for each in dict.fromkeys(typists) if each]

    @property
    def times(self) -> set[datetime]:
        """Return when the readings were first taken. A later correction is not testing."""
        determinations = self.stored.determinations.values()
        return {each.versions(slot)[0].taken_at for each in determinations for slot in each.filled}

    @property
    def dates(self) -> list[date]:
        return sorted({timezone.localdate(each) for each in self.times})


def place_of(method: Method, number: int) -> str:
    return f"{method.title}, {method.noun.lower()} {number}"


def evaluate_test(stored: StoredTest, conditions: Conditions) -> TestResult:
    """Return a test's result, by evaluating each determination and combining those that count.

    A determination counts if it has readings and is not excluded. If one that counts has an error,
    the test has no result. Each finding is given its place, and those about equipment are added.
    """
    test, method = stored.test, method_of(stored.test)
    options = method.chosen(test.options)
    if test.override or test.oven_temperature:
        conditions = replace(
            conditions, override=test.override, oven_temperature=test.oven_temperature
        )
    if test.balance_uncertainty:
        conditions = replace(conditions, weighing_uncertainty=test.balance_uncertainty)
    lead = min(
        (n for n, determination in stored.determinations.items() if _counts(determination)),
        default=1,
    )
    determinations = [
        _evaluate_determination(stored, number, method, options, conditions, leads=number <= lead)
        for number in sorted(stored.determinations)
    ]
    _drop_mends_that_rest_on_a_slip(determinations, method.cells(options))

    counted = [determination for determination in determinations if determination.counts]
    findings = [
        TestFinding.at(finding, test, place_of(method, determination.number), determination.number)
        for determination in counted
        for finding in determination.findings
    ]
    # A mean that quietly left out a faulty determination would look like a result.
    faulty = any(determination.outcome.has_error for determination in counted)
    whole = (
        Outcome() if faulty else method.combine([r.outcome for r in counted], options, conditions)
    )
    if counted and not test.source:
        whole.findings += unrecorded_equipment(test, method.cells(options), conditions)
    dried = method.cells(options) if method.oven_is_checked else ()
    whole.findings += equipment_findings(test, dried, whole, conditions)
    findings += [TestFinding.at(finding, test, method.title) for finding in whole.findings]
    return TestResult(stored, method, options, conditions, determinations, whole, findings)


def _drop_mends_that_rest_on_a_slip(
    determinations: list[DeterminationResult], cells: tuple[Cell, ...]
) -> None:
    """Suggest nothing for later determinations while a cell that they share may itself be wrong."""
    shared = {cell.name for cell in cells if cell.once}
    for first in determinations[:1]:
        if any(name in shared for mend in first.mends for name, _ in mend.changes):
            for each in determinations[1:]:
                each.mends.clear()


def _evaluate_determination(
    test: StoredTest,
    number: int,
    method: Method,
    options: Options,
    conditions: Conditions,
    *,
    leads: bool,
) -> DeterminationResult:
    """Evaluate one determination together with the cells that it shares with the first.

    It `leads` if no earlier one counts, and then it also answers for those shared cells.
    """
    stored, cells = test.determinations[number], method.cells(options)
    once = {cell.name for cell in cells if cell.once and number > 1}
    first = test.determinations[1].amounts if once and 1 in test.determinations else {}
    shared = {slot: amount for slot, amount in first.items() if slot[0] in once}

    def is_about_shared(finding: Finding) -> bool:
        return once.issuperset(finding.cells or [finding.about])

    def evaluate(amounts: Amounts, readings: Readings | None = None) -> Outcome:
        readings = readings or measured_readings({**shared, **amounts}, cells, conditions)
        outcome = method.evaluate(readings, options, conditions)
        if not leads:  # the leading determination already reports faults in the shared cells
            outcome.findings = [each for each in outcome.findings if not is_about_shared(each)]
        for tin in tins_among(cells):
            doubt_odd_digits(amounts, outcome, tin)
        return outcome

    amounts = stored.amounts
    readings = measured_readings(shared | amounts, cells, conditions, key=stored.record.pk)
    outcome = evaluate(amounts, readings)
    mends = [] if test.test.source else likely_mends(stored, outcome, cells, evaluate)
    if method.timing and (late := off_time(test.test, stored, method.timing, conditions)):
        outcome.findings.insert(0, late[0])
        mends = mends or late[1]
    outcome.findings += _drifted(amounts, stored.record.registered)
    outcome.number = number
    if columns := method.series(options):
        if stored.series and stored.series.series:
            outcome.rows = Series.from_stored(stored.series.series).rows(columns)
        else:
            outcome.lacks(f"{method.title_of(number)} has no series of readings yet.")
    own_cells = [cell for cell in cells if leads or not cell.once]
    missing = missing_from(method.noun, number, own_cells, readings, outcome)
    return DeterminationResult(stored, readings, outcome, missing, mends)


def _drifted(amounts: Amounts, registered: Mapping[str, str]) -> Iterator[Finding]:
    """Yield a note for each container whose typed mass is far from its registered mass."""
    for cell, text in registered.items():
        typed, listed_tare = amounts.get((cell, 1)), Amount.from_stored(text)
        if typed and typed.unit.kind is Dimension.MASS:
            drift = abs(typed.to("g") - listed_tare.to("g"))
            if drift > max(TARE_DRIFT, listed_tare.to("g") / 1000):
                message = f"The container weighs {typed} here, but {listed_tare} in the register."
                yield Finding(Level.NOTE, "tare_drift", message)


def measured_readings(
    amounts: Mapping[Slot, Amount],
    cells: Iterable[Cell],
    conditions: Conditions,
    key: object = None,
) -> Readings:
    """Return the readings in the methods' units, each with its uncertainty.

    The readings of one cell share their uncertainty, because one instrument made them all.
    """
    by_name = {cell.name: cell for cell in cells}
    readings: dict[str, dict[int, Measured]] = {}
    for (name, position), amount in amounts.items():
        if cell := by_name.get(name):
            unit = _BENCH_UNITS.get(amount.unit.kind)
            value = amount.to(unit) if unit else amount.base
            source = Source(cell.source or f"the {cell.label.lower()}", (key, name))
            uncertainty = cell.uncertainty or float(
                _uncertainty(amount.unit.kind, value, conditions)
            )
            readings.setdefault(name, {})[position] = Measured.of(value, uncertainty, source)
    return Readings(readings, {name: amount for (name, at), amount in amounts.items() if at == 1})


def _uncertainty(kind: Dimension, value: Fraction, conditions: Conditions) -> Fraction | int:
    match kind:
        case Dimension.MASS if value:  # a tare of zero is no weighing
            return conditions.weighing_uncertainty.to("g")
        case Dimension.LENGTH:
            return conditions.length_uncertainty.to("cm")
        case Dimension.VOLUME:
            return conditions.volume_uncertainty.base * value
    return 0
