import re

from django.db.models import Count, F, QuerySet

from labtests.models import Borehole, Project, Sample


def samples() -> QuerySet[Sample]:
    return Sample.objects.select_related("borehole__project")


def by_depth(queryset: QuerySet[Sample]) -> QuerySet[Sample]:
    return queryset.order_by(F("top_m").asc(nulls_last=True), "pk")


def natural_order(name: str) -> list[str]:
    """A sort key that puts BH2 before BH10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]


def boreholes_of(project: Project) -> list[Borehole]:
    boreholes = project.boreholes.annotate(sample_count=Count("samples"))
    return sorted(boreholes, key=lambda borehole: natural_order(borehole.name))


def projects_with_counts() -> QuerySet[Project]:
    return Project.objects.annotate(
        borehole_count=Count("boreholes", distinct=True), sample_count=Count("boreholes__samples")
    ).order_by("-pk")


def recent_projects() -> QuerySet[Project]:
    return Project.objects.order_by("-pk")[:6]
