"""Finds the work at the bench: waiting tests, open worksheets, and tins in the oven."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Count, Exists, F, Max, Min, OuterRef, Prefetch, Q, QuerySet
from django.db.models.functions import Coalesce
from django.db.models.lookups import GreaterThan
from django.utils import timezone

from labtests.mechanics.standards import STANDARDS
from labtests.models import (
    IN_HAND,
    Container,
    Determination,
    Drying,
    Equipment,
    OvenTin,
    Project,
    Reading,
    Stage,
    Status,
    Test,
    Worksheet,
)

from .samples import natural_order
from .standing import certificates

# A weighing's time is worked out from its age, so it may be slightly out.
_CLOCK_SLACK = timedelta(minutes=1)


def open_tests() -> QuerySet[Test]:
    """Return the tests that can still take readings."""
    tests = Test.objects.filter(status=Status.TESTING, sample__void_reason="")
    return tests.select_related("sample__borehole__project")


def scheduled_tests() -> QuerySet[Any]:
    """Return the tests that are open, submitted or approved, each with `has_begun`."""
    begun = Exists(Determination.objects.filter(test=OuterRef("pk"))) | Q(started_at__isnull=False)
    return Test.objects.filter(status__in=[*IN_HAND, Status.APPROVED]).annotate(has_begun=begun)


def by_priority(tests: QuerySet[Test]) -> QuerySet[Any]:
    """Order tests with the urgent ones first, and then by due date.

    Each test is given `due` and `urgent`, which are its own or else its sample's.
    """
    return tests.annotate(
        due=Coalesce("due_on", "sample__due_on"),
        urgent=Q(is_urgent=True) | Q(sample__is_urgent=True),
    ).order_by("-urgent", F("due").asc(nulls_last=True), "sample_id", "pk")


class Priority(NamedTuple):
    pk: int
    due: date | None
    urgent: bool


def priority_of(test: Test) -> Priority:
    """Return the `due` and `urgent` that `by_priority` would give a test, without a query."""
    sample = test.sample
    return Priority(test.pk, test.due_on or sample.due_on, test.is_urgent or sample.is_urgent)


def waiting_for_a_worksheet() -> QuerySet[Test]:
    """Return the unfinished tests that are on no worksheet, in order of priority.

    The example's tests are returned only while no real test waits, so that the two never share a
    worksheet.
    """
    waiting = by_priority(open_tests().filter(worksheet=None).exclude(stage=Stage.COMPLETE))
    real = waiting.filter(sample__borehole__project__is_example=False)
    return real if real.exists() else waiting


@dataclass(frozen=True)
class Waiting:
    """Counts the tests of one method that wait for a worksheet."""

    method: str
    count: int
    due: date | None  # the earliest of their due dates
    urgent: int  # how many of them are urgent


def waiting_counts(project: Project | None = None) -> list[Waiting]:
    waiting = waiting_for_a_worksheet()
    if project:
        waiting = waiting.filter(sample__borehole__project=project)
    groups = (
        waiting.order_by()
        .values("method")
        .annotate(
            count=Count("pk"), soonest=Min("due"), pressing=Count("pk", filter=Q(urgent=True))
        )
    )
    return [Waiting(*each) for each in groups.values_list("method", "count", "soonest", "pressing")]


def with_progress(worksheets: QuerySet[Worksheet]) -> QuerySet[Worksheet]:
    """Give each worksheet `test_count` and `complete_count`, and put the newest first."""
    live = ~Q(tests__status=Status.VOID) & Q(tests__sample__void_reason="")
    return worksheets.annotate(
        test_count=Count("tests", filter=live),
        complete_count=Count("tests", filter=live & Q(tests__stage=Stage.COMPLETE)),
    ).order_by("-pk")


def open_worksheets() -> QuerySet[Worksheet]:
    """Return the worksheets with open tests: urgent first, then by due date, then newest."""
    still_open = Q(tests__status=Status.TESTING)
    is_urgent = Q(tests__is_urgent=True) | Q(tests__sample__is_urgent=True)
    return (
        with_progress(Worksheet.objects.filter(pk__in=open_tests().values("worksheet")))
        .annotate(
            due=Min(Coalesce("tests__due_on", "tests__sample__due_on"), filter=still_open),
            urgent=GreaterThan(Count("tests", filter=still_open & is_urgent), 0),
        )
        .order_by("-urgent", F("due").asc(nulls_last=True), "-pk")
    )


def containers() -> list[Container]:
    """Return the whole register, with the tins first, in natural order of number."""
    return sorted(Container.objects.all(), key=lambda c: (c.kind != "tin", natural_order(c.number)))


def tin_uses() -> QuerySet[OvenTin]:
    """Return every recorded use of a tin, past or present."""
    return OvenTin.objects.select_related("determination__test__sample__borehole")


def last_use_of_tin(number: str, at: datetime) -> OvenTin | None:
    """Return the use of a tin that a dry weighing taken at time `at` belongs to.

    The time matters because a weighing that is sent late must not land on the tin's next specimen.
    A use that still waits for its first dry weighing is preferred.
    """
    uses = tin_uses().filter(number=number).exclude(number="")
    before = uses.filter(loaded_at__lte=at + _CLOCK_SLACK)
    last = before.filter(drying=Drying.FIRST).first() or before.order_by("loaded_at", "pk").last()
    if last and last.drying:
        return last
    return uses.filter(drying=Drying.FIRST, loaded_at=None).first() or last


def possible_uses_of_tin(number: str, at: datetime) -> list[OvenTin]:
    """Return each use of a tin that a dry weighing at time `at` could belong to, likeliest first.

    There are several if the tin was filled again while an earlier use was still listed as drying.
    """
    last = last_use_of_tin(number, at)
    if last is None:
        return []
    others = _drying(tin_uses()).filter(number=number, loaded_at__lte=at + _CLOCK_SLACK)
    uses = [last, *others.exclude(pk=last.pk).order_by("loaded_at", "pk")]
    return [use for use in uses if _takes_readings(use.determination)] or [last]


def _takes_readings(determination: Determination) -> bool:
    return determination.test.status == Status.TESTING and not determination.excluded_because


def last_dry_weighing(use: OvenTin, cell: str = "") -> Reading | None:
    """Return the last weighing in the tin's dry cell, or in another cell of its determination."""
    weighings = use.determination.readings.filter(cell=cell or use.dry_cell, is_current=True)
    return weighings.exclude(amount=None).order_by("position").last()


@dataclass(frozen=True)
class InOven:
    """Holds a tin that is drying, and the time at which it is due out of the oven."""

    tin: OvenTin
    due_at: datetime

    @property
    def is_due(self) -> bool:
        return self.due_at <= timezone.now()


def _drying(tins: QuerySet[OvenTin]) -> QuerySet[Any]:
    """Keep the tins that are in the oven, and give each its project's standards as `family`."""
    loaded = tins.filter(
        drying__in=[Drying.FIRST, Drying.PAPER, Drying.AGAIN], loaded_at__isnull=False
    )
    return loaded.annotate(family=F("determination__test__sample__borehole__project__standard"))


def _due_at(loaded_at: datetime, family: str) -> datetime:
    return loaded_at + timedelta(hours=STANDARDS[family].drying_hours)


def oven_times() -> list[datetime]:
    """Return the time at which each tin is due out of the oven, soonest first."""
    drying = _drying(OvenTin.objects.all()).values_list("loaded_at", "family")
    return sorted(_due_at(*each) for each in drying)


def oven_contents() -> list[InOven]:
    """Return the tins in the oven: those that are due, by number, and then the rest by time."""
    drying = _drying(tin_uses()).select_related("determination__test__oven")
    contents = [InOven(tin, _due_at(tin.loaded_at, tin.family)) for tin in drying]
    now = timezone.now()
    return sorted(
        contents, key=lambda each: (max(each.due_at, now), natural_order(each.tin.number))
    )


def undried_by_tin() -> dict[str, Determination]:
    """Return, by tin number, each determination that waits for its first dry weighing."""
    return {tin.number: tin.determination for tin in tin_uses().filter(drying=Drying.FIRST)}


def uses_of(
    equipment: Equipment, since: date | None = None, until: date | None = None
) -> QuerySet[Test]:
    """Return the tests that used this equipment on any day of the period, the latest first.

    A test counts from its first reading to its last, and is given those times as `began` and
    `ended`.
    """
    tests = (
        Test.objects.filter(**{equipment.kind: equipment})
        .annotate(
            began=Min("determinations__readings__taken_at"),
            ended=Max("determinations__readings__taken_at"),
        )
        .filter(began__isnull=False)
    )
    if since:
        tests = tests.filter(ended__date__gte=since)
    if until:
        tests = tests.filter(began__date__lte=until)
    return (
        tests.select_related("sample__borehole__project")
        .prefetch_related(Prefetch("dependent_certificates", certificates()))
        .order_by("-ended", "-pk")
    )


def possible_references(project: Project, methods: Iterable[str]) -> QuerySet[Test]:
    """Return the project's tests of those methods that are open, submitted or approved."""
    ours = Test.objects.filter(sample__borehole__project=project, method__in=list(methods))
    live = ours.filter(status__in=(*IN_HAND, Status.APPROVED), sample__void_reason="")
    return live.select_related("sample__borehole")
