"""Finds and orders projects, boreholes, strata and samples."""

import re
from collections.abc import Iterable, Iterator

from django.db.models import Count, QuerySet

from labtests import progress
from labtests.models import IN_HAND, Borehole, Project, Sample, Stage, Stratum, Test


def samples() -> QuerySet[Sample]:
    """Return all samples, each with its borehole and project fetched in the same query."""
    return Sample.objects.select_related("borehole__project")


def natural_order(name: str) -> list[str]:
    """Return a sort key that puts BH2 before BH10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]


def boreholes_of(project: Project) -> list[Borehole]:
    """Return the project's boreholes in order of name, each with its `sample_count`."""
    boreholes = project.boreholes.annotate(sample_count=Count("samples"))
    return sorted(boreholes, key=lambda borehole: natural_order(borehole.name))


def counts_in(projects: Iterable[Project]) -> list[tuple[Project, int, int]]:
    """Return each project with its number of boreholes and its number of samples.

    Counting only the projects that are shown keeps a list quick.
    """
    shown = list(projects)
    holes = Borehole.objects.filter(project__in=shown).order_by().values_list("project")
    of_holes, of_samples = (dict(holes.annotate(Count(each))) for each in ("pk", "samples"))
    return [(each, of_holes.get(each.pk, 0), of_samples.get(each.pk, 0)) for each in shown]


def recent_projects() -> QuerySet[Project]:
    return Project.objects.order_by("-pk")[:6]


def strata_of(boreholes: Iterable[Borehole]) -> list[Stratum]:
    """Return the strata of those boreholes, from the top down."""
    return sorted(Stratum.objects.filter(borehole__in=boreholes), key=lambda each: each.top.base)


def loosely(name: str) -> str:
    """Return a name without case or spaces, so that `BH1`, `bh1` and `BH 1` compare as equal."""
    return "".join(name.casefold().split())


def is_empty(borehole: Borehole) -> bool:
    """Return whether the borehole has neither samples nor strata."""
    return not (borehole.samples.exists() or Stratum.objects.filter(borehole=borehole).exists())


def lookalike_of(name: str, names: Iterable[str]) -> str | None:
    """Return the first of `names` that `name` may be a slip for, as `BH01` is for `BH1`."""

    def plainly(text: str) -> list[str | int]:
        runs = re.findall(
            r"[0-9]+|[^\W0-9_]+", re.sub(r"o(?=[0-9])|(?<=[0-9])o", "0", loosely(text))
        )
        return [int(run) if run.isascii() and run.isdigit() else run for run in runs]

    return next((each for each in names if each != name and plainly(each) == plainly(name)), None)


BATCH = 250


def in_batches(samples: QuerySet[Sample], stage: str = "") -> Iterator[list[Sample]]:
    """Yield the samples in batches, in order of ID. With a `stage`, report progress under it."""
    ordered, after = samples.select_related("borehole__project").order_by("pk"), 0
    done, total = 0, samples.count() if stage else 0
    while batch := list(ordered.filter(pk__gt=after)[:BATCH]):
        if stage:
            progress.report(stage, done, total)
        yield batch
        after, done = batch[-1].pk, done + len(batch)


def with_work_in_hand() -> QuerySet[Sample]:
    """Return the samples with readings that are not approved yet, which follow today's settings."""
    begun = Test.objects.filter(status__in=IN_HAND).exclude(stage=Stage.SCHEDULED)
    return Sample.objects.filter(pk__in=begun.values("sample"))
