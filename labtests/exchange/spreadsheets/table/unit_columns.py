"""Finds the columns that give the unit of other columns, row by row."""

from contextlib import suppress

from labtests.exchange.spreadsheets.vocabulary.meanings import dimension_of, mentions
from labtests.mechanics.measurement.units import Dimension, find_unit

from .layout import FileColumn, TableLayout

_DEPTHS = ("top", "base")


def unit_columns(layout: TableLayout) -> dict[FileColumn, FileColumn]:
    """Return, for each numeric column that has one, the column that gives its unit.

    That is the next column of suitable units to its right, or else the last one to its left.
    """
    found = {}
    for column in layout.columns:
        theirs = [each for each in layout.meaning("unit") if _serves(layout, each, column)]
        if theirs:
            found[column] = next((each for each in theirs if each.index > column.index), theirs[-1])
    return found


def _serves(layout: TableLayout, units: FileColumn, column: FileColumn) -> bool:
    """Return whether a column of units can be meant for a numeric column.

    Depths and a specimen's dimensions are both lengths, so a column of units serves only one of the
    two: the one that its heading names, or else the one that stands before it.
    """
    kind, is_depth = dimension_of(column.meaning), column.meaning in _DEPTHS
    if kind is None or not _is_of(kind, str(next(layout.filled(units), ""))):
        return False
    if kind is not Dimension.LENGTH:
        return True
    if mentions(units.heading, "depth"):
        return is_depth
    before = [
        c for c in layout.columns if c.index < units.index and dimension_of(c.meaning) is kind
    ]
    return is_depth == (before[-1].meaning in _DEPTHS if before else True)


def _is_of(kind: Dimension, written: str) -> bool:
    with suppress(ValueError):
        return bool(find_unit(written, kind))
    return False
