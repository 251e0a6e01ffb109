from django.db.models import Exists, OuterRef, QuerySet

from labtests.models import Certificate, Sample, Stage, Status, Test

from .bench import open_tests
from .samples import samples


def awaiting_review() -> QuerySet[Sample]:
    return (
        samples()
        .filter(pk__in=Test.objects.filter(status=Status.SUBMITTED).values("sample"))
        .order_by("pk")
    )


def sent_back() -> QuerySet[Test]:
    """Returned or reopened."""
    return open_tests().exclude(status_note="")


def ready_to_submit() -> QuerySet[Test]:
    return open_tests().filter(stage=Stage.COMPLETE, status_note="", worksheet=None)


def neighbours(sample: Sample, each_way: int = 2) -> list[Sample]:
    """The sample among the nearest above and below it that have a result."""
    others = samples().filter(borehole=sample.borehole_id, void_reason="").select_related("summary")
    itself = others.filter(pk=sample.pk)
    if sample.top_m is None:
        return list(itself)
    others = others.exclude(pk=sample.pk).exclude(summary__data__values={})
    above = others.filter(top_m__lt=sample.top_m).order_by("-top_m")[:each_way]
    below = others.filter(top_m__gte=sample.top_m).order_by("top_m")[:each_way]
    return [*reversed(above), *itself, *below]


def certificates() -> QuerySet[Certificate]:
    """With `is_being_amended`: something that it rests on has been reopened."""
    reopened = Test.objects.filter(dependent_certificates=OuterRef("pk")).exclude(
        status=Status.APPROVED
    )
    return Certificate.objects.select_related("sample__borehole__project", "issued_by").annotate(
        is_being_amended=Exists(reopened)
    )
