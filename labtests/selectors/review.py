"""This module reads the review queue, and the samples to compare one under review with."""

from typing import Any

from django.db.models import Exists, F, OuterRef, QuerySet, Subquery

from labtests.models import Sample, Status, Test

from .bench import by_priority
from .result_rows import ResultRow, result_rows
from .samples import samples


def awaiting_review() -> QuerySet[Any]:
    """Return the samples that have a submitted test: the urgent first, and then by due date."""
    submitted = Test.objects.filter(status=Status.SUBMITTED)
    own = by_priority(submitted.filter(sample=OuterRef("pk")))
    return (
        samples()
        .filter(pk__in=submitted.values("sample"))
        .annotate(
            urgent=Exists(own.filter(urgent=True)),
            due=Subquery(own.order_by(F("due").asc(nulls_last=True)).values("due")[:1]),
        )
        .order_by("-urgent", F("due").asc(nulls_last=True), "pk")
    )


def neighbours(sample: Sample, summary: dict[str, Any], each_way: int = 2) -> list[ResultRow]:
    """Return the rows of the sample's `summary`, among the nearest rows that have a result."""
    in_the_hole = Sample.objects.filter(borehole=sample.borehole_id)
    rows = result_rows(in_the_hole, instead={sample.pk: summary})
    rows = [row for row in rows if row.pk == sample.pk or (row.values and row.depth is not None)]
    own = [index for index, row in enumerate(rows) if row.pk == sample.pk]
    return rows[max(0, own[0] - each_way) : own[-1] + each_way + 1]
