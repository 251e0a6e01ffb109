"""Builds the blanks for one test's readings, and reads back the ones that were edited.

A blank is a plain input and not a form field, because a sheet has hundreds of them and the service
parses their text.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from labtests.methods.framework.cells import Cell
from labtests.selectors.readings import StoredDetermination, cell_key
from labtests.services.bench.entries import Entry, Paper

USUAL_REASONS = ("Typing slip", "Misread the balance", "Wrong container", "Reweighed")


@dataclass
class Blank:
    """Holds one input of a sheet, with the reading that it shows."""

    name: str
    number: int  # the determination's number
    cell: Cell
    position: int
    unit: str  # the unit of a number that is typed without one
    text: str = ""
    seen: str = ""  # the saved reading's token, a space, and its text
    was: list[str] = field(default_factory=list)  # earlier readings, shown struck through
    error: str = ""
    offered: str = ""  # the value that SoilWeb fills in if the blank is left empty

    @property
    def is_spare(self) -> bool:
        """Return whether this blank is for a further reading, which Enter and Tab pass over."""
        return self.position > self.cell.usual_readings

    @property
    def is_needed(self) -> bool:
        return self.cell.required and self.position == 1

    @property
    def label(self) -> str:
        return self.cell.label_at(self.position)


def blank(
    prefix: str,
    number: int,
    cell: Cell,
    position: int,
    determination: StoredDetermination | None,
    unit: str,
) -> Blank:
    """Return the blank for one position of a cell, showing its saved reading if it has one."""
    empty = Blank(prefix + cell_key(number, cell.name, position), number, cell, position, unit)
    if determination and (saved := determination.current.get((cell.name, position))):
        empty.text = saved.under(unit)
        empty.seen = f"{saved.token} {empty.text}"
        replaced = determination.replaced.get((cell.name, position), [])
        empty.was = [old.under(unit) for old in replaced if str(old) and not old.from_register]
    return empty


def positions(cell: Cell, used: int) -> range:
    """Return the positions to show: the usual or used ones, and one more if the cell can grow."""
    return range(1, min(max(cell.usual_readings, used + cell.grows), cell.most_readings) + 1)


def last_position(cell: Cell, determination: StoredDetermination | None) -> int:
    """Return the highest position that has been used in a cell, or 0 if none has."""
    return (
        max((n for name, n in determination.current if name == cell.name), default=0)
        if determination
        else 0
    )


def keep_typed(blank: Blank, data: Mapping[str, str], errors: Mapping[str, str]) -> None:
    """Put the submitted text and its error back into a blank.

    A blank that was not edited goes on showing what is stored now.
    """
    if _was_edited(data, blank.name):
        blank.text = data[blank.name]
    blank.error = errors.get(blank.name, "")


def typed_entries(
    data: Mapping[str, str], prefix: str, reason: str, paper: Paper | None = None
) -> Iterator[Entry]:
    """Yield an entry for each cell that the person edited.

    The other cells are left alone, so that an old page does not undo someone else's changes.
    """
    for name, text in data.items():
        match = re.fullmatch(re.escape(prefix) + r"([0-9]{1,3})-(\w+)-([0-9]{1,3})", name)
        if match and _was_edited(data, name):
            seen = data.get(f"seen:{name}", "").partition(" ")[0]
            yield Entry(int(match[1]), match[2], text, int(match[3]), seen, reason, paper=paper)


def _was_edited(data: Mapping[str, str], name: str) -> bool:
    return name in data and data[name].strip() != data.get(f"seen:{name}", "").partition(" ")[2]
