"""One stored test, put through its method."""

import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from django.utils import timezone

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.measured import Measured, Source
from labtests.mechanics.units import Amount, Kind
from labtests.mechanics.water_content import oven_findings
from labtests.methods import method_of
from labtests.methods.base import Cell, Method, Options, Outcome, Row
from labtests.methods.conditions import Conditions
from labtests.models import Stage, Status, Test, User
from labtests.selectors.readings import Slot, StoredRow, StoredTest

from .slips import Amounts, Mend, doubt_odd_digits, is_slip, likely_mends

TARE_DRIFT = Fraction("0.05")  # g, or 0.1 % of a heavy container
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
        return cls(**vars(finding), test_id=test.pk if test else None, row=row, place=place)

    @property
    def key(self) -> str:
        """Names it by what it says, so that an answer holds for those figures and no others."""
        return f"{self.code}-{zlib.crc32(self.placed(self.message).encode()):08x}"

    def placed(self, text: str) -> str:
        return f"{self.place}: {text}" if self.place else text

    def __str__(self) -> str:
        return self.placed(self.advised)


@dataclass(frozen=True)
class RowResult:
    stored: StoredRow
    row: Row
    outcome: Outcome
    missing: list[str]
    mends: list[Mend]

    @property
    def number(self) -> int:
        return self.stored.determination.number

    @property
    def findings(self) -> list[Finding]:
        """With the likely mend worded into the first, which is the one that it answers."""
        findings = sorted(
            self.outcome.findings, key=lambda f: (not is_slip(f), f.code != "not_constant_mass")
        )
        if self.mends:
            findings[0] = replace(findings[0], advice=" ".join(m.question for m in self.mends))
        return findings

    @property
    def counts(self) -> bool:
        return _counts(self.stored)


def _counts(row: StoredRow) -> bool:
    return bool(row.filled) and not row.determination.excluded_because


@dataclass(frozen=True)
class TestResult:
    stored: StoredTest
    method: Method
    options: dict[str, str]
    conditions: Conditions
    rows: list[RowResult]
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
        if self.test.source:
            return []
        if not self.counted_rows:
            return [f"{self.method.title} has no readings that count yet."]
        lacking = {place_of(self.method, row.number): row.missing for row in self.counted_rows}
        if not any(lacking.values()):
            lacking = {self.method.title: self.whole.missing}
        return [f"{place} needs {listed(what)}." for place, what in lacking.items() if what]

    @property
    def stage(self) -> str:
        if not self.stored.readings:
            return Stage.SCHEDULED
        return Stage.STARTED if self.missing or self.has_error else Stage.COMPLETE

    @property
    def progress(self) -> str:
        return self.stage if self.test.status == Status.TESTING else self.test.status

    @property
    def testers(self) -> list[User]:
        return list(dict.fromkeys(reading.taken_by for reading in self.stored.readings))

    @property
    def dates(self) -> list[date]:
        """When readings were first taken: a later correction is no day of testing."""
        rows = self.stored.rows.values()
        first = (row.versions(slot)[0] for row in rows for slot in row.filled)
        return sorted({timezone.localdate(reading.taken_at) for reading in first})


def place_of(method: Method, number: int) -> str:
    return f"{method.title}, {method.noun.lower()} {number}"


def evaluate_test(stored: StoredTest, conditions: Conditions) -> TestResult:
    test, method = stored.test, method_of(stored.test)
    options = method.chosen(test.options)
    if test.balance_uncertainty:
        conditions = replace(conditions, weighing_uncertainty=test.balance_uncertainty)
    lead = min((n for n, row in stored.rows.items() if _counts(row)), default=1)
    rows = [
        _evaluate_row(stored, number, method, options, conditions, leads=number <= lead)
        for number in sorted(stored.rows)
    ]

    counted = [row for row in rows if row.counts]
    findings = [
        TestFinding.at(finding, test, place_of(method, row.number), row.number)
        for row in counted
        for finding in row.findings
    ]
    # A mean that quietly left out a faulty repeat would look like a result.
    faulty = any(row.outcome.has_error for row in counted)
    whole = (
        Outcome() if faulty else method.combine([r.outcome for r in counted], options, conditions)
    )
    whole.findings += _equipment_findings(test, method.cells(options), whole, conditions)
    findings += [TestFinding.at(finding, test, method.title) for finding in whole.findings]
    return TestResult(stored, method, options, conditions, rows, whole, findings)


def _evaluate_row(
    test: StoredTest,
    number: int,
    method: Method,
    options: Options,
    conditions: Conditions,
    *,
    leads: bool,
) -> RowResult:
    stored, cells = test.rows[number], method.cells(options)
    once = {cell.name for cell in cells if cell.once and number > 1}
    first = test.rows[1].amounts if once and 1 in test.rows else {}
    shared = {slot: amount for slot, amount in first.items() if slot[0] in once}

    def evaluate(amounts: Amounts, row: Row | None = None) -> Outcome:
        row = row or measured_row({**shared, **amounts}, cells, conditions)
        outcome = method.evaluate(row, options, conditions)
        if not leads:  # what is wrong with the shared cells is said on the first row that counts
            outcome.findings = [f for f in outcome.findings if not (f.cells and once >= {*f.cells})]
        doubt_odd_digits(amounts, outcome)
        return outcome

    amounts = stored.amounts
    row = measured_row(shared | amounts, cells, conditions, key=stored.determination.pk)
    outcome = evaluate(amounts, row)
    filled_in = {name for (name, _), reading in stored.current.items() if reading.from_register}
    mends = (
        []
        if test.test.source
        else likely_mends(amounts, outcome, [c for c in cells if c.name not in filled_in], evaluate)
    )
    outcome.findings += _drifted(amounts, stored.determination.registered)
    missing = [cell.label.lower() for cell in cells if cell.required and cell.name not in row]
    return RowResult(stored, row, outcome, missing + outcome.missing, mends)


def _drifted(amounts: Amounts, registered: Mapping[str, str]) -> Iterator[Finding]:
    for cell, text in registered.items():
        typed, listed_tare = amounts.get((cell, 1)), Amount.from_stored(text)
        if typed and typed.unit.kind is Kind.MASS:
            drift = abs(typed.to("g") - listed_tare.to("g"))
            if drift > max(TARE_DRIFT, listed_tare.to("g") / 1000):
                message = f"The container weighs {typed} here and {listed_tare} in the register."
                yield Finding(Level.NOTE, "tare_drift", message)


def _equipment_findings(
    test: Test, cells: Iterable[Cell], whole: Outcome, conditions: Conditions
) -> Iterator[Finding]:
    for kind, message in sorted(test.overdue.items()):
        yield Finding(Level.WARNING, f"{kind}_overdue", message)
    if test.oven_temperature and any(cell.name == "dry" for cell in cells):
        temperature = test.oven_temperature.base
        w = whole.values["w"].value if "w" in whole.values else None
        yield from oven_findings(temperature, bool(conditions.organic), w, conditions.standard)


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
            uncertainty = cell.uncertainty or float(
                _uncertainty(amount.unit.kind, value, conditions)
            )
            readings.setdefault(name, {})[position] = Measured.of(value, uncertainty, source)
    return Row(readings, {name: amount for (name, at), amount in amounts.items() if at == 1})


def _uncertainty(kind: Kind, value: Fraction, conditions: Conditions) -> Fraction | int:
    match kind:
        case Kind.MASS if value:  # a tare of zero is no weighing
            return conditions.weighing_uncertainty.to("g")
        case Kind.LENGTH:
            return conditions.length_uncertainty.to("cm")
        case Kind.VOLUME:
            return conditions.volume_uncertainty.base * value
    return 0
