"""Defines how a method says which columns of a spreadsheet hold its readings."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.mechanics.standards import Standard

# The patterns for headings are built from these words.
MASS_WORD = "(?:mass|weight|wt|wgt)"
TIN_WORD = "(?:tin|can|tray|container|cup|dish|tare|pan|boat|crucible)"
MOULD_WORD = "(?:mould|mold|cylinder|ring|cutter)"
SOIL_WORD = "(?:soil|sample|specimen|core)"
LID_WORD, BASE_WORD = "(?:lid|cover|cap)", "(?:baseplate|base|plate)"
NUMBER_WORD = "(?: (?:no|nr|num|number|id|name|ref|reference|code|label))?"
DRY_WORD, WET_WORD = "(?:dry|dried|od|ovendry)", "(?:wet|moist|fresh|damp)"
LESS_WORD = "(?:less|minus|without|excluding|excl|net)"


def in_any_order(*needed: str, may: str = MASS_WORD) -> str:
    """Return a pattern for a heading that has all the `needed` words, and no others but `may`."""
    each = "".join(rf"(?=.*\b(?:{word})\b)" for word in needed)
    return f"{each}(?>(?:{'|'.join([*needed, may])})(?: |$))+"


class Meaning(NamedTuple):
    """A Meaning is one thing that a column can hold.

    A heading that equals the title always has this meaning, so people's files rely on the titles.
    """

    title: str
    pattern: str = ""  # matches other headings, in English and lower case, without the unit
    unit: str | None = None  # None for text
    us_unit: str = ""
    repeats: bool = False  # several columns may have this meaning
    in_template: str = ""  # its heading in the blank template
    beside: tuple[str, ...] = ()  # it is recognised only beside one of these meanings
    spelled: Callable[[str], str] = str  # turns a name, such as "No. 4", into a number
    heading_gives: str = ""  # another meaning that the heading may state, such as a sieve's size
    adds_to: str = ""  # another meaning, of which this is a part that was weighed apart


class Taken(NamedTuple):
    """Holds the values that fill one cell, and the column and line that they came from."""

    values: list[Amount] | str  # text is a container's number
    meaning: str
    line: int


@dataclass(slots=True)
class SpreadsheetRow:
    """Holds the values that one row of a spreadsheet has, by meaning."""

    line: int
    amounts: dict[str, list[Amount]]
    texts: dict[str, str]
    columns: Collection[str]  # the meanings of all the spreadsheet's columns
    titles: str  # the text above the table
    test: str = ""  # the row's name for the test, in lower case
    taken_at: datetime | None = None

    def __contains__(self, meaning: str) -> bool:
        return meaning in self.amounts or meaning in self.texts

    def take(self, *same: str, **renamed: str) -> dict[str, Taken]:
        """Return the row's values for those cells, by cell, leaving out any that it lacks.

        The cells in `same` are named as their meanings are. `renamed` maps other cells to meanings.
        """
        return {
            cell: Taken(self.amounts.get(meaning) or self.texts[meaning], meaning, self.line)
            for cell, meaning in ({name: name for name in same} | renamed).items()
            if meaning in self
        }

    def nothing(self, meaning: str) -> Taken:
        """Return a mass of 0 g, as the tare of soil that was weighed without a container."""
        return Taken([Amount(Decimal(0), UNITS["g"])], meaning, self.line)

    def tin(self) -> dict[str, Taken]:
        """Return the row's values for the cells of a tin.

        If one mass includes the tare and the other does not, the tare is added to the other.
        """
        gross, net = (
            self.take("tin", "tare", "wet", "dry"),
            self.take(wet="wet_soil", dry="dry_soil"),
        )
        if net and not gross.keys() & {"wet", "dry"}:
            return gross | net | {"tare": self.nothing("tare")}
        for cell in net.keys() - gross.keys() if "tare" in self else ():
            tare, (soil, *_) = self.amounts["tare"][0], self.amounts[net[cell].meaning]
            if tare.unit == soil.unit:
                gross[cell] = net[cell]._replace(
                    values=[Amount(tare.number + soil.number, tare.unit)]
                )
        return gross


class BadCell(ValueError):
    """A BadCell says why a row cannot be imported, and which column is at fault."""

    def __init__(self, meaning: str, message: str, line: int = 0, column: str = "") -> None:
        super().__init__(message)
        self.meaning, self.line, self.column = meaning, line, column


class Entered(NamedTuple):
    """Holds one determination, gathered from one row or from several."""

    rows: Sequence[SpreadsheetRow]
    options: Mapping[str, str]
    cells: Mapping[str, Taken]
    assumption: str = ""  # what had to be taken for granted, as a sentence


def each_a_determination(rows: Sequence[SpreadsheetRow], standard: Standard) -> Iterable[Entered]:
    """Yield a determination for each row. Each meaning must be named for the cell that it fills."""
    return (Entered([row], {}, row.take(*row.amounts, *row.texts) | row.tin()) for row in rows)


@dataclass(frozen=True)
class SpreadsheetColumns:
    """Describes a method's columns in a spreadsheet, and how its rows become determinations."""

    readings: Mapping[str, Meaning]
    signs: frozenset[str]  # any of these marks a row as this method's, unless a later one claims it
    checks: Mapping[str, Meaning] = field(default_factory=dict)  # the file's own results, by name
    # Turns all of one sample's rows for this method into determinations, or raises `BadCell`.
    gather: Callable[[Sequence[SpreadsheetRow], Standard], Iterable[Entered]] = each_a_determination
    # Its rows make one result together, so a row with only a tin is not a natural water content.
    is_series: bool = False
    steering: frozenset[str] = frozenset()  # columns that it reads, though they fill no cell
    # Says whether rows that have none of its signs look like this method's all the same.
    resembles: Callable[[Sequence[SpreadsheetRow]], bool] | None = None
    template: str = ""  # the name of its blank template, if it has one of its own


def with_container(state: str, container: str) -> str:
    """Return a pattern for the heading of wet or dry soil that was weighed in its container."""
    other = r"air|ash|\w*ignit\w*|furnace|muffle|[3-9][0-9]0c?|rocks?|stones?|gravel|roots?|washed"
    other += f"|{LESS_WORD}" + (f"|{DRY_WORD}" if state == WET_WORD else "")
    return rf"(?!.*\b(?:{other})\b)(?=.*\b{container}\b).*\b{state}\b.*"


def _alone(state: str) -> str:
    """Return a pattern for the heading of wet or dry soil that was weighed without a container."""
    may = f"{MASS_WORD}|{SOIL_WORD}|oven|field|total|initial|net|105"
    return f"{in_any_order(state, may=may)}(?:{LESS_WORD} {TIN_WORD})?"


TIN_COLUMNS = {
    "tin": Meaning(
        "Container", f"{TIN_WORD}{NUMBER_WORD}|(?:no|number) {TIN_WORD}", in_template="Container"
    ),
    "tare": Meaning(
        "Tare",
        "|".join(
            in_any_order(TIN_WORD, word, may=f"{MASS_WORD}|{LID_WORD}|empty")
            for word in ("tare", MASS_WORD, "empty")
        ),
        "g",
        in_template="Tare (g)",
    ),
    "lid": Meaning(
        "Lid or wrapping, added to the tare",
        in_any_order(LID_WORD, MASS_WORD),
        "g",
        beside=("tare",),
        adds_to="tare",
    ),
    "wet": Meaning(
        "Wet + tare",
        f"{with_container(WET_WORD, TIN_WORD)}|{in_any_order(TIN_WORD, SOIL_WORD, 'water')}",
        "g",
        in_template="Wet + tare (g)",
    ),
    "dry": Meaning(
        "Dry + tare",
        with_container(DRY_WORD, TIN_WORD),
        "g",
        repeats=True,
        in_template="Dry + tare (g)",
    ),
    "dry_soil": Meaning("Dry soil, without tare", _alone(DRY_WORD), "g"),
    "wet_soil": Meaning("Wet soil, without tare", _alone(WET_WORD), "g"),
}
