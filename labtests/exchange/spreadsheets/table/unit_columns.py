"""Columns that give the unit of others, row by row."""

from contextlib import suppress

from labtests.exchange.spreadsheets.vocabulary.meanings import dimension_of, mentions
from labtests.mechanics.measurement.units import Dimension, find_unit

from .layout import FileColumn, TableLayout

_DEPTHS = ("top", "base")


def unit_columns(layout: TableLayout) -> dict[FileColumn, FileColumn]:
    """By numeric column, the one that has its unit: the next of that kind, or else the last."""
    found = {}
    for column in layout.columns:
        theirs = [each for each in layout.meaning("unit") if _serves(layout, each, column)]
        if theirs:
            found[column] = next((each for each in theirs if each.index > column.index), theirs[-1])
    return found


def _serves(layout: TableLayout, units: FileColumn, column: FileColumn) -> bool:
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
