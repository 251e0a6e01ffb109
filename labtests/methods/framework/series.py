"""Defines a series: the columns of readings that a determination has, such as force against travel.

A whole series is stored as one reading, so it is corrected, signed and backed up like any other.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from labtests.mechanics.measurement.units import UNITS

SERIES = "series"  # the name of the cell that a series is stored in
MOST_ROWS = 20_000  # in all the series of one test

Row = tuple[Fraction, ...]


@dataclass(frozen=True)
class SeriesColumn:
    """A SeriesColumn is one thing that a method has read in every row."""

    name: str
    label: str
    units: tuple[str, ...]  # the method works in the first, and the others may be chosen
    us_unit: str = ""
    is_required: bool = True
    presets: tuple[str, ...] = ()  # in the first unit, the values at which it is usually read


class Scaling(NamedTuple):
    """Says how a column's readings give values: (reading − zero) × constant, in the unit.

    The constant is that of a dial or a proving ring. It is negative if the dial's count falls.
    """

    name: str
    unit: str
    zero: str = "0"
    constant: str = "1"
    source: int = 0  # which column of the pasted text or the file it came from, counting from 1

    @property
    def in_words(self) -> str:
        unit = (
            self.unit
            if Decimal(self.constant) == 1
            else f"divisions of {self.constant} {self.unit}"
        )
        return f"{unit}, from {self.zero}" if Decimal(self.zero) else unit


@dataclass(frozen=True)
class Series:
    """Holds the rows with the digits that they were read with, and the scaling of each column."""

    scalings: tuple[Scaling, ...]
    text: str  # a line for each row, with tabs between its readings

    @classmethod
    def from_stored(cls, stored: str) -> "Series":
        return _from_stored(stored)

    @property
    def stored(self) -> str:
        return f"{json.dumps(self.scalings)}\n{self.text}"

    @property
    def count(self) -> int:
        return self.text.count("\n") + 1

    @property
    def label(self) -> str:
        """Return the words that stand for the series in the history and on a certificate."""
        told = json.dumps([each[:4] for each in self.scalings]) + self.text
        rows = f"{self.count} row{'' if self.count == 1 else 's'}"
        return f"{rows}, digest {hashlib.sha256(told.encode()).hexdigest()[:12]}"

    def rows(self, columns: Sequence[SeriesColumn]) -> list[Row]:
        """Return the values in the columns' working units. A column that it lacks gives zeros."""
        wanted = tuple((each.name, each.units[0]) for each in columns)
        if wanted not in self._converted:
            self._converted[wanted] = self._convert(dict(wanted))
        return self._converted[wanted]

    @cached_property
    def _converted(self) -> dict[object, list[Row]]:
        return {}

    def _convert(self, units: dict[str, str]) -> list[Row]:
        readings = zip(*(line.split("\t") for line in self.text.split("\n")), strict=True)
        columns = dict.fromkeys(units, [Fraction(0)] * self.count)
        for scaling, texts in zip(self.scalings, readings, strict=True):
            size = UNITS[scaling.unit].size / UNITS[units[scaling.name]].size
            zero, factor = Decimal(scaling.zero), Fraction(scaling.constant) * size
            columns[scaling.name] = [Fraction(Decimal(each) - zero) * factor for each in texts]
        return list(zip(*columns.values(), strict=True))


@lru_cache(maxsize=32)  # one request derives a sample several times
def _from_stored(stored: str) -> Series:
    head, _, text = stored.partition("\n")
    return Series(tuple(Scaling(*each) for each in json.loads(head)), text)
