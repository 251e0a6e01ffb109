"""Records or corrects a determination's whole series, as one reading with one line of history."""

from django.db import transaction
from django.utils import timezone

from labtests.methods import METHODS
from labtests.methods.framework.series import MOST_ROWS, SERIES, Series
from labtests.models import Determination, Reading, Test, User
from labtests.services import history
from labtests.services.derivation.results.evaluation import place_of
from labtests.services.guards import Refusal, require_role, says_something
from labtests.services.stored_summaries import refresh_summary

from .equipment import note_overdue
from .scheduling import lock_open_test


@transaction.atomic
def record_series(
    *,
    actor: User,
    test: Test,
    number: int,
    series: Series | None,
    seen: str | None = None,
    reason: str = "",
) -> None:
    """Save a series, or clear it with None. The one that it replaces is kept.

    `seen` is the token of the series that the person saw, or "" if they saw none.
    """
    require_role(actor)
    test = lock_open_test(test)
    method = METHODS[test.method]
    options = method.chosen(test.options)
    if not (method.series(options) and 1 <= number <= method.most_determinations(options)):
        raise Refusal(f"This test's procedure has no series for {method.noun.lower()} {number}.")
    current = Reading.objects.filter(determination__test=test, cell=SERIES, is_current=True)
    saved = {each.determination.number: each for each in current.select_related("determination")}
    old, label = saved.pop(number, None), series.label if series else ""
    if label == (old.label if old else ""):
        return
    _check(old, seen, reason)
    others = sum(Series.from_stored(each.series).count for each in saved.values() if each.series)
    if series and (total := others + series.count) > MOST_ROWS:
        raise Refusal(
            f"The test would have {total:,} rows, but the limit is {MOST_ROWS:,}. "
            "Export fewer rows from the logger, such as every tenth."
        )
    if old:
        old.is_current = False
        old.save(update_fields=["is_current"])
    why = reason.strip() if old and old.label else ""
    reading = Reading.objects.create(
        determination=Determination.objects.get_or_create(test=test, number=number)[0],
        cell=SERIES,
        label=label,
        series=series.stored if series else None,
        taken_by=actor,
        reason=why,
    )
    place = place_of(method, number)
    history.change(
        actor, test.sample, place, "Series", old=old or "", new=reading, reason=why
    ).save()
    if note_overdue(test, timezone.localdate()):
        test.save(update_fields=["overdue"])
    refresh_summary(test.sample)


def _check(old: Reading | None, seen: str | None, reason: str) -> None:
    """Refuse to replace a series that the person has not seen, or without a reason."""
    if old and seen is not None and seen != str(old.token):
        when = f"{timezone.localtime(old.taken_at):%d %b at %H:%M}"
        raise Refusal(
            f"{old.taken_by} changed this series on {when}, after you opened it. Your rows are "
            "still below. To replace that series with yours, give a reason and save again."
        )
    if old and old.label and not says_something(reason):
        raise Refusal(by_field={"reason": "Give a reason for changing the saved series."})
