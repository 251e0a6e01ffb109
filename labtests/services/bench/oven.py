"""A dry weighing that is known only by its tin."""

from datetime import datetime
from fractions import Fraction
from uuid import UUID, uuid4

from django.db import transaction
from django.utils import timezone

from labtests.mechanics.measurement.balances import read_weighing
from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.models import Laboratory, Reading, Status, User
from labtests.selectors.bench import last_dry_weighing, last_use_of_tin
from labtests.services.derivation.results.sample_results import (
    SampleResults,
    derive_phase_properties,
)
from labtests.services.guards import Refusal, lock_sample, require_role

from .entries import Entry, read_label
from .readings import record_readings

_LIKELY_LOSS = Fraction(2, 100)  # of the last mass, between two dry weighings


class UnlikelyWeighing(Refusal):
    """Too far from the tin's last dry mass to be taken for a further weighing unasked."""


@transaction.atomic
def record_dry_weighing(
    *,
    actor: User,
    tin: str,
    mass: str,
    token: UUID | None = None,
    taken_at: datetime | None = None,
    asks: bool = False,
) -> tuple[Reading, SampleResults]:
    """The first dry weighing of whatever the tin held at that time, or else a further one.

    With `asks`, one that looks like another tin's is refused.
    """
    require_role(actor)
    token, taken_at = token or uuid4(), taken_at or timezone.now()
    try:
        tin = read_label(tin)
        amount = read_weighing(mass, UNITS["g"], Laboratory.current().decimal_mark)
    except ValueError as error:
        raise Refusal(str(error)) from None

    sent_before = Reading.objects.filter(token=token).select_related("determination__test")
    use = last_use_of_tin(tin, taken_at)
    if use:  # first, since the same weighing may be on its way twice
        lock_sample(use.determination.test.sample_id)
    if resent := sent_before.first():
        return resent, derive_phase_properties(resent.determination.test.sample)
    if use is None:
        raise Refusal(f"No test has a tin numbered “{tin}”.")
    determination, cell = use.determination, use.dry_cell
    test, sample = determination.test, determination.test.sample
    if determination.excluded_because:
        raise Refusal(f"Tin {tin} of {sample} is excluded: {determination.excluded_because}")

    last = last_dry_weighing(use)
    if asks and last and test.status == Status.TESTING and _is_far_from(last, amount):
        raise UnlikelyWeighing(
            f"Tin {tin} is of {sample} ({sample.title}), and has been weighed dry: {last}. "
            f"{amount} is far from that."
        )
    position = last.position + 1 if last else 1
    entry = Entry(
        determination.number,
        cell,
        str(amount),
        position,
        token=token,
        taken_at=taken_at,
        at_oven=True,
    )
    try:
        results = record_readings(actor=actor, test=test, entries=[entry])
    except Refusal as refusal:
        raise Refusal(f"Tin {tin} belongs to {sample}. {refusal}") from refusal
    return sent_before.get(), results


def _is_far_from(last: Reading, amount: Amount) -> bool:
    before: Amount | None = last.amount
    return before is not None and abs(amount.base - before.base) > _LIKELY_LOSS * before.base
