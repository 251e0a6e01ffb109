"""How a method says which columns of a spreadsheet are its readings."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.mechanics.standards import Standard

# Pieces of patterns.
MASS_WORD = "(?:mass|weight|wt|wgt)"
TIN_WORD = "(?:tin|can|tray|container|cup|dish|tare|pan|boat|crucible)"
MOULD_WORD = "(?:mould|mold|cylinder|ring|cutter)"
SOIL_WORD = "(?:soil|sample|specimen|core)"
LID_WORD, BASE_WORD = "(?:lid|cover|cap)", "(?:baseplate|base|plate)"
NUMBER_WORD = "(?: (?:no|nr|num|number|id|name|ref|reference|code|label))?"
DRY_WORD, WET_WORD = "(?:dry|dried|od|ovendry)", "(?:wet|moist|fresh|damp)"
LESS_WORD = "(?:less|minus|without|excluding|excl|net)"


def in_any_order(*needed: str, may: str = MASS_WORD) -> str:
    """A pattern for all of the needed words, with none besides those that it `may` have."""
    each = "".join(rf"(?=.*\b(?:{word})\b)" for word in needed)
    return f"{each}(?>(?:{'|'.join([*needed, may])})(?: |$))+"


class Meaning(NamedTuple):
    """What a column can mean. A heading that is its title always means it."""

    title: str
    pattern: str = ""  # of other headings: their words in English and lower case, without the unit
    unit: str | None = None  # None for text
    us_unit: str = ""
    repeats: bool = False
    in_template: str = ""  # its heading in the sheet to download
    beside: tuple[str, ...] = ()  # it is recognised only in a sheet with one of these
    spelled: Callable[[str], str] = str  # a cell's text as a number, where it may be a name
    heading_gives: str = ""  # another meaning, whose values may be this one's headings
    adds_to: str = ""  # another meaning, of which this is a part that was weighed apart


class Taken(NamedTuple):
    """What fills a cell, and where in the sheet it came from."""

    values: list[Amount] | str  # text is a container's number
    meaning: str
    line: int


@dataclass(slots=True)
class SpreadsheetRow:
    """By meaning, the cells that are filled in."""

    line: int
    amounts: dict[str, list[Amount]]
    texts: dict[str, str]
    columns: Collection[str]  # the meanings that the sheet has
    titles: str  # above the table
    test: str = ""  # what it is called, in lower case
    taken_at: datetime | None = None

    def __contains__(self, meaning: str) -> bool:
        return meaning in self.amounts or meaning in self.texts

    def take(self, *same: str, **renamed: str) -> dict[str, Taken]:
        """By cell, those that it has. `renamed` has the meanings of cells with other names."""
        return {
            cell: Taken(self.amounts.get(meaning) or self.texts[meaning], meaning, self.line)
            for cell, meaning in ({name: name for name in same} | renamed).items()
            if meaning in self
        }

    def nothing(self, meaning: str) -> Taken:
        """The container of soil that was weighed alone."""
        return Taken([Amount(Decimal(0), UNITS["g"])], meaning, self.line)

    def tin(self) -> dict[str, Taken]:
        """Where one mass has the tare and the other has not, the tare is added to that one."""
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
    def __init__(self, meaning: str, message: str, line: int = 0, column: str = "") -> None:
        super().__init__(message)
        self.meaning, self.line, self.column = meaning, line, column


class Entered(NamedTuple):
    """One determination, from one row or from several."""

    rows: Sequence[SpreadsheetRow]
    options: Mapping[str, str]
    cells: Mapping[str, Taken]
    assumption: str = ""  # what had to be taken for granted, as a sentence


def each_a_determination(rows: Sequence[SpreadsheetRow], standard: Standard) -> Iterable[Entered]:
    """For columns that are named for the cells that they fill."""
    return (Entered([row], {}, row.take(*row.amounts, *row.texts) | row.tin()) for row in rows)


@dataclass(frozen=True)
class SpreadsheetColumns:
    readings: Mapping[str, Meaning]
    signs: frozenset[str]  # any of these makes a row this method's, or else a later one's
    checks: Mapping[str, Meaning] = field(default_factory=dict)  # the sheet's own results, by name
    # From all of one sample's rows that are this method's. It may raise `BadCell`.
    gather: Callable[[Sequence[SpreadsheetRow], Standard], Iterable[Entered]] = each_a_determination
    # Its rows make one result together, so a bare tin among them is no natural water content.
    is_series: bool = False
    steering: frozenset[str] = frozenset()  # columns that it reads, though they fill no cell
    resembles: Callable[[Sequence[SpreadsheetRow]], bool] | None = None  # rows that lack its signs
    template: str = ""  # the name of the sheet to download, if it has one of its own


def with_container(state: str, container: str) -> str:
    """A pattern for soil in that state, weighed in its container."""
    other = r"air|ash|\w*ignit\w*|furnace|muffle|[3-9][0-9]0c?|rocks?|stones?|gravel|roots?|washed"
    other += f"|{LESS_WORD}" + (f"|{DRY_WORD}" if state == WET_WORD else "")
    return rf"(?!.*\b(?:{other})\b)(?=.*\b{container}\b).*\b{state}\b.*"


def _alone(state: str) -> str:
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
