"""How a method says which columns of a spreadsheet are its readings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

# Pieces of patterns.
MASS_WORD = "(?:mass|weight|wt)"
TIN_WORD = "(?:tin|can|tray|container|cup|dish|tare|pan)"
MOULD_WORD = "(?:mould|mold|cylinder|ring|cutter)"
NUMBER_WORD = "(?: (?:no|nr|num|number|id|name|ref|reference|code))?"


class Meaning(NamedTuple):
    """What a column can mean. A heading that is its title always means it."""

    title: str
    pattern: str = ""  # of other headings: their words in lower case, without the unit
    unit: str | None = None  # None for text, which in a method's column is a container's number
    us_unit: str = ""
    repeats: bool = False
    in_template: str = ""  # its heading in the sheet to download


@dataclass(frozen=True)
class SheetColumns:
    """A column is named for the cell that it fills, unless `Method.from_sheet` says otherwise."""

    readings: Mapping[str, Meaning]
    signs: frozenset[str]  # any of these makes a row this method's, or else a later one's
    checks: Mapping[str, Meaning] = field(default_factory=dict)  # the sheet's own results, by name


_DRY, _WET = "(?:dry|dried|od|ovendry)", "(?:wet|moist|fresh|damp)"
_LESS = "(?:less|minus|without|excluding|excl|net)"
_SOIL = (
    f"(?:net )?(?:{MASS_WORD} )?(?:oven )?{{}}(?: (?:soil|sample|specimen))?(?: {MASS_WORD})?"
    f"(?: {_LESS} {TIN_WORD})?"
)
_WITH_TIN = rf"(?!.*\b{_LESS}\b)(?=.*\b{TIN_WORD}\b).*\b{{}}\b.*"
_NOT_DRY = rf"(?!.*\b{_DRY}\b)"

TIN_COLUMNS = {
    "tin": Meaning("Container", TIN_WORD + NUMBER_WORD, in_template="Container"),
    "tare": Meaning(
        "Tare",
        f"(?:{TIN_WORD} )?tare(?: {MASS_WORD})?|(?:empty )?{TIN_WORD} {MASS_WORD}"
        f"|{MASS_WORD} (?:empty )?{TIN_WORD}|empty {TIN_WORD}",
        "g",
        in_template="Tare (g)",
    ),
    "wet": Meaning(
        "Wet + tare", _NOT_DRY + _WITH_TIN.format(_WET), "g", in_template="Wet + tare (g)"
    ),
    "dry": Meaning(
        "Dry + tare", _WITH_TIN.format(_DRY), "g", repeats=True, in_template="Dry + tare (g)"
    ),
    "dry_soil": Meaning("Dry soil, without tare", _SOIL.format(_DRY), "g"),
    "wet_soil": Meaning("Wet soil, without tare", _SOIL.format(_WET), "g"),
}
