"""Which stored results still follow earlier settings."""

from django.db.models import QuerySet

from labtests.models import Recalculation, Sample

from .samples import with_work_in_hand


def concerned(change: Recalculation) -> QuerySet[Sample]:
    """An approval freezes the laboratory's settings, so those bear on work in hand alone."""
    if change.project_id:
        return Sample.objects.filter(borehole__project=change.project_id)
    return with_work_in_hand()


def still_to_do(change: Recalculation) -> QuerySet[Sample]:
    return concerned(change).filter(pk__gt=change.reached, pk__lte=change.last)


def awaiting_recalculation(samples: QuerySet[Sample]) -> set[int]:
    """The IDs of those among them. Ask before reading their summaries."""
    pending = (still_to_do(each).filter(pk__in=samples) for each in Recalculation.objects.all())
    return {pk for some in pending for pk in some.values_list("pk", flat=True)}
