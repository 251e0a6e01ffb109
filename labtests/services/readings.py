"""Recording, correcting and excluding readings."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from labtests.mechanics.findings import Level
from labtests.mechanics.units import Amount
from labtests.models import Change, Determination, Laboratory, Reading, Test, User
from labtests.selectors.tests import StoredRow, StoredTest, stored_tests

from . import history
from .entries import MOST_DETERMINATIONS, Entry, read_cell
from .evaluation import TestResult, place_of
from .guards import Refusal, lock_sample, require_not_void, require_role
from .methods import METHODS
from .results import SampleResults, derive
from .summaries import refresh_summary, store_summaries
from .tests import lock_open_test, require_open


class Conflict(Refusal):
    """Someone else filled or changed the cell after this person last saw it."""

    def __init__(self, entry: Entry, theirs: Reading) -> None:
        did = f"entered {theirs}" if str(theirs) else "cleared this"
        when = timezone.localtime(theirs.taken_at)
        super().__init__(by_field={entry.key: f"{theirs.taken_by} {did} on {when:%d %b at %H:%M}."})
        self.theirs = theirs


class ReasonNeeded(Refusal):
    def __init__(self, entry: Entry, saved: Reading) -> None:
        super().__init__(by_field={entry.key: f"This replaces {saved}, so it needs a reason."})


@transaction.atomic
def record_readings(*, actor: User, test: Test, entries: Sequence[Entry]) -> SampleResults:
    """Save all the entries or none. One whose token is stored already is passed over."""
    require_role(actor)
    sample, laboratory = lock_sample(test.sample_id), Laboratory.current()
    tests = stored_tests([sample])[sample.pk]
    stored = next((each for each in tests if each.test.pk == test.pk), None)
    if stored is None:
        raise Refusal("This test has been taken off the schedule.")

    sheet = _Sheet(actor, stored, laboratory)
    if fresh := [entry for entry in entries if not sheet.holds(entry)]:
        require_not_void(sample)
        require_open(stored.test)
        sheet.enter_all(fresh)
    results = derive(sample, tests, laboratory)
    sheet.refuse_impossible_together(results.of_test(test.pk))
    if sheet.changes:
        Change.objects.bulk_create(sheet.changes)
        store_summaries([results])
    return results


@transaction.atomic
def exclude_determination(*, actor: User, test: Test, number: int, reason: str) -> None:
    """Leave a repeat out of the result. An empty reason brings it back."""
    require_role(actor)
    test, reason = lock_open_test(test), reason.strip()
    determination = test.determinations.filter(number=number).first()
    if determination is None:
        raise Refusal("There is nothing to exclude: it has no readings.")
    if determination.excluded_because != reason:
        determination.excluded_because = reason
        determination.save()
        what, place = (
            "Excluded" if reason else "Included again",
            place_of(METHODS[test.method], number),
        )
        history.change(actor, test.sample, place, what, reason=reason).save()
        refresh_summary(test.sample)


class _Sheet:
    """One person's entries going into one locked test."""

    def __init__(self, actor: User, stored: StoredTest, laboratory: Laboratory) -> None:
        self.actor, self.stored, self.laboratory = actor, stored, laboratory
        self.test = stored.test
        self.method = METHODS[self.test.method]
        self.cells = {c.name: c for c in self.method.cells(self.method.chosen(self.test.options))}
        self.changes: list[Change] = []
        self.entered: dict[int, dict[str, Entry]] = defaultdict(dict)

    def holds(self, entry: Entry) -> bool:
        row = self.stored.rows.get(entry.number)
        if row is None or entry.slot not in row.current:
            return False
        readings = [row.current[entry.slot], *row.replaced.get(entry.slot, [])]
        return any(reading.token == entry.token for reading in readings)

    def enter_all(self, entries: Sequence[Entry]) -> None:
        refusals = []
        for entry in entries:
            try:
                self._enter(entry)
            except Refusal as refusal:
                refusals.append(refusal)
        if len(refusals) == 1:
            raise refusals[0]
        if refusals:
            raise Refusal(by_field={k: v for r in refusals for k, v in r.by_field.items()})

    def refuse_impossible_together(self, result: TestResult) -> None:
        """Readings that clash are refused if typed together. Otherwise either may be the slip."""
        refused = {}
        for finding in result.findings:
            entered = self.entered.get(finding.row or 0, {})
            if (
                finding.level is Level.ERROR
                and finding.cells
                and entered.keys() >= {*finding.cells}
            ):
                refused[entered[finding.cells[-1]].key] = finding.message
        if refused:
            raise Refusal(by_field=refused)

    def _enter(self, entry: Entry) -> None:
        value = self._read(entry)
        row = self.stored.rows.get(entry.number)
        saved = row.current.get(entry.slot) if row else None
        if str(value) == str(saved or ""):
            return
        if saved and entry.seen is not None and entry.seen != str(saved.token):
            raise Conflict(entry, saved)
        if saved and str(saved) and not entry.reason.strip():
            raise ReasonNeeded(entry, saved)
        self._write(entry, value, saved)
        self.entered[entry.number][entry.cell] = entry

    def _read(self, entry: Entry) -> Amount | str:
        cell = self.cells.get(entry.cell)
        try:
            if not cell or not 1 <= entry.position <= cell.most_readings:
                raise ValueError("This test's procedure has no such reading.")
            if not 1 <= entry.number <= MOST_DETERMINATIONS:
                raise ValueError(f"A test holds up to {MOST_DETERMINATIONS} determinations.")
            units = self.test.sample.project.units
            return read_cell(cell, entry.text, units, self.laboratory.decimal_mark)
        except ValueError as error:
            raise Refusal(by_field={entry.key: str(error)}) from None

    def _write(self, entry: Entry, value: Amount | str, saved: Reading | None) -> None:
        if entry.number not in self.stored.rows:
            determination = Determination.objects.create(test=self.test, number=entry.number)
            self.stored.rows[entry.number] = StoredRow(determination)
        row = self.stored.rows[entry.number]
        if saved:
            saved.is_current = False
            saved.save(update_fields=["is_current"])
        reading = Reading.objects.create(
            determination=row.determination,
            cell=entry.cell,
            position=entry.position,
            amount=value if isinstance(value, Amount) else None,
            label=value if isinstance(value, str) else "",
            taken_by=self.actor,
            taken_at=entry.taken_at or timezone.now(),
            reason=entry.reason.strip() if str(saved or "") else "",
            token=entry.token,
        )
        row.add(reading)
        change = history.change(
            self.actor,
            self.test.sample,
            place_of(self.method, entry.number),
            self.cells[entry.cell].label_at(entry.position),
            old=saved or "",
            new=reading,
            reason=reading.reason,
        )
        change.at = reading.taken_at
        self.changes.append(change)
