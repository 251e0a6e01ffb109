"""What waits to be done at the bench."""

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

_CLOCK_SLACK = timedelta(minutes=1)


def open_tests() -> QuerySet[Test]:
    tests = Test.objects.filter(status=Status.TESTING, sample__void_reason="")
    return tests.select_related("sample__borehole__project")


def scheduled_tests() -> QuerySet[Any]:
    """Our own that count or may yet, each with `has_begun`."""
    begun = Exists(Determination.objects.filter(test=OuterRef("pk"))) | Q(started_at__isnull=False)
    return Test.objects.filter(status__in=[*IN_HAND, Status.APPROVED]).annotate(has_begun=begun)


def by_priority(tests: QuerySet[Test]) -> QuerySet[Any]:
    """The urgent first, then by due date. Each has `due` and `urgent`, its own or its sample's."""
    return tests.annotate(
        due=Coalesce("due_on", "sample__due_on"),
        urgent=Q(is_urgent=True) | Q(sample__is_urgent=True),
    ).order_by("-urgent", F("due").asc(nulls_last=True), "sample_id", "pk")


class Priority(NamedTuple):
    pk: int
    due: date | None
    urgent: bool


def priority_of(test: Test) -> Priority:
    """As `by_priority` gives it, for a test that has been read already."""
    sample = test.sample
    return Priority(test.pk, test.due_on or sample.due_on, test.is_urgent or sample.is_urgent)


def waiting_for_a_worksheet() -> QuerySet[Test]:
    """The example's tests wait only while there are no real ones, so that the two never mix."""
    waiting = by_priority(open_tests().filter(worksheet=None).exclude(stage=Stage.COMPLETE))
    real = waiting.filter(sample__borehole__project__is_example=False)
    return real if real.exists() else waiting


@dataclass(frozen=True)
class Waiting:
    method: str
    count: int
    due: date | None  # of the first that is due
    urgent: int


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
    live = ~Q(tests__status=Status.VOID) & Q(tests__sample__void_reason="")
    return worksheets.annotate(
        test_count=Count("tests", filter=live),
        complete_count=Count("tests", filter=live & Q(tests__stage=Stage.COMPLETE)),
    ).order_by("-pk")


def open_worksheets() -> QuerySet[Worksheet]:
    """The most pressing first, and then the latest."""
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
    return sorted(Container.objects.all(), key=lambda c: (c.kind != "tin", natural_order(c.number)))


def tin_uses() -> QuerySet[OvenTin]:
    return OvenTin.objects.select_related("determination__test__sample__borehole")


def last_use_of_tin(number: str, at: datetime) -> OvenTin | None:
    """What it held at that time: a weighing sent late must not land on the next specimen."""
    uses = tin_uses().filter(number=number).exclude(number="")
    before = uses.filter(loaded_at__lte=at + _CLOCK_SLACK)
    last = before.filter(drying=Drying.FIRST).first() or before.order_by("loaded_at", "pk").last()
    if last and last.drying:
        return last
    return uses.filter(drying=Drying.FIRST, loaded_at=None).first() or last


def last_dry_weighing(use: OvenTin) -> Reading | None:
    weighings = use.determination.readings.filter(cell=use.dry_cell, is_current=True)
    return weighings.exclude(amount=None).order_by("position").last()


@dataclass(frozen=True)
class InOven:
    tin: OvenTin
    due_at: datetime

    @property
    def is_due(self) -> bool:
        return self.due_at <= timezone.now()


def _drying(tins: QuerySet[OvenTin]) -> QuerySet[Any]:
    loaded = tins.filter(
        drying__in=[Drying.FIRST, Drying.PAPER, Drying.AGAIN], loaded_at__isnull=False
    )
    return loaded.annotate(family=F("determination__test__sample__borehole__project__standard"))


def _due_at(loaded_at: datetime, family: str) -> datetime:
    return loaded_at + timedelta(hours=STANDARDS[family].drying_hours)


def oven_times() -> list[datetime]:
    """When each tin is due out, soonest first."""
    drying = _drying(OvenTin.objects.all()).values_list("loaded_at", "family")
    return sorted(_due_at(*each) for each in drying)


def oven_contents() -> list[InOven]:
    """Those that are due by tin number, then the others by time."""
    drying = _drying(tin_uses()).select_related("determination__test__oven")
    contents = [InOven(tin, _due_at(tin.loaded_at, tin.family)) for tin in drying]
    now = timezone.now()
    return sorted(
        contents, key=lambda each: (max(each.due_at, now), natural_order(each.tin.number))
    )


def undried_by_tin() -> dict[str, Determination]:
    return {tin.number: tin.determination for tin in tin_uses().filter(drying=Drying.FIRST)}


def uses_of(
    equipment: Equipment, since: date | None = None, until: date | None = None
) -> QuerySet[Test]:
    """Those that were under way on any day of the period, the latest first.

    Each has the times of its first and last reading as `began` and `ended`.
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
    """The project's own tests of those methods that are approved, or may yet be."""
    ours = Test.objects.filter(sample__borehole__project=project, method__in=list(methods))
    live = ours.filter(status__in=(*IN_HAND, Status.APPROVED), sample__void_reason="")
    return live.select_related("sample__borehole")
