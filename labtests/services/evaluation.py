"""One stored test, put through its method."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from django.utils import timezone

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.measured import Measured, Source
from labtests.mechanics.units import Amount, Kind
from labtests.models import Status, Test, User
from labtests.selectors.tests import Slot, StoredRow, StoredTest

from .conditions import Conditions
from .methods import METHODS
from .methods.base import Cell, Method, Outcome, Row

_BENCH_UNITS = {Kind.MASS: "g", Kind.LENGTH: "cm", Kind.VOLUME: "cm³"}


@dataclass(frozen=True)
class TestFinding(Finding):
    """A finding, and where it arose."""

    test_id: int | None = None
    row: int | None = None
    place: str = ""

    @classmethod
    def at(
        cls, finding: Finding, test: Test | None, place: str = "", row: int | None = None
    ) -> "TestFinding":
        level, code, message, cells = finding.level, finding.code, finding.message, finding.cells
        return cls(level, code, message, cells, test.pk if test else None, row, place)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


@dataclass(frozen=True)
class RowResult:
    stored: StoredRow
    row: Row
    outcome: Outcome
    missing: list[Cell]

    @property
    def number(self) -> int:
        return self.stored.determination.number

    @property
    def counts(self) -> bool:
        return bool(self.stored.filled) and not self.stored.determination.excluded_because


@dataclass(frozen=True)
class TestResult:
    stored: StoredTest
    method: Method
    options: dict[str, str]
    conditions: Conditions
    rows: list[RowResult]
    values: dict[str, Measured]
    findings: list[TestFinding]

    @property
    def test(self) -> Test:
        return self.stored.test

    @property
    def cells(self) -> tuple[Cell, ...]:
        return self.method.cells(self.options)

    @property
    def counted_rows(self) -> list[RowResult]:
        return [row for row in self.rows if row.counts]

    @property
    def has_error(self) -> bool:
        return any(finding.level is Level.ERROR for finding in self.findings)

    @property
    def missing(self) -> list[str]:
        """What is still to be measured, in sentences."""
        if not self.counted_rows:
            return [f"{self.method.title} has no readings that count yet."]
        return [
            f"{place_of(self.method, row.number)} needs "
            f"{listed(cell.label.lower() for cell in row.missing)}."
            for row in self.counted_rows
            if row.missing
        ]

    @property
    def progress(self) -> str:
        if self.test.status != Status.TESTING:
            return self.test.status
        if not self.stored.readings:
            return "scheduled"
        return "in progress" if self.missing or self.has_error else "complete"

    @property
    def testers(self) -> list[User]:
        return list(dict.fromkeys(reading.taken_by for reading in self.stored.readings))

    @property
    def dates(self) -> list[date]:
        return sorted({timezone.localdate(reading.taken_at) for reading in self.stored.readings})


def place_of(method: Method, number: int) -> str:
    return f"{method.title}, {method.noun.lower()} {number}"


def evaluate_test(stored: StoredTest, conditions: Conditions) -> TestResult:
    test, method = stored.test, METHODS[stored.test.method]
    options = method.chosen(test.options)
    cells = method.cells(options)
    rows = []
    for number, stored_row in sorted(stored.rows.items()):
        amounts = {slot: r.amount for slot, r in stored_row.current.items() if r.amount}
        row = measured_row(amounts, cells, conditions, key=(test.pk, number))
        missing = [cell for cell in cells if cell.required and cell.name not in row]
        rows.append(RowResult(stored_row, row, method.evaluate(row, options, conditions), missing))

    counted = [row for row in rows if row.counts]
    findings = [
        TestFinding.at(finding, test, place_of(method, row.number), row.number)
        for row in counted
        for finding in row.outcome.findings
    ]
    # A mean that quietly left out a faulty repeat would look like a result.
    faulty = any(row.outcome.has_error for row in counted)
    whole = (
        Outcome() if faulty else method.combine([r.outcome for r in counted], options, conditions)
    )
    findings += [TestFinding.at(finding, test, method.title) for finding in whole.findings]
    return TestResult(stored, method, options, conditions, rows, whole.values, findings)


def measured_row(
    amounts: Mapping[Slot, Amount],
    cells: Iterable[Cell],
    conditions: Conditions,
    key: object = None,
) -> Row:
    """Repeats of one cell share their uncertainty: one instrument made them all."""
    by_name = {cell.name: cell for cell in cells}
    readings: dict[str, dict[int, Measured]] = {}
    for (name, position), amount in amounts.items():
        if cell := by_name.get(name):
            unit = _BENCH_UNITS.get(amount.unit.kind)
            value = amount.to(unit) if unit else amount.base
            source = Source(cell.source or f"the {cell.label.lower()}", (key, name))
            uncertainty = float(_uncertainty(amount.unit.kind, value, conditions))
            readings.setdefault(name, {})[position] = Measured.of(value, uncertainty, source)
    return Row(readings)


def _uncertainty(kind: Kind, value: Fraction, conditions: Conditions) -> Fraction | int:
    match kind:
        case Kind.MASS if value:  # a tare of zero is no weighing
            return conditions.weighing_uncertainty.to("g")
        case Kind.LENGTH:
            return conditions.length_uncertainty.to("cm")
        case Kind.VOLUME:
            return conditions.volume_uncertainty.base * value
    return 0
