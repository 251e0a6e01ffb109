"""This module notices slips of the hand, and suggests corrections. It never applies one."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from itertools import product

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.measurement.numbers import places_of
from labtests.mechanics.measurement.units import UNITS, Amount, Dimension
from labtests.methods.framework.cells import Cell, Tin, tins_among
from labtests.methods.framework.method import IMPLAUSIBLE, Outcome
from labtests.selectors.readings import Slot, StoredDetermination

Amounts = Mapping[Slot, Amount]

_OTHER_UNITS = {"g": ("lb", "kg"), "lb": ("g", "kg")}
_MEASURES = (Dimension.MASS, Dimension.LENGTH, Dimension.VOLUME)
_MOST_MENDS = 3
_TRANSPOSED = "Transposed digits"
_ONE_SITTING = timedelta(minutes=10)
_MAY_STAY_UNEVEN = -1  # the rank of a slip that leaves a reading with more decimals than the rest


@dataclass(frozen=True)
class Mend:
    """A Mend is a suggested correction, which the technician may accept with one button."""

    question: str
    reason: str  # for the history, if it is accepted
    changes: Mapping[Slot, Amount | None]  # None clears the cell
    action: str  # for its button
    outcome: Outcome | None = None  # what the readings would then give


def doubt_odd_digits(amounts: Amounts, outcome: Outcome, tin: Tin) -> None:
    """Warn if a wet mass seems to have lost its decimal point.

    One balance gives one number of decimals, so this slip shows before the tin is dried.
    """
    tare, wet, dry = (amounts.get((cell, 1)) for cell in (tin.tare, tin.wet, tin.dry))
    if not (tare and wet and tare.number and tare.unit == wet.unit and _is_believable(outcome)):
        return
    tare_places, wet_places = places_of(tare.number), places_of(wet.number)
    if tare_places <= wet_places or wet.number <= 10 * tare.number:
        return
    if dry is None or (places_of(dry.number) == wet_places and tare_places > 2):
        outcome.doubt(
            tin.tare,
            tin.titled("The wet mass is over ten times the tare, and has fewer decimal places."),
            tare.base,
            wet.base,
        )


def likely_mends(
    stored: StoredDetermination,
    outcome: Outcome,
    cells: Sequence[Cell],
    evaluate: Callable[[Amounts], Outcome],
) -> list[Mend]:
    """Return the single slips that would explain readings that cannot be believed.

    Each candidate is tried on the method, and must give a believable result. Another unit comes
    first, because it keeps the digits that were typed. Of the rest, the best leave the fewest
    readings with odd decimals, and among those the commonest slip wins. No guess is as good as the
    tin itself, so weighing a doubtful dry mass again is always offered too.
    """
    amounts = stored.amounts
    if _is_believable(outcome):
        return list(_misfiled_dry_mass(amounts, outcome, cells))
    guesses = [
        replace(mend, outcome=then)
        for mend in _in_other_units(stored, cells)
        if _is_believable(then := evaluate(_mended(amounts, mend)))
    ]
    ranked = []
    for rank, mend in _candidates(stored, cells):
        if mend.reason == _TRANSPOSED and not outcome.has_error:
            continue  # nearly any number has some such neighbour, which proves nothing
        mended = _mended(amounts, mend)
        odd, allowed = _odd_ones(mended), _odd_ones(amounts)
        if rank == _MAY_STAY_UNEVEN:
            allowed += 1
        if odd <= allowed and _is_believable(then := evaluate(mended)):
            ranked.append(
                (0 if rank == _MAY_STAY_UNEVEN else odd, rank, replace(mend, outcome=then))
            )
    best = min(((odd, rank) for odd, rank, _ in ranked), default=None)
    guesses += [mend for odd, rank, mend in ranked if (odd, rank) == best]
    return guesses[:_MOST_MENDS] + list(_weighing_again(amounts, outcome, cells))[:1]


def _mended(amounts: Amounts, mend: Mend) -> Amounts:
    return {**amounts, **{slot: new for slot, new in mend.changes.items() if new}}


def _in_other_units(stored: StoredDetermination, cells: Sequence[Cell]) -> Iterator[Mend]:
    """Yield the heavy weighings with another unit: all of them together, and then each alone.

    Someone whose scale reads in pounds leaves the unit off every weighing, and not only one.
    """
    amounts, heavy = stored.amounts, {cell.name: cell for cell in cells if cell.weighed_as}
    for symbol, others in _OTHER_UNITS.items():
        slots = [
            slot
            for slot, amount in amounts.items()
            if slot[0] in heavy and amount.number and amount.unit.symbol == symbol
            if not stored.current[slot].from_register
        ]
        alone = [[slot] for slot in sorted(slots, key=lambda each: -stored.current[each].pk)]
        for group, other in product([slots, *alone] if len(slots) > 1 else alone, others):
            changes = {slot: replace(amounts[slot], unit=UNITS[other]) for slot in group}
            labels = listed(f"“{heavy[name].label_at(position)}”" for name, position in group)
            meant = listed(map(str, changes.values()))
            action = f"Change {'both' if len(group) == 2 else labels} to {meant}"
            yield Mend(f"Should {labels} be {meant}?", "Wrong unit", changes, action)


def _weighing_again(amounts: Amounts, outcome: Outcome, cells: Sequence[Cell]) -> Iterator[Mend]:
    """Offer to clear a doubtful dry weighing, which puts its tin back on the oven's list."""
    doubted = {name for finding in outcome.findings if is_slip(finding) for name in finding.cells}
    for tin in tins_among(cells):
        slots = sorted(slot for slot in amounts if slot[0] == tin.dry)
        if slots and tin.dry in doubted:
            question = "If you still have the tin, weigh it again."
            yield Mend(question, "To be weighed again", {slots[-1]: None}, "Weigh again")


def _misfiled_dry_mass(amounts: Amounts, outcome: Outcome, cells: Sequence[Cell]) -> Iterator[Mend]:
    """Offer other meanings for a second dry mass that is far from the first.

    A second mass of a tin may have been saved as a further weighing when something else was meant.
    """
    for finding in outcome.findings:
        if finding.code != "not_constant_mass":
            continue
        (dry_cell,) = finding.cells
        slots = sorted(slot for slot in amounts if slot[0] == dry_cell)[-2:]
        if len(slots) < 2:  # the weighings are shared, and stored on the first determination
            continue
        before, last = (amounts[slot] for slot in slots)
        next_drying = _next_drying(dry_cell, cells)
        if next_drying and (next_drying.dry, 1) not in amounts and last.base < before.base:
            stage = next_drying.title.lower()
            changes = {(next_drying.dry, 1): last, slots[1]: None}
            question = f"Is {last} the mass {stage}? If not, dry the soil further."
            yield Mend(question, f"Weighed {stage}", changes, f"It is the mass {stage}")
        elif abs(before.base - last.base) > last.base / 50:
            question = f"Was {last} meant to replace {before}? If not, dry the soil further."
            changes = {slots[0]: last, slots[1]: None}
            yield Mend(question, "Typing slip", changes, f"Replace {before}")


def _next_drying(dry_cell: str, cells: Sequence[Cell]) -> Tin | None:
    return next((tin for tin in tins_among(cells) if tin.after and tin.after.dry == dry_cell), None)


def is_slip(finding: Finding) -> bool:
    return finding.level is Level.ERROR or finding.code == IMPLAUSIBLE


def _is_believable(outcome: Outcome) -> bool:
    return not any(map(is_slip, outcome.findings))


def _candidates(stored: StoredDetermination, cells: Sequence[Cell]) -> Iterator[tuple[int, Mend]]:
    """Yield each possible correction with a rank, which is lower for the commoner slips.

    Corrections of the reading that was typed last come first.
    """
    amounts, by_name = stored.amounts, {cell.name: cell for cell in cells}
    for tin in tins_among(cells):
        wet, dry = (tin.specimen or tin.wet, 1), (tin.dry, 1)
        if wet in amounts and dry in amounts and _typed_together(stored, wet, dry):
            question = tin.titled("Swap the wet and dry masses?")
            changes = {wet: amounts[dry], dry: amounts[wet]}
            yield 0, Mend(question, "Wet and dry swapped", changes, "Swap them")
    for slot in sorted(amounts, key=lambda each: -stored.current[each].pk):
        (name, position), amount = slot, amounts[slot]
        if name not in by_name or stored.current[slot].from_register:
            continue
        if not amount.number or amount.unit.kind not in _MEASURES:
            continue
        label = by_name[name].label_at(position)
        usual = _usual_places(amounts, amount, without=slot)
        for rank, reason, meant in _meant_instead(amount, usual):
            question, action = f"Should “{label}” be {meant}?", f"Change “{label}” to {meant}"
            yield rank, Mend(question, reason, {slot: meant}, action)


def _typed_together(stored: StoredDetermination, wet: Slot, dry: Slot) -> bool:
    """Say whether one person typed both masses at one sitting, and so could have swapped them."""
    first, second = (stored.versions(slot)[0] for slot in (wet, dry))
    if first.taken_by_id != second.taken_by_id or any(r.at_oven for r in stored.versions(dry)):
        return False
    times = [reading.taken_at for slot in (wet, dry) for reading in stored.versions(slot)]
    return max(times) - min(times) <= _ONE_SITTING


def _meant_instead(amount: Amount, usual_places: int | None) -> Iterator[tuple[int, str, Amount]]:
    """Yield each amount that might have been meant, with its rank and the name of the slip."""
    for shift in (-1, 1, -2, 2):
        moved = _shifted(amount, shift, usual_places)
        rank = 1 if places_of(moved.number) == 2 else 1 + abs(shift)
        yield rank, "Misplaced decimal point", moved
    for number in _transposed(amount.number):
        yield 0, _TRANSPOSED, replace(amount, number=number)
    if amount.number >= 10_000 and not places_of(amount.number):
        yield _MAY_STAY_UNEVEN, "Decimal comma read as thousands", _shifted(amount, -3, None)


def _transposed(number: Decimal) -> Iterator[Decimal]:
    """Yield the number with each pair of neighbouring digits exchanged in turn."""
    sign, digits, exponent = number.as_tuple()
    for at in range(len(digits) - 1):
        other = (*digits[:at], digits[at + 1], digits[at], *digits[at + 2 :])
        if other != digits and other[0]:
            yield Decimal((sign, other, int(exponent)))


def _shifted(amount: Amount, shift: int, usual_places: int | None) -> Amount:
    number = amount.number.scaleb(shift)
    if usual_places is not None and places_of(number.normalize()) <= usual_places < places_of(
        number
    ):
        number = round(number, usual_places)  # 456.70 was meant as 45.67, not 45.670
    return replace(amount, number=number)


def _usual_places(amounts: Amounts, like: Amount, without: Slot) -> int | None:
    """Return how many decimals most of the other readings in that unit have."""
    places = Counter(
        places_of(amount.number)
        for slot, amount in amounts.items()
        if slot != without and amount.unit == like.unit and amount.number
    )
    return places.most_common(1)[0][0] if places else None


def _odd_ones(amounts: Amounts) -> int:
    """Count the readings whose decimals differ from most of those in the same unit."""
    counts = Counter((a.unit, places_of(a.number)) for a in amounts.values() if a.number)
    units = {unit for unit, _ in counts}
    return counts.total() - sum(
        max(n for (u, _), n in counts.items() if u == unit) for unit in units
    )
