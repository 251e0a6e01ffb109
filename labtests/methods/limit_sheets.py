"""The limits in a spreadsheet: a row for each trial or tin."""

import re
from collections.abc import Iterator, Sequence

from labtests.mechanics.standards import Standard

from .sheets import TIN_COLUMNS, BadCell, Entered, Meaning, SheetColumns, SheetRow, in_any_order

ONE_POINT = re.compile(r"\b(1|one|single)[ -]?(point|pt)\b")

_WEIGHED = ("wet", "wet_soil")
_COLUMNS = {
    "blows": Meaning(
        "Blows",
        in_any_order("blows?|drops?|bumps|taps", may="no|n|num|number|count"),
        "",
        in_template="Blows",
        beside=_WEIGHED,
    ),
    "penetration": Meaning(
        "Penetration",
        in_any_order("penetration|pen", may="cone|depth|reading|[0-9]"),
        "mm",
        repeats=True,
        in_template="Penetration (mm)",
        beside=_WEIGHED,
    ),
}


def _trials(rows: Sequence[SheetRow], standard: Standard) -> Iterator[Entered]:
    """One trial alone is a one-point test only if the sheet says so: the rest may be to come."""
    counts = [row.amounts["blows"][0].number for row in rows if "blows" in row]
    cones = [row for row in rows if "penetration" in row]
    if counts and cones:
        raise BadCell("penetration", "The sample has both blows and a penetration.", cones[0].line)
    if cones and re.search(r"\b60 ?g\b", f"{rows[0].titles} {rows[0].test}"):
        raise BadCell(
            "penetration",
            "It is of a 60 g cone, and SoilWeb has the 80 g one alone.",
            cones[0].line,
        )
    is_cone = bool(cones) or not (counts or "blows" in rows[0].columns)
    is_a_pair = len(rows) == len(counts) == 2 and abs(counts[0] - counts[1]) <= 2
    if is_a_pair or any(ONE_POINT.search(row.test) for row in rows):
        procedure = "cone_one_point" if is_cone else "one_point"
    else:
        procedure = "cone" if is_cone else "casagrande"
    for row in rows:
        yield Entered([row], {"procedure": procedure}, row.take(*_COLUMNS) | row.tin())


LIQUID_LIMIT_SHEET = SheetColumns(
    _COLUMNS | TIN_COLUMNS, frozenset(_COLUMNS), gather=_trials, is_series=True, template="limits"
)
PLASTIC_LIMIT_SHEET = SheetColumns(TIN_COLUMNS, frozenset())
