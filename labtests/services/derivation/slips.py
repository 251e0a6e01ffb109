"""Slips of the hand, and their likely mends. A mend is only ever suggested."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.numbers import places_of
from labtests.mechanics.units import UNITS, Amount, Kind
from labtests.methods.base import IMPLAUSIBLE, Outcome
from labtests.methods.cells import Cell
from labtests.selectors.readings import Slot

Amounts = Mapping[Slot, Amount]

_TARE, _WET, _DRY = ("tare", 1), ("wet", 1), ("dry", 1)
_SWAPS = ((_WET, _DRY), (("mass", 1), _DRY))
_OTHER_UNIT = {"g": "lb", "lb": "g"}
_MOST_MENDS = 2


@dataclass(frozen=True)
class Mend:
    question: str
    reason: str  # for the history, if it is accepted
    changes: Mapping[Slot, Amount | None]  # None clears the cell


def doubt_odd_digits(amounts: Amounts, outcome: Outcome) -> None:
    """One balance gives one number of decimals, which shows a slip before the tin is dried."""
    tare, wet = amounts.get(_TARE), amounts.get(_WET)
    if not (tare and wet and tare.number and tare.unit == wet.unit) or not _is_believable(outcome):
        return
    places = {
        slot: places_of(amounts[slot].number) for slot in (_TARE, _WET, _DRY) if slot in amounts
    }
    others_agree = places.get(_DRY, places[_WET]) == places[_WET]
    odd = places[_TARE] > places[_WET] and others_agree
    if odd and wet.number > 10 * tare.number and (_DRY not in places or places[_TARE] > 2):
        outcome.doubt("The wet mass is over ten times the tare, and has fewer decimals.")


def likely_mends(
    amounts: Amounts,
    outcome: Outcome,
    cells: Sequence[Cell],
    evaluate: Callable[[Amounts], Outcome],
) -> list[Mend]:
    """The single slips, in those `cells`, that would explain readings that cannot be believed."""
    if _is_believable(outcome):
        return list(_retyped_dry_mass(amounts, outcome))
    ranked = []
    for rank, mend in _candidates(amounts, {cell.name: cell for cell in cells}):
        mended = {**amounts, **{slot: new for slot, new in mend.changes.items() if new}}
        if (odd := _odd_ones(mended)) <= _odd_ones(amounts) + (rank < 0) and _is_believable(
            evaluate(mended)
        ):
            ranked.append((odd * (rank >= 0), rank, mend))
    best = min(((odd, rank) for odd, rank, _ in ranked), default=None)
    return [mend for odd, rank, mend in ranked if (odd, rank) == best][:_MOST_MENDS]


def _retyped_dry_mass(amounts: Amounts, outcome: Outcome) -> Iterator[Mend]:
    """At the oven, a mass typed again to put it right arrives as a further weighing."""
    slots = sorted(slot for slot in amounts if slot[0] == "dry")[-2:]
    if len(slots) == 2 and any(finding.code == "not_constant_mass" for finding in outcome.findings):
        before, last = (amounts[slot] for slot in slots)
        if abs(before.base - last.base) > last.base / 50:
            question = f"Dry it further, or was {last} meant to replace {before}?"
            yield Mend(question, "Typing slip", {slots[0]: last, slots[1]: None})


def is_slip(finding: Finding) -> bool:
    return finding.level is Level.ERROR or finding.code == IMPLAUSIBLE


def _is_believable(outcome: Outcome) -> bool:
    return not any(map(is_slip, outcome.findings))


def _candidates(amounts: Amounts, cells: Mapping[str, Cell]) -> Iterator[tuple[int, Mend]]:
    """Each with a rank, lower for the commoner slips; below zero, digits may stay uneven."""
    for a, b in _SWAPS:
        if a in amounts and b in amounts and not (a != _WET and "wet" in cells):
            changes = {a: amounts[b], b: amounts[a]}
            yield 0, Mend("Swap the wet and dry masses?", "Wet and dry swapped", changes)
    for (name, position), amount in amounts.items():
        if (
            name in cells
            and amount.number
            and amount.unit.kind in (Kind.MASS, Kind.LENGTH, Kind.VOLUME)
        ):
            usual = _usual_places(amounts, amount, without=(name, position))
            label = cells[name].label_at(position).partition(" (")[0].lower()
            ask = f"Should {label} be {{}}?".format
            for shift in (-1, 1, -2, 2):
                moved = _shifted(amount, shift, usual)
                rank = 1 if places_of(moved.number) == 2 else 1 + abs(shift)
                yield rank, Mend(ask(moved), "Misplaced decimal point", {(name, position): moved})
            if amount.number >= 10_000 and not places_of(amount.number):
                moved = _shifted(amount, -3, None)
                yield (
                    -1,
                    Mend(ask(moved), "Decimal comma read as thousands", {(name, position): moved}),
                )
            if cells[name].us_unit == "lb" and (other := _OTHER_UNIT.get(amount.unit.symbol)):
                moved = replace(amount, unit=UNITS[other])
                yield 0, Mend(ask(moved), "Wrong unit", {(name, position): moved})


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
