"""Slips of the hand, and their likely mends. A mend is only ever suggested."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.numbers import places_of
from labtests.mechanics.units import UNITS, Amount, Kind
from labtests.methods.base import IMPLAUSIBLE, Outcome
from labtests.methods.cells import Cell, Tin, tins_among
from labtests.selectors.readings import Slot

Amounts = Mapping[Slot, Amount]

_OTHER_UNIT = {"g": "lb", "lb": "g"}
_MEASURES = (Kind.MASS, Kind.LENGTH, Kind.VOLUME)
_MOST_MENDS = 2
_MAY_STAY_UNEVEN = -1  # the rank of a slip that leaves a reading with more decimals than the rest


@dataclass(frozen=True)
class Mend:
    question: str
    reason: str  # for the history, if it is accepted
    changes: Mapping[Slot, Amount | None]  # None clears the cell


def doubt_odd_digits(amounts: Amounts, outcome: Outcome, tin: Tin) -> None:
    """One balance gives one number of decimals, which shows a slip before the tin is dried."""
    tare, wet, dry = (amounts.get((cell, 1)) for cell in (tin.tare, tin.wet, tin.dry))
    if not (tare and wet and tare.number and tare.unit == wet.unit and _is_believable(outcome)):
        return
    tare_places, wet_places = places_of(tare.number), places_of(wet.number)
    if tare_places <= wet_places or wet.number <= 10 * tare.number:
        return
    if dry is None or (places_of(dry.number) == wet_places and tare_places > 2):
        outcome.doubt(
            tin.tare,
            tin.titled("The wet mass is over ten times the tare, and has fewer decimals."),
            tare.base,
            wet.base,
        )


def likely_mends(
    amounts: Amounts,
    outcome: Outcome,
    cells: Sequence[Cell],
    evaluate: Callable[[Amounts], Outcome],
) -> list[Mend]:
    """The single slips, in those `cells`, that would explain readings that cannot be believed.

    Each candidate is tried on the method. Of those that give a believable result, the best leave
    the fewest readings with odd decimals, and among those the commonest slip wins.
    """
    if _is_believable(outcome):
        return list(_misfiled_dry_mass(amounts, outcome, cells))
    ranked = []
    for rank, mend in _candidates(amounts, {cell.name: cell for cell in cells}):
        mended = {**amounts, **{slot: new for slot, new in mend.changes.items() if new}}
        odd, allowed = _odd_ones(mended), _odd_ones(amounts)
        if rank == _MAY_STAY_UNEVEN:
            allowed += 1
        if odd <= allowed and _is_believable(evaluate(mended)):
            ranked.append((0 if rank == _MAY_STAY_UNEVEN else odd, rank, mend))
    best = min(((odd, rank) for odd, rank, _ in ranked), default=None)
    return [mend for odd, rank, mend in ranked if (odd, rank) == best][:_MOST_MENDS]


def _misfiled_dry_mass(amounts: Amounts, outcome: Outcome, cells: Sequence[Cell]) -> Iterator[Mend]:
    """The oven takes any second mass of a tin as a further weighing, whatever was meant."""
    for finding in outcome.findings:
        if finding.code != "not_constant_mass":
            continue
        (dry_cell,) = finding.cells
        slots = sorted(slot for slot in amounts if slot[0] == dry_cell)[-2:]
        if len(slots) < 2:  # they are the first determination's, and shared
            continue
        before, last = (amounts[slot] for slot in slots)
        next_drying = _next_drying(dry_cell, cells)
        if next_drying and (next_drying.dry, 1) not in amounts and last.base < before.base:
            stage = next_drying.title.lower()
            changes = {(next_drying.dry, 1): last, slots[1]: None}
            yield Mend(
                f"Dry it further, or is {last} its mass {stage}?", f"Weighed {stage}", changes
            )
        elif abs(before.base - last.base) > last.base / 50:
            question = f"Dry it further, or was {last} meant to replace {before}?"
            yield Mend(question, "Typing slip", {slots[0]: last, slots[1]: None})


def _next_drying(dry_cell: str, cells: Sequence[Cell]) -> Tin | None:
    return next((tin for tin in tins_among(cells) if tin.after and tin.after.dry == dry_cell), None)


def is_slip(finding: Finding) -> bool:
    return finding.level is Level.ERROR or finding.code == IMPLAUSIBLE


def _is_believable(outcome: Outcome) -> bool:
    return not any(map(is_slip, outcome.findings))


def _candidates(amounts: Amounts, cells: Mapping[str, Cell]) -> Iterator[tuple[int, Mend]]:
    """Each with a rank, lower for the commoner slips."""
    for tin in tins_among(cells.values()):
        wet, dry = (tin.specimen or tin.wet, 1), (tin.dry, 1)
        if wet in amounts and dry in amounts:
            changes = {wet: amounts[dry], dry: amounts[wet]}
            yield (
                0,
                Mend(tin.titled("Swap the wet and dry masses?"), "Wet and dry swapped", changes),
            )
    for slot, amount in amounts.items():
        name, position = slot
        if name not in cells or not amount.number or amount.unit.kind not in _MEASURES:
            continue
        label = cells[name].label_at(position).partition(" (")[0].lower()
        usual = _usual_places(amounts, amount, without=slot)
        for rank, reason, meant in _meant_instead(amount, cells[name], usual):
            yield rank, Mend(f"Should {label} be {meant}?", reason, {slot: meant})


def _meant_instead(
    amount: Amount, cell: Cell, usual_places: int | None
) -> Iterator[tuple[int, str, Amount]]:
    for shift in (-1, 1, -2, 2):
        moved = _shifted(amount, shift, usual_places)
        rank = 1 if places_of(moved.number) == 2 else 1 + abs(shift)
        yield rank, "Misplaced decimal point", moved
    if amount.number >= 10_000 and not places_of(amount.number):
        yield _MAY_STAY_UNEVEN, "Decimal comma read as thousands", _shifted(amount, -3, None)
    if cell.us_unit == "lb" and amount.unit.symbol in _OTHER_UNIT:
        yield 0, "Wrong unit", replace(amount, unit=UNITS[_OTHER_UNIT[amount.unit.symbol]])


def _shifted(amount: Amount, shift: int, usual_places: int | None) -> Amount:
    number = amount.number.scaleb(shift)
    if usual_places is not None and places_of(number.normalize()) <= usual_places < places_of(
        number
    ):
        number = round(number, usual_places)  # 456.70 was meant as 45.67, not 45.670
    return replace(amount, number=number)


def _usual_places(amounts: Amounts, like: Amount, without: Slot) -> int | None:
    places = Counter(
        places_of(amount.number)
        for slot, amount in amounts.items()
        if slot != without and amount.unit == like.unit and amount.number
    )
    return places.most_common(1)[0][0] if places else None


def _odd_ones(amounts: Amounts) -> int:
    """How many readings differ in decimals from most of those in the same unit."""
    counts = Counter((a.unit, places_of(a.number)) for a in amounts.values() if a.number)
    units = {unit for unit, _ in counts}
    return counts.total() - sum(
        max(n for (u, _), n in counts.items() if u == unit) for unit in units
    )
