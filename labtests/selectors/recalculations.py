"""Finds the samples whose stored results still follow earlier settings."""

from django.db.models import QuerySet

from labtests.models import Recalculation, Sample

from .samples import with_work_in_hand


def concerned(change: Recalculation) -> QuerySet[Sample]:
    """Return the samples whose results a change of settings may alter.

    An approval freezes the laboratory's settings, so a change to those concerns only work in hand.
    """
    if change.project_id:
        return Sample.objects.filter(borehole__project=change.project_id)
    return with_work_in_hand()


def still_to_do(change: Recalculation) -> QuerySet[Sample]:
    """Return the samples that a recalculation has not reached yet."""
    return concerned(change).filter(pk__gt=change.reached, pk__lte=change.last)


def awaiting_recalculation(samples: QuerySet[Sample]) -> set[int]:
    """Return the IDs of the samples whose summaries await recalculation.

    Call this before reading the summaries, so that an old one is never taken for a new one.
    """
    pending = (still_to_do(each).filter(pk__in=samples) for each in Recalculation.objects.all())
    return {pk for some in pending for pk in some.values_list("pk", flat=True)}
