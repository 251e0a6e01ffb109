"""Turns entries into readings: parses them, checks them against what is stored, and writes them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from uuid import uuid4

from django.utils import timezone

from labtests.mechanics.findings import Level
from labtests.mechanics.measurement.dates import day
from labtests.mechanics.measurement.units import Amount
from labtests.methods import METHODS
from labtests.methods.framework.cells import SheetUnits
from labtests.methods.framework.method import Timing
from labtests.models import Change, Container, Determination, Laboratory, Reading, User
from labtests.selectors.readings import StoredDetermination, StoredTest
from labtests.services import history
from labtests.services.derivation.results.evaluation import TestResult, place_of
from labtests.services.derivation.results.timed_readings import timed_rows
from labtests.services.guards import Refusal, says_something

from .entries import Entry, read_cell


class Conflict(Refusal):
    """Says that someone else filled or changed the cell after this person last saw it."""

    def __init__(self, entry: Entry, theirs: Reading) -> None:
        when = f"{timezone.localtime(theirs.taken_at):%d %b at %H:%M}"
        if str(theirs):
            why = f"{theirs.taken_by} entered {theirs} for this reading on {when}."
        else:
            why = f"{theirs.taken_by} cleared this reading on {when}."
        super().__init__(by_field={entry.key: why})
        self.entry, self.theirs = entry, theirs


class ReasonNeeded(Refusal):
    """Says that an entry would replace a saved reading, but gives no reason."""

    def __init__(self, entry: Entry, saved: Reading) -> None:
        super().__init__(by_field={entry.key: f"Give a reason for changing the saved {saved}."})


class Recorder:
    """Writes one person's entries into one test, whose sample is locked.

    Each entry is parsed in its cell's unit. If the cell holds another value, the person must have
    seen that value and must give a reason. The old reading is then kept, and a new one becomes
    current. A container's number fills in the container's figures from the register. The lines for
    the history are collected, unsaved, in `changes`.
    """

    def __init__(self, actor: User, stored: StoredTest, laboratory: Laboratory) -> None:
        self.actor, self.stored, self.laboratory = actor, stored, laboratory
        self.test = stored.test
        self.method = METHODS[self.test.method]
        options = self.method.chosen(self.test.options)
        self.cells = {cell.name: cell for cell in self.method.cells(options)}
        self.most_determinations = self.method.most_determinations(options)
        self.changes: list[Change] = []
        self.entered: dict[int, dict[str, Entry]] = defaultdict(dict)

    def is_stored(self, entry: Entry) -> bool:
        """Return whether a reading has this entry's token, which makes the entry a resend."""
        determination = self.stored.determinations.get(entry.number)
        return determination is not None and any(
            r.token == entry.token for r in determination.versions(entry.slot)
        )

    def enter_all(self, entries: Sequence[Entry]) -> None:
        """Write the entries, or raise the first refusal with every refused cell's reason."""
        refusals = []
        # A container's number goes last, so that it fills in only what was left blank.
        for entry in sorted(entries, key=self._is_container):
            try:
                self._enter(entry)
            except Refusal as refusal:
                refusals.append(refusal)
        for later in refusals[1:]:
            refusals[0].by_field |= later.by_field
        if refusals:
            raise refusals[0]
        if self.method.timing:
            self._fill_timed_rows(self.method.timing, entries[-1])

    def refuse_impossible_together(self, result: TestResult) -> None:
        """Refuse readings that contradict each other, if they were all entered in this batch.

        If one of them was saved earlier, it may be the wrong one. The new reading is then kept, and
        the test shows an error.
        """
        refused = {}
        for finding in result.findings:
            entered = self.entered.get(finding.number or 0, {})
            if (
                finding.level is Level.ERROR
                and finding.cells
                and entered.keys() >= {*finding.cells}
            ):
                refused[entered[finding.cells[-1]].key] = finding.advised
        if refused:
            raise Refusal(by_field=refused)

    def _enter(self, entry: Entry) -> None:
        """Write one entry, unless it changes nothing. Refuse a conflict or a missing reason."""
        value = self._read(entry)
        determination = self.stored.determinations.get(entry.number)
        saved = determination.current.get(entry.slot) if determination else None
        if str(value) == str(saved or "") and not self._confirms_time(entry, saved):
            return
        self._check_paper(entry)
        if saved and not saved.from_register:
            if entry.seen is not None and entry.seen != str(saved.token):
                raise Conflict(entry, saved)
            if str(saved) and not says_something(entry.reason):
                raise ReasonNeeded(entry, saved)
        self._write(entry, value)
        self.entered[entry.number][entry.cell] = entry
        if self._is_container(entry):
            self._fill_from_register(entry, str(value))

    def _confirms_time(self, entry: Entry, saved: Reading | None) -> bool:
        """Return whether the entry confirms a reading's time that SoilWeb filled in.

        Such an entry is stored although its value is the same, because a person now vouches for it.
        """
        timing = self.method.timing
        is_clock = timing is not None and entry.cell == timing.clock
        return is_clock and bool(entry.reason) and saved is not None and saved.from_register

    def _check_paper(self, entry: Entry) -> None:
        """Refuse a paper's date that is in the future, or before the sample was taken."""
        sampled_on = self.test.sample.sampled_on
        if entry.paper and entry.paper.day > timezone.localdate():
            why = (
                f"The date under “Copy in a paper sheet”, {day(entry.paper.day)}, is in the future."
            )
            raise Refusal(by_field={entry.key: why})
        if entry.paper and sampled_on and entry.paper.day < sampled_on:
            why = (
                f"The date under “Copy in a paper sheet”, {day(entry.paper.day)}, is before the "
                f"sample was taken on {day(sampled_on)}."
            )
            raise Refusal(by_field={entry.key: why})

    def _fill_timed_rows(self, timing: Timing, last: Entry) -> None:
        """Fill in the time and the carried-down values of each row that has its reading.

        A value that a person typed is left alone. A value that was filled in follows later changes
        above it, and is cleared if the row's reading is cleared. The new readings take their time
        and tester from the entry `last`.
        """
        rows = islice(timed_rows(self.stored, timing), max(self.stored.determinations, default=0))
        for row in list(rows):
            if row.number not in self.stored.determinations:
                continue
            wanted = {cell: row.carried.get(cell) for cell in timing.carried}
            for cell, amount in (wanted | {timing.clock: row.elapsed}).items():
                saved = self.stored.determinations[row.number].filled.get((cell, 1))
                value = amount if amount and row.is_read else ""
                if (not saved or saved.from_register) and str(value) != str(saved or ""):
                    why = "The method's time" if cell == timing.clock else "Carried forward"
                    filling = Entry(
                        row.number, cell, "", reason=why, taken_at=last.taken_at, paper=last.paper
                    )
                    self._write(filling, value, from_register=True)

    def _is_container(self, entry: Entry) -> bool:
        return entry.cell in self.cells and bool(self.cells[entry.cell].fills)

    def _fill_from_register(self, entry: Entry, number: str) -> None:
        """Copy the container's figures into the cells that nobody has typed in.

        The register's figures are also kept on the determination, so that a typed tare can be
        compared with them.
        """
        register = Container.objects.filter(number=number, is_active=True)
        if not self.test.sample.project.is_example:
            register = register.filter(is_example=False)
        container, determination = register.first(), self.stored.determinations[entry.number]
        for cell, figure in self.cells[entry.cell].fills:
            amount = getattr(container, figure, None) if cell in self.cells else None
            determination.record.registered.pop(cell, None)
            if amount:
                determination.record.registered[cell] = str(amount)
            saved = determination.filled.get((cell, 1))
            if (not saved or saved.from_register) and str(amount or "") != str(saved or ""):
                reason = f"From the register, for {number}" if amount else "Container changed"
                filling = replace(entry, cell=cell, reason=reason, token=uuid4())
                self._write(filling, amount or "", from_register=True)
        determination.record.save(update_fields=["registered"])

    def _read(self, entry: Entry) -> Amount | str:
        """Return the entry's value. Refuse a cell that the test lacks, or text that is invalid."""
        cell = self.cells.get(entry.cell)
        try:
            if not cell or not 1 <= entry.position <= cell.most_readings:
                raise ValueError(
                    f"The test's procedure has no cell for “{entry.text[:40]}”. "
                    "It may have been typed before the procedure changed."
                )
            most = 1 if cell.once else self.most_determinations
            if not 1 <= entry.number <= most:
                raise ValueError(
                    f"This test has no cell “{cell.label}” for "
                    f"{self.method.noun.lower()} {entry.number}."
                )
            units = SheetUnits.of(self.test.sample.project)
            return read_cell(cell, entry.text, units, self.laboratory.decimal_mark)
        except ValueError as error:
            raise Refusal(by_field={entry.key: str(error)}) from None

    def _write(self, entry: Entry, value: Amount | str, *, from_register: bool = False) -> None:
        """Store a reading as the cell's current one, and add its line to `changes`."""
        if entry.number not in self.stored.determinations:
            record = Determination.objects.create(test=self.test, number=entry.number)
            self.stored.determinations[entry.number] = StoredDetermination(record)
        determination = self.stored.determinations[entry.number]
        if saved := determination.current.get(entry.slot):
            saved.is_current = False
            saved.save(update_fields=["is_current"])
        reading = Reading.objects.create(
            determination=determination.record,
            cell=entry.cell,
            position=entry.position,
            amount=value if isinstance(value, Amount) else None,
            label=value if isinstance(value, str) else "",
            taken_by=entry.paper.tester if entry.paper else self.actor,
            taken_at=entry.read_at,
            transcribed_by=self.actor if entry.paper else None,
            reason=entry.reason.strip() if from_register or str(saved or "") else "",
            from_register=from_register,
            at_oven=entry.at_oven,
            token=entry.token,
        )
        determination.add(reading)
        change = history.change(
            self.actor,
            self.test.sample,
            place_of(self.method, entry.number),
            self.cells[entry.cell].label_at(entry.position),
            old=saved or "",
            new=reading,
            reason=reading.reason,
        )
        change.at = entry.taken_at or timezone.now()
        if entry.paper:
            source = f"Transcribed from the sheet of {entry.paper.tester}, {day(entry.paper.day)}"
            change.reason = "; ".join(filter(None, [reading.reason, source]))
        self.changes.append(change)
