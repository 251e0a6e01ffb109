"""Reads a compaction test from a spreadsheet with a row for each point, or for each tin."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from labtests.mechanics.formulas.compaction import LEAST_POINTS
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
from labtests.methods.phases.density_spreadsheet import MOULD_COLUMNS

from .efforts import EFFORTS, USUAL_EFFORTS, effort_named

_SMALLEST_MOULD = 850  # cm³
_COLUMNS = {
    "effort": Meaning(
        "Compactive effort",
        in_any_order("effort|rammer|energy", may="compaction|compactive|type|proctor"),
        in_template="Effort",
        beside=("mass",),
    ),
    "point": Meaning(
        "Compaction point",
        in_any_order("point", may="no|number|compaction"),
        in_template="Point",
        beside=("mass",),
    ),
    "mould": MOULD_COLUMNS["mould"]._replace(in_template="Mould (g)"),
    "volume": MOULD_COLUMNS["volume"]._replace(in_template="Mould volume (cm3)"),
    "mass": MOULD_COLUMNS["mass"]._replace(in_template="Mould + soil (g)"),
}


def _points(rows: Sequence[SpreadsheetRow], standard: Standard) -> Iterator[Entered]:
    """Yield a determination for each point. A row with no effort takes that of the row above."""
    by_effort: dict[str, list[SpreadsheetRow]] = {}
    name = ""
    for row in rows:
        name = row.texts.get("effort", name).lower()
        by_effort.setdefault(name, []).append(row)
    for name, of_effort in by_effort.items():
        volumes = (row.amounts["volume"][0].to("cm³") for row in of_effort if "volume" in row)
        volume = next(volumes, Fraction(0))
        size = "large" if volume > 1500 else "small"
        named = effort_named(name or of_effort[0].test, standard.name)
        if name and not named:
            message = f"“{name}” is no effort. Write standard, modified, or the rammer's mass."
            raise BadCell("effort", message, of_effort[0].line)
        titled = effort_named(of_effort[0].titles.lower(), standard.name)
        effort = _for_the_mould(named or titled or USUAL_EFFORTS[standard.name][0], size, volume)
        why = "By the title, the effort is" if titled else "No effort is named, so it is"
        assumption = "" if named else f"{why} {EFFORTS[effort].title}."
        points = _by_point(of_effort)
        tins = str(max(map(len, points)))
        if not any(row.tin() for row in of_effort) and any("w" in row for row in of_effort):
            tins = "none"
            if _as_percentages([row.amounts["w"] for row in of_effort if "w" in row]):
                assumption += " The water contents are all under 1, so they are read as fractions."
        options = {"procedure": effort, "mould": size, "tins": tins}
        for first, *second in points:
            cells = first.take("volume", mould_mass="mould", full="mass")
            cells |= first.take("w") if tins == "none" else first.tin()
            cells |= {f"{name}_b": taken for row in second for name, taken in row.tin().items()}
            yield Entered([first, *second], options, cells, assumption.strip())


def _as_percentages(contents: list[list[Amount]]) -> bool:
    """Scale the water contents to percentages if all are under 1, and return whether they were.

    A spreadsheet stores 8 % as 0.08.
    """
    are_fractions = all(each[0].number < 1 for each in contents)
    for each in contents if are_fractions else ():
        each[0] = Amount(each[0].number.scaleb(2), each[0].unit)
    return are_fractions


def _for_the_mould(effort: str, size: str, volume: Fraction) -> str:
    """Return the effort with the same rammer whose mould has this volume, or else `effort` itself.

    “Standard” in a 4 in mould is the American test, whatever the project's standards are.
    """

    def fits(key: str) -> bool:
        return abs(volume / EFFORTS[key].mould(size).volume - 1) <= Fraction(1, 25)

    alike = (key for key, each in EFFORTS.items() if each.code == EFFORTS[effort].code)
    return next(filter(fits, [effort, *alike]), effort)


def _by_point(rows: list[SpreadsheetRow]) -> list[list[SpreadsheetRow]]:
    """Group the rows by point. A row with no new point number or mass is a second tin."""
    points: list[list[SpreadsheetRow]] = []
    for row in rows:
        above = points[-1][0] if points else None
        is_further_tin = above is not None and all(
            row.texts.get(name) in (None, above.texts.get(name))
            and row.amounts.get(name) in (None, above.amounts.get(name))
            for name in ("point", "mass")
        )
        if not is_further_tin:
            points.append([row])
        elif len(points[-1]) == 2:
            raise BadCell("point", "A point has two tins at most.", row.line)
        else:
            points[-1].append(row)
    return points


def _resembles(rows: Sequence[SpreadsheetRow]) -> bool:
    """Return whether the rows are several fillings of one mould of a compaction test's size."""
    volumes = [row.amounts["volume"][0].to("cm³") for row in rows if "volume" in row]
    fillings = {row.amounts["mass"][0] for row in rows if "mass" in row}
    return len(fillings) >= LEAST_POINTS and len({*volumes}) == 1 and volumes[0] >= _SMALLEST_MOULD


COMPACTION_SPREADSHEET = SpreadsheetColumns(
    _COLUMNS | TIN_COLUMNS,
    frozenset({"effort", "point"}),
    gather=_points,
    is_series=True,
    steering=frozenset(_COLUMNS),
    resembles=_resembles,
    template="compaction",
)
