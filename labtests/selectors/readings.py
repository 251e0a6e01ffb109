"""Loads tests with all their readings, in a few queries however many tests there are."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import QuerySet

from labtests.mechanics.measurement.units import Amount
from labtests.models import Determination, Equipment, OvenTin, Reading, Sample, Test, User

from .standing import Standing, certified_standings, standing_by_itself, worst

Slot = tuple[str, int]  # a cell's name, and a position among its readings


@dataclass
class StoredDetermination:
    """Holds a determination's current readings, and those that they replaced, by slot."""

    record: Determination
    current: dict[Slot, Reading] = field(default_factory=dict)
    replaced: dict[Slot, list[Reading]] = field(default_factory=dict)

    @property
    def filled(self) -> dict[Slot, Reading]:
        """Return the current readings, without those that were cleared."""
        return {
            slot: reading
            for slot, reading in self.current.items()
            if reading.amount or reading.label
        }

    @property
    def amounts(self) -> dict[Slot, Amount]:
        return {slot: reading.amount for slot, reading in self.current.items() if reading.amount}

    @property
    def series(self) -> Reading | None:
        """Return the reading that holds the determination's series, if it has one."""
        return next((each for each in self.current.values() if each.series), None)

    def token_of(self, slot: Slot) -> str:
        """Return the current reading's token, which an entry must give as `seen` to replace it."""
        return str(self.current[slot].token) if slot in self.current else ""

    def versions(self, slot: Slot) -> list[Reading]:
        """Return every reading that the slot has held, oldest first."""
        return [*self.replaced.get(slot, []), self.current[slot]] if slot in self.current else []

    def add(self, reading: Reading) -> None:
        """Make a reading the current one of its slot. Readings must be added oldest first."""
        slot = (reading.cell, reading.position)
        if slot in self.current:
            self.replaced.setdefault(slot, []).append(self.current[slot])
        self.current[slot] = reading


@dataclass(eq=False)
class StoredTest:
    """Holds a test with its readings and its reference, so that deriving needs no query."""

    test: Test
    determinations: dict[int, StoredDetermination] = field(default_factory=dict)  # by number
    certified_as: Standing = Standing.GOOD  # the standing of its certificate, if it is approved
    reference: "StoredTest | None" = None
    answerers: dict[str, User] = field(default_factory=dict)  # by the key of each warning

    @property
    def standing(self) -> Standing:
        return worst([standing_by_itself(self.test), self.certified_as])

    @property
    def readings(self) -> list[Reading]:
        return [
            reading
            for determination in self.determinations.values()
            for reading in determination.filled.values()
        ]


def stored_tests(samples: Iterable[Sample]) -> dict[int, list[StoredTest]]:
    """Return each sample's tests, oldest first, by the sample's ID."""
    by_id = {sample.pk: sample for sample in samples}
    tests = _with_readings(Test.objects.filter(sample__in=list(by_id)))
    for pk, standing in certified_standings(each.test for each in tests.values()).items():
        tests[pk].certified_as = standing

    by_sample = defaultdict(list)
    for stored in tests.values():
        stored.test.sample = by_id[stored.test.sample_id]
        by_sample[stored.test.sample_id].append(stored)

    if referring := [each for each in tests.values() if each.test.reference_id]:
        referred_to = Test.objects.filter(pk__in={each.test.reference_id for each in referring})
        references = _with_readings(referred_to.select_related("sample__borehole"))
        for each in referring:
            each.reference = references.get(each.test.reference_id or 0)
    return by_sample


def _with_readings(found: QuerySet[Test]) -> dict[int, StoredTest]:
    """Load the tests with their determinations and readings, and return them by ID."""
    tests = {test.pk: StoredTest(test) for test in _with_equipment(list(found))}
    determinations = {}
    for record in Determination.objects.filter(test__in=list(tests)):
        determination = determinations[record.pk] = StoredDetermination(record)
        tests[record.test_id].determinations[record.number] = determination
    readings = list(Reading.objects.filter(determination__in=list(determinations)))
    _attach_people(list(tests.values()), readings)
    for reading in readings:
        determinations[reading.determination_id].add(reading)
    return tests


def _with_equipment(tests: list[Test]) -> list[Test]:
    """Attach each test's balance and oven. A join would rebuild the same few for every test."""
    ids = {pk for each in tests for pk in (each.balance_id, each.oven_id) if pk}
    equipment = Equipment.objects.in_bulk(ids)
    for test in tests:
        if test.balance_id:
            test.balance = equipment[test.balance_id]
        if test.oven_id:
            test.oven = equipment[test.oven_id]
    return tests


def _attach_people(tests: list[StoredTest], readings: list[Reading]) -> None:
    """Attach the people of tests and readings. A join would rebuild the same few for each."""
    ids = {pk for each in readings for pk in (each.taken_by_id, each.transcribed_by_id)}
    ids |= {pk for t in tests for pk in (t.test.approved_by_id, *t.test.answered_by.values())}
    people = User.objects.in_bulk(ids - {None})
    for stored in tests:
        test = stored.test
        if test.approved_by_id:
            test.approved_by = people[test.approved_by_id]
        for key in test.answers:
            if person := people.get(test.answered_by.get(key, test.approved_by_id)):
                stored.answerers[key] = person
    for reading in readings:
        reading.taken_by = people[reading.taken_by_id]
        if reading.transcribed_by_id:
            reading.transcribed_by = people[reading.transcribed_by_id]


def cell_key(number: int, cell: str, position: int = 1) -> str:
    """Return the key that names a cell within its test, in forms and in refusals."""
    return f"{number}-{cell}-{position}"


def stored_tins(tests: Iterable[StoredTest]) -> list[OvenTin]:
    """Return the `OvenTin` records that are stored for these tests."""
    ids = [each.record.pk for stored in tests for each in stored.determinations.values()]
    return list(OvenTin.objects.filter(determination__in=ids)) if ids else []
