"""Records a dry weighing at the oven, where only the tin's number says whose it is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from uuid import UUID, uuid4

from django.db import transaction
from django.utils import timezone

from labtests.mechanics.findings import listed
from labtests.mechanics.measurement.balances import read_weighing
from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.methods import METHODS
from labtests.methods.framework.cells import tins_among
from labtests.models import Laboratory, OvenTin, Reading, Status, User
from labtests.selectors.bench import last_dry_weighing, possible_uses_of_tin
from labtests.services.derivation.results.deriving import derive_phase_properties
from labtests.services.derivation.results.evaluation import place_of
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.guards import Refusal, lock_sample, require_role

from .entries import Entry, read_label
from .readings import record_readings

# Two dry weighings of one tin seldom differ by more than this share of the earlier one.
_LIKELY_LOSS = Fraction(2, 100)


class UnclearWeighing(Refusal):
    """Asks the person what a mass is. `choices` has the words for each answer, by its place."""

    def __init__(self, question: str, choices: dict[str, str]) -> None:
        super().__init__(question)
        self.choices = choices


@dataclass(frozen=True)
class _Meaning:
    """A _Meaning is a cell that a tin's mass could belong in."""

    use: OvenTin
    cell: str
    stage: str = ""  # such as "after washing", if the soil is being dried for a second time

    @property
    def place(self) -> str:
        return self.use.place_of(self.cell)

    @property
    def last(self) -> Reading | None:
        return last_dry_weighing(self.use, self.cell)


@transaction.atomic
def record_dry_weighing(
    *,
    actor: User,
    tin: str,
    mass: str,
    token: UUID | None = None,
    taken_at: datetime | None = None,
    asks: bool = False,
    shown: str = "",
    chosen: str = "",
) -> tuple[Reading, SampleResults]:
    """Save a dry weighing of whatever the tin held at `taken_at`. Return it with the new results.

    If the tin has been weighed dry already, the mass is saved as a further weighing. With `asks`,
    `UnclearWeighing` is raised instead if the mass could belong in several places, looks like
    another tin's, or would not go to the place that the person was `shown`. Their answer is the
    place that is `chosen`.
    """
    require_role(actor)
    token, taken_at = token or uuid4(), taken_at or timezone.now()
    try:
        tin = read_label(tin)
        amount = read_weighing(mass, UNITS["g"], Laboratory.current().decimal_mark)
    except ValueError as error:
        raise Refusal(str(error)) from None

    sent_before = Reading.objects.filter(token=token).select_related("determination__test")
    meanings = [each for use in possible_uses_of_tin(tin, taken_at) for each in _meanings(use)]
    meant = next((each for each in meanings if each.place == chosen), next(iter(meanings), None))
    if meant:  # Lock before looking for a resend, because both copies may arrive at once.
        lock_sample(meant.use.determination.test.sample_id)
    if resent := sent_before.first():
        return resent, derive_phase_properties(resent.determination.test.sample)
    if meant is None:
        raise Refusal(f"No test has a tin numbered “{tin}”.")
    determination, last = meant.use.determination, meant.last
    test, sample = determination.test, determination.test.sample
    if determination.excluded_because:
        raise Refusal(f"Tin {tin} of {sample} is excluded: {determination.excluded_because}")

    is_expected = (chosen or shown) in ("", meant.place)
    is_clear = len(meanings) == 1 and is_expected and not _is_far_from(last, amount)
    if asks and test.status == Status.TESTING and not (is_clear or meant.place == chosen):
        raise _question(tin, amount, meanings)
    entry = Entry(
        determination.number,
        meant.cell,
        str(amount),
        last.position + 1 if last else 1,
        token=token,
        taken_at=taken_at,
        at_oven=True,
    )
    try:
        results = record_readings(actor=actor, test=test, entries=[entry])
    except Refusal as refusal:
        raise Refusal(f"Tin {tin} belongs to {sample}. {refusal}") from refusal
    return sent_before.get(), results


def _meanings(use: OvenTin) -> Iterator[_Meaning]:
    """Yield the tin's own dry cell, and that of any later drying which may be in the same tin."""
    own = _Meaning(use, use.dry_cell)
    yield own
    test = use.determination.test
    method = METHODS[test.method]
    for later in tins_among(method.cells(method.chosen(test.options))):
        if later.after and later.after.dry == use.dry_cell and own.last:
            numbers = use.determination.readings.filter(cell=later.number, is_current=True)
            if not numbers.exclude(label="").exists():
                yield _Meaning(use, later.dry, later.title.lower())


def _is_far_from(last: Reading | None, amount: Amount) -> bool:
    before: Amount | None = last.amount if last else None
    return before is not None and abs(amount.base - before.base) > _LIKELY_LOSS * before.base


def _question(tin: str, amount: Amount, meanings: Sequence[_Meaning]) -> UnclearWeighing:
    """Return the question that offers each of these meanings as an answer."""
    uses = dict.fromkeys(each.use for each in meanings)
    samples = listed(dict.fromkeys(str(use.determination.test.sample) for use in uses))
    if len(uses) > 1:
        facts = f"Tin {tin} is listed more than once, for {samples}."
    elif last := meanings[0].last:
        facts = f"Tin {tin} (sample {samples}) weighed {last} dry."
    else:
        facts = f"Tin {tin} now holds sample {samples}, which is not the one that this page showed."
    choices = {}
    for each in meanings:
        record = each.use.determination
        where = place_of(METHODS[record.test.method], record.number).lower()
        whose = f"{record.test.sample} ({where})" if len(uses) > 1 else f"tin {tin}"
        what = "A further weighing" if each.last else "The dry mass"
        choices[each.place] = f"{what} of {whose} {each.stage}".strip()
    return UnclearWeighing(f"{facts} What is {amount}?", choices)
