"""Reads the liquid or plastic limit from a spreadsheet that has a row for each trial or tin."""

import re
from collections.abc import Iterator, Sequence

from labtests.mechanics.measurement.units import Amount
from labtests.mechanics.standards import Standard
from labtests.methods.framework.spreadsheet_columns import (
    TIN_COLUMNS,
    BadCell,
    Entered,
    Meaning,
    SpreadsheetColumns,
    SpreadsheetRow,
    in_any_order,
)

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
_DIAL = "dial|gauge|reading|penetration|pen"
_DIALS = {
    name: Meaning(
        title, in_any_order(when, _DIAL, may="cone|[0-9]"), "mm", repeats=True, beside=(other,)
    )
    for name, title, when, other in (
        ("dial_start", "Cone's dial at the start", "initial|zero|start", "dial_end"),
        ("dial_end", "Cone's dial at the end", "final|end", "dial_start"),
    )
}


def _penetrations_from_the_dial(row: SpreadsheetRow) -> None:
    """Work out the row's penetrations, if it gives the dial's readings at the start and the end."""
    starts, ends = (row.amounts.get(name, []) for name in _DIALS)
    if "penetration" in row and starts and not ends:
        message = f"If the penetration is read from it, that is “{_DIALS['dial_end'].title}”."
        raise BadCell("dial_start", f"{message} If not, pass this over.", row.line)
    if "penetration" in row or not ends:
        return
    starts = starts * len(ends) if len(starts) == 1 else starts
    if len(starts) != len(ends) or len({each.unit for each in (*starts, *ends)}) > 1:
        raise BadCell("dial_end", "Each needs its reading at the start, in one unit.", row.line)
    pairs = zip(starts, ends, strict=True)
    row.amounts["penetration"] = [Amount(b.number - a.number, b.unit) for a, b in pairs]


def _trials(rows: Sequence[SpreadsheetRow], standard: Standard) -> Iterator[Entered]:
    """Yield a trial for each row, with the procedure that the rows imply.

    A single trial is a one-point test only if the spreadsheet says so, since more may be to come.
    """
    for row in rows:
        _penetrations_from_the_dial(row)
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


LIQUID_LIMIT_SPREADSHEET = SpreadsheetColumns(
    _COLUMNS | _DIALS | TIN_COLUMNS,
    frozenset({*_COLUMNS, "dial_end"}),
    gather=_trials,
    is_series=True,
    steering=frozenset(_DIALS),
    template="limits",
)
PLASTIC_LIMIT_SPREADSHEET = SpreadsheetColumns(TIN_COLUMNS, frozenset())
