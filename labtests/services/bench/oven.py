"""Records a dry weighing at the oven, where only the tin's number says whose it is."""

from datetime import datetime
from fractions import Fraction
from uuid import UUID, uuid4

from django.db import transaction
from django.utils import timezone

from labtests.mechanics.measurement.balances import read_weighing
from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.models import Laboratory, Reading, Status, User
from labtests.selectors.bench import last_dry_weighing, last_use_of_tin
from labtests.services.derivation.results.deriving import derive_phase_properties
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.guards import Refusal, lock_sample, require_role

from .entries import Entry, read_label
from .readings import record_readings

# Two dry weighings of one tin seldom differ by more than this share of the earlier one.
_LIKELY_LOSS = Fraction(2, 100)


class UnlikelyWeighing(Refusal):
    """Says that a mass is too far from the tin's last dry mass to be saved without asking."""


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
    """Save a dry weighing of whatever the tin held at `taken_at`. Return it with the new results.

    If the tin has been weighed dry already, the mass is saved as a further weighing. With `asks`, a
    further weighing that looks like another tin's raises `UnlikelyWeighing` instead.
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
    if use:  # Lock before looking for a resend, because both copies may arrive at once.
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
        raise UnlikelyWeighing(f"Tin {tin} (sample {sample}) weighed {last} dry. What is {amount}?")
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
