"""Defines an entry, which is what a person typed into one cell, and parses its text."""

from dataclasses import dataclass, field
from datetime import date, datetime, time
from uuid import UUID, uuid4

from django.utils import timezone

from labtests.mechanics.measurement.balances import read_weighing
from labtests.mechanics.measurement.numbers import plain_text
from labtests.mechanics.measurement.units import UNITS, Amount, Dimension, read_amount
from labtests.methods.framework.cells import Cell, SheetUnits
from labtests.models import User
from labtests.selectors.readings import Slot, cell_key

LONGEST_LABEL = 40


@dataclass(frozen=True)
class Paper:
    """Says who took the readings that are being typed up from paper, and on which day."""

    tester: User
    day: date

    @property
    def taken_at(self) -> datetime:
        """Return noon on that day, since nobody wrote the time down, but never a future time."""
        return min(timezone.make_aware(datetime.combine(self.day, time(12))), timezone.now())


@dataclass(frozen=True)
class Entry:
    """Holds what a person typed into one cell. Once it is stored, it is a reading."""

    number: int  # the determination's number
    cell: str
    text: str
    position: int = 1
    seen: str | None = None  # the token of the reading that was on screen; "" for none
    reason: str = ""
    token: UUID = field(default_factory=uuid4)  # lets a resent entry be recognised
    taken_at: datetime | None = None
    at_oven: bool = False
    paper: Paper | None = None
    # If `seen` is an entry that had no answer yet, these are what was on screen before that entry.
    seen_before: tuple[str, ...] = ()

    @property
    def read_at(self) -> datetime:
        """Return when the reading was taken: the paper's day, or else when it was typed."""
        return self.paper.taken_at if self.paper else self.taken_at or timezone.now()

    @property
    def slot(self) -> Slot:
        return self.cell, self.position

    @property
    def key(self) -> str:
        return cell_key(self.number, self.cell, self.position)


def read_label(text: str) -> str:
    """Return a container's number in capitals with its spaces tidied, or raise `ValueError`.

    Case and spacing mean nothing on a tin.
    """
    label = plain_text(text).upper()
    if len(label) > LONGEST_LABEL or not label.isprintable():
        raise ValueError(
            f"A container's number can have up to {LONGEST_LABEL} ordinary characters."
        )
    return label


def read_cell(cell: Cell, text: str, units: SheetUnits, decimal_mark: str) -> Amount | str:
    """Return the text as an amount, as a container's number, or as "" for an empty cell.

    Raise `ValueError` if the cell cannot hold it.
    """
    if not plain_text(text):
        return ""
    if cell.kind is None:
        return read_label(text)
    unit = UNITS[cell.unit_in(units)]
    if cell.kind is Dimension.MASS:
        amount = read_weighing(text, unit, decimal_mark)
    else:
        amount = read_amount(text, cell.kind, unit, decimal_mark=decimal_mark)
    return check_amount(cell, amount)


def check_amount(cell: Cell, amount: Amount) -> Amount:
    """Return the amount, or raise `ValueError` if it is outside the cell's limits."""
    if cell.least and amount.number < cell.least:
        raise ValueError(f"{cell.label} cannot be below {cell.least} {cell.unit}.")
    if not cell.least and (amount.number < 0 or not (amount.number or cell.may_be_zero)):
        raise ValueError(f"{cell.label} must be {'0 or more' if cell.may_be_zero else 'above 0'}.")
    if cell.whole and amount.number % 1:
        raise ValueError(f"{cell.label} must be a whole number.")
    if cell.most is not None and amount.to(cell.unit or "") > cell.most:
        limit = f"{cell.most} {cell.unit}".strip()
        raise ValueError(f"{cell.label} cannot be above {limit}. You entered {amount}.")
    return amount
