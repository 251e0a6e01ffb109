"""Merges a file's tests for one sample with the tests that the sample already has."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.utils import timezone

from labtests.mechanics.measurement.units import Amount, Dimension
from labtests.mechanics.standards import STANDARDS
from labtests.methods import METHODS, as_reported, method_of
from labtests.methods.framework.cells import Cell, tins_among
from labtests.methods.framework.method import Method, Options
from labtests.methods.framework.reported_results import SPECIMEN_OF
from labtests.models import Determination, Reading, Sample, Status, Test
from labtests.selectors.readings import Slot, StoredDetermination, StoredTest
from labtests.services.bench.equipment import note_overdue
from labtests.services.derivation.results.evaluation import place_of

from .incoming import Asked, IncomingSample, Result, Verdict, Weighed
from .plan import Plan

_Place = tuple[StoredTest, StoredDetermination]


class TestMerger:
    """Adds one sample's incoming weighings, results and scheduled tests to a plan.

    What is stored already is only counted, so a file that is imported twice adds nothing.
    """

    def __init__(
        self, plan: Plan, sample: Sample, tests: list[StoredTest], tins_in_use: set[str]
    ) -> None:
        self.plan, self.sample, self.tests, self.tins_in_use = plan, sample, tests, tins_in_use
        # The file's line for each determination that it adds to: by test ID, then by number.
        self.lines: dict[int, dict[int, int]] = defaultdict(dict)

    def merge(self, incoming: Sequence[IncomingSample]) -> None:
        self._merge_weighings([weighed for each in incoming for weighed in each.weighed])
        self._merge_results([result for each in incoming for result in each.results])
        for each in incoming:
            for asked in each.scheduled:
                self._merge_scheduled_test(asked, each.line)

    def _merge_scheduled_test(self, asked: Asked, line: int) -> None:
        """Schedule the test, unless the sample has one that covers it."""
        method, standard = METHODS[asked.method], STANDARDS[self.plan.project.standard]
        named = method.options_named(asked.name.lower(), standard)
        options = method.chosen({**method.usual_options(standard), **named})
        stored = (each.test for each in self.tests)
        test = next((t for t in stored if _covers(t, method, options if named else None)), None)
        if test:
            self.plan.already_there["Scheduled tests"] += 1
        else:
            test = self._new_test(method.key, options).test
            self.plan.added["Scheduled tests"] += 1
            self.plan.note(self.sample, method.title, "Scheduled", line)
        entry = [asked.schedule, asked.name]
        if asked.schedule is not None and not test.source and entry not in test.asked_as:
            self.plan.keep_codes(test, asked_as=[*test.asked_as, entry])

    def _merge_results(self, results: list[Result]) -> None:
        """Add another laboratory's new results. A revised result supersedes the earlier one."""
        unmatched = [each.test for each in self.tests if each.test.source]
        fresh = []
        for result in results:
            if twin := next(
                (test for test in unmatched if _is_the_same_result(test, result)), None
            ):
                unmatched.remove(twin)
                if twin.source != result.source:
                    self._edit(twin, source=result.source)
                self.plan.already_there[f"{_title(result)} results"] += 1
            else:
                fresh.append(result)
        for result in fresh:
            if old := next((test for test in unmatched if _is_revised_by(test, result)), None):
                unmatched.remove(old)
                self._supersede(old, result)
            stored = self._new_test(result.method, result.options)
            stored.test.status, stored.test.source = Status.REPORTED, result.source
            for figures in result.determinations:
                readings: dict[Slot, Amount | str] = {(n, 1): a for n, a in figures.items()}
                weighed = Weighed(result.line, "", {}, readings)
                self._enter(stored, self._new_determination(stored), weighed)
            self.plan.added[f"{_title(result)} results"] += 1

    def _supersede(self, old: Test, result: Result) -> None:
        """Void the earlier result, and note what the revised one changes."""
        before, after = old.source["row"], result.source["row"]
        changes = [
            f"{name} {before.get(name, 'blank')} → {after.get(name, 'blank')}"
            for name in before | after
            if before.get(name) != after.get(name)
        ]
        changes += (
            ["its rows"] if old.source.get("children") != result.source.get("children") else []
        )
        changes += ["the curve"] if old.source["curve"] != result.source["curve"] else []
        message = f"Revised: {', '.join(changes) or 'its units'}."
        self._edit(old, status=Status.VOID, status_note=message)
        self.plan.note(self.sample, _title(result), message, result.line)
        message = f"{self.sample.title}. {message} The earlier result is kept, as void."
        self.plan.say(Verdict.CHANGED, message, result.line)

    def _edit(self, test: Test, **fields: Any) -> None:
        vars(test).update(fields)
        self.plan.edits.append((test, fields))

    def _merge_weighings(self, weighings: list[Weighed]) -> None:
        """Add each weighing that is not stored, or use it to complete a determination that is.

        Each stored determination is matched with one row of the file at most.
        """
        free = [
            (test, determination)
            for test in self.tests
            if not test.test.source
            for determination in test.determinations.values()
        ]
        fresh = []
        for weighed in weighings:
            if twin := next((place for place in free if _is_stored_as(place, weighed)), None):
                free.remove(twin)
                self.plan.already_there[f"{METHODS[weighed.method].title} weighings"] += 1
            else:
                fresh.append(weighed)
        for weighed in fresh:
            if begun := next(
                (place for place in free if _is_the_same_specimen(place, weighed)), None
            ):
                free.remove(begun)
                self._complete(*begun, weighed)
            elif self._claim_undried_tins(weighed):
                self._point_out_duplicate(free, weighed)
                stored = self._test_for(weighed)
                self._enter(stored, self._new_determination(stored), weighed)
                self.plan.added[f"{METHODS[weighed.method].title} weighings"] += 1

    def _point_out_duplicate(self, stored: list[_Place], weighed: Weighed) -> None:
        """Give notice if the same readings are stored already, under another container's number."""
        masses = {slot: v for slot, v in weighed.readings.items() if isinstance(v, Amount)}
        if any(_is_stored_as(place, replace(weighed, readings={**masses})) for place in stored):
            why = f"{self.sample} has these very readings already, under another container."
            self.plan.say(Verdict.FINDING, why, weighed.line)

    def _complete(
        self, stored: StoredTest, determination: StoredDetermination, weighed: Weighed
    ) -> None:
        """Add a row's further readings to a stored determination, or note why the row is refused.

        A stored reading is never replaced.
        """
        test, method = stored.test, METHODS[weighed.method]
        place = f"{self.sample}, {place_of(method, determination.record.number).lower()}"
        cells = {cell.name: cell for cell in method.cells(method.chosen(test.options))}
        labels = {cell.name: cell.label for cell in method.cells(weighed.options)}
        unknown = {
            slot: value
            for slot, value in weighed.readings.items()
            if not _has_reading(determination, slot, value)
        }
        if determination.record.number > 1:
            if not _has_shared_readings(stored, weighed):
                why = (
                    f"{place} shares other readings with the rest of its test. Correct those there."
                )
                self.plan.say(Verdict.REFUSED, why, weighed.line)
                return
            unknown = {s: v for s, v in unknown.items() if s not in _shared_readings(weighed)}
        if clash := next((slot for slot in unknown if slot in determination.current), None):
            old = str(determination.current[clash]) or "a cleared reading"
            why = f"It would replace {old} in {place}. Correct that there."
            self.plan.say(Verdict.REFUSED, why, weighed.line, labels[clash[0]])
        elif test.status != Status.TESTING:
            self.plan.say(
                Verdict.REFUSED, f"{place} is {test.status}, and cannot change.", weighed.line
            )
        elif any(name not in cells for name, _ in unknown):
            self.plan.say(Verdict.REFUSED, f"{place} follows another procedure.", weighed.line)
        else:
            self._enter(
                stored, determination, Weighed(weighed.line, "", {}, unknown, weighed.taken_at)
            )
            self.plan.say(
                Verdict.CHANGED,
                f"{place} gains {', '.join(map(str, unknown.values()))}.",
                weighed.line,
            )
            for tin in tins_among(cells.values()):
                if (tin.dry, 1) in unknown:
                    self.tins_in_use.discard(str(determination.filled.get((tin.number, 1), "")))

    def _claim_undried_tins(self, weighed: Weighed) -> bool:
        """Reserve the row's tins that have no dry mass yet, and return True.

        If one holds another undried specimen, note the row's refusal and return False.
        """
        undried = []
        for tin in tins_among(_cells_of(weighed)):
            number = str(weighed.readings.get((tin.number, 1), ""))
            if not number or (tin.dry, 1) in weighed.readings:
                continue
            if number in self.tins_in_use or number in undried:
                why = f"It has no dry mass, and tin {number} holds another undried specimen."
                self.plan.say(Verdict.REFUSED, why, weighed.line, "Container")
                return False
            undried.append(number)
        self.tins_in_use.update(undried)
        return True

    def _test_for(self, weighed: Weighed) -> StoredTest:
        """Return the test that a new determination should join.

        That is an open test with the same options and room for it, or else an open test with no
        readings yet, or else a new test.
        """
        method = METHODS[weighed.method]
        ours = [
            each for each in self.tests if each.test.method == method.key and not each.test.source
        ]
        variant, most = method.variant(weighed.options), method.most_determinations(weighed.options)
        open_ones = [each for each in reversed(ours) if each.test.status == Status.TESTING]
        for stored in open_ones:
            is_alike = method.chosen(stored.test.options) == weighed.options
            if (
                is_alike
                and max(stored.determinations, default=0) < most
                and _has_shared_readings(stored, weighed)
            ):
                return stored
        rivals = [t for t in ours if method.variant(method.chosen(t.test.options)) == variant]
        for stored in sorted(open_ones, key=lambda each: each not in rivals):
            is_asked_for = stored.test.asked_as and stored not in rivals  # with another effort
            if not (stored.determinations or is_asked_for):
                self._edit(stored.test, options=weighed.options)
                return stored
        if any(each.test.is_live for each in rivals):
            why = f"{self.sample.title} has such a test that this cannot join, so it is a new one."
            self.plan.say(Verdict.FINDING, why, weighed.line)
        return self._new_test(method.key, weighed.options)

    def _new_test(self, method: str, options: Mapping[str, str]) -> StoredTest:
        self.tests.append(
            StoredTest(self.plan.add(Test(sample=self.sample, method=method, options=options)))
        )
        return self.tests[-1]

    def _new_determination(self, stored: StoredTest) -> StoredDetermination:
        number = max(stored.determinations, default=0) + 1
        stored.determinations[number] = StoredDetermination(
            self.plan.add(Determination(test_id=stored.test.pk, number=number))
        )
        return stored.determinations[number]

    def _enter(
        self, stored: StoredTest, determination: StoredDetermination, weighed: Weighed
    ) -> None:
        """Add the readings to the determination, with one line of history."""
        method, number, entered = method_of(stored.test), determination.record.number, []
        cells = {cell.name: cell for cell in method.cells(method.chosen(stored.test.options))}
        taken_at, actor = weighed.taken_at or self.plan.made_at, self.plan.actor
        tester = actor if stored.test.source else self.plan.tester or actor
        if note_overdue(stored.test, timezone.localdate(taken_at)):
            self._edit(stored.test, overdue=stored.test.overdue)
        for (cell, position), value in weighed.readings.items():
            if cells[cell].once and number > 1:
                continue
            reading = Reading(
                determination_id=determination.record.pk,
                cell=cell,
                position=position,
                amount=value if isinstance(value, Amount) else None,
                label=value if isinstance(value, str) else "",
                taken_by_id=tester.pk,
                transcribed_by_id=None if tester == actor else actor.pk,
                taken_at=taken_at,
            )
            determination.add(self.plan.add(reading))
            entered.append(f"{cells[cell].label}: {value}")
        self.lines[stored.test.pk][number] = weighed.line
        self.plan.note(self.sample, place_of(method, number), "; ".join(entered), weighed.line)


def _title(result: Result) -> str:
    title = as_reported(METHODS[result.method]).title
    return f"Specimen {title.lower()}" if result.options.get(SPECIMEN_OF) else title


def _covers(test: Test, method: Method, named: Options | None) -> bool:
    """Return whether the test is what a schedule asks for.

    `named` has the options, if the schedule names any. A test of another compactive effort does not
    cover them.
    """
    if test.options.get(SPECIMEN_OF):
        return False
    if test.source:
        return method.key in (test.method, *as_reported(METHODS[test.method]).also_covers)
    if test.method != method.key:
        return False
    return named is None or method.variant(named) == method.variant(method.chosen(test.options))


def _is_the_same_result(test: Test, result: Result) -> bool:
    """Return whether the stored test is this very result.

    Descriptive headings that the stored row lacks are ignored, because an earlier version of
    SoilWeb may not have kept them.
    """
    old, new, group = test.source, result.source, METHODS[result.method].ags
    headings = group.headings if group else ()
    telling = {each.name for each in headings if (each.quantity and each.is_read) or each.is_key}
    gained = {each.name for each in headings} - telling - old["row"].keys()
    row = {name: text for name, text in new["row"].items() if name not in gained}
    width = max(map(len, old["curve"]), default=None)
    return bool(old == new | {"row": row, "curve": [point[:width] for point in new["curve"]]})


def _is_revised_by(test: Test, result: Result) -> bool:
    """Return whether the result is the same laboratory's, for the same specimen, as the test."""
    old, new, group = test.source, result.source, METHODS[result.method].ags
    keys = ["SPEC_REF", "SPEC_DPTH", f"{new['group']}_TESN"]
    keys += [heading.name for heading in group.headings if heading.is_key] if group else []
    return (
        test.status == Status.REPORTED
        and all(old[name] == new[name] for name in ("group", "laboratory"))
        and all(old["row"].get(key) == new["row"].get(key) for key in keys)
    )


def _has_reading(determination: StoredDetermination, slot: Slot, value: Amount | str) -> bool:
    """Return whether the cell has this value, or had it before a correction.

    Earlier values count, so that importing an old file again does not undo a correction.
    """
    if isinstance(value, str):
        return any(reading.label == value for reading in determination.versions(slot))
    return any(
        reading.amount and reading.amount.base == value.base
        for reading in determination.versions(slot)
    )


def _is_stored_as(place: _Place, weighed: Weighed) -> bool:
    """Return whether the stored determination has every reading of the row already."""
    stored, determination = place
    if stored.test.method != weighed.method:
        return False
    once = _shared_readings(weighed)
    own = (each for each in weighed.readings.items() if each[0] not in once)
    return all(_has_reading(determination, *each) for each in own) and _has_shared_readings(
        stored, weighed
    )


def _shared_readings(weighed: Weighed) -> dict[Slot, Amount | str]:
    """Return the row's readings that all of a test's determinations share, such as the mould."""
    once = {cell.name for cell in _cells_of(weighed) if cell.once}
    return {slot: value for slot, value in weighed.readings.items() if slot[0] in once}


def _has_shared_readings(stored: StoredTest, weighed: Weighed) -> bool:
    """Return whether the test has the row's shared readings, or has no determination yet."""
    first = stored.determinations.get(1)
    return not first or all(
        _has_reading(first, *each) for each in _shared_readings(weighed).items()
    )


def _is_the_same_specimen(place: _Place, weighed: Weighed) -> bool:
    """Return whether the row and the stored determination are of one specimen.

    The tin's number decides. If either lacks one, it is enough that they share a weighing of the
    soil.
    """
    stored, determination = place
    if stored.test.method != weighed.method or stored.test.status == Status.VOID:
        return False
    readings, cells = weighed.readings, _cells_of(weighed)
    for tin in tins_among(cells):
        slot = (tin.number, 1)
        if slot in readings and slot in determination.filled:
            return _has_reading(determination, slot, readings[slot])
    of_soil = [
        (cell.name, 1) for cell in cells if cell.kind is Dimension.MASS and not cell.may_be_zero
    ]
    return any(
        slot in readings and _has_reading(determination, slot, readings[slot]) for slot in of_soil
    )


def _cells_of(weighed: Weighed) -> tuple[Cell, ...]:
    return METHODS[weighed.method].cells(weighed.options)
