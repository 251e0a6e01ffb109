"""The blanks of a bench sheet, and what was entered in them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from labtests.mechanics.measurement.uncertainty import Measured, mean
from labtests.mechanics.measurement.units import UNITS, Amount, Dimension

MOST_READINGS = 40


@dataclass(frozen=True)
class Tin:
    """The names of the cells of one tin in the oven. A method need not have them all."""

    number: str = "tin"
    tare: str = "tare"
    wet: str = "wet"
    dry: str = "dry"
    title: str = ""  # tells it from the determination's other tins
    specimen: str = ""  # the wet weighing of soil that is dried whole, without the tin
    after: "Tin | None" = None  # the earlier drying of the same soil

    @classmethod
    def further(cls, suffix: str, title: str) -> "Tin":
        """`Tin.further("b", "Tin B")` has the cells `tin_b`, `tare_b`, `wet_b` and `dry_b`."""
        return cls(f"tin_{suffix}", f"tare_{suffix}", f"wet_{suffix}", f"dry_{suffix}", title)

    def titled(self, message: str) -> str:
        return f"{self.title}: {message}" if self.title else message


@dataclass(frozen=True)
class Cell:
    """A blank on the bench sheet."""

    name: str
    label: str
    unit: str | None  # None for a container's number
    us_unit: str | None = None
    usual_readings: int = 1  # how many blanks to offer at first
    grows: bool = False  # there is always room for one more reading
    required: bool = True
    may_be_zero: bool = False
    once: bool = False  # on the first determination alone, and shared by the others
    tin: Tin | None = None  # makes it a dry weighing, which the oven can fill in
    whole: bool = False
    least: int = 0  # if negative, a reading may be too
    most: int | None = None  # above this a reading is refused
    fills: tuple[tuple[str, str], ...] = ()  # cells, and the container's figure for each
    uncertainty: float | None = None  # where the laboratory's setting does not apply
    source: str = ""  # its name as a source of uncertainty, if not its label
    group: str = ""  # the heading that it stands under
    hint: str = ""  # follows its label at the bench, and on no report

    @property
    def kind(self) -> Dimension | None:
        return None if self.unit is None else UNITS[self.unit].kind

    @property
    def in_a_sentence(self) -> str:
        return self.label[0].lower() + self.label[1:]

    @property
    def most_readings(self) -> int:
        return MOST_READINGS if self.grows else self.usual_readings

    def unit_in(self, units: str) -> str:
        return (units == "us" and self.us_unit) or self.unit or ""

    def label_at(self, position: int, *, with_hint: bool = True) -> str:
        if position > 1 or self.usual_readings > 1:
            return f"{self.label} {position}"
        return self.label + self.hint if with_hint else self.label


def weighing(name: str, label: str, **details: Any) -> Cell:
    return Cell(name, label, "g", source="the weighings", **details)


TEMPERATURE = Cell("temperature", "Temperature", "°C", most=60)


@dataclass(frozen=True)
class Readings:
    """One determination's readings in g, cm, cm³, Mg/m³ and °C, by cell and position."""

    by_cell: Mapping[str, Mapping[int, Measured]]
    given: Mapping[str, Amount]  # with their own digits and units; of several, the first

    def __contains__(self, cell: str) -> bool:
        return cell in self.by_cell

    def __getitem__(self, cell: str) -> Measured:
        """The last of its readings."""
        by_position = self.by_cell[cell]
        return by_position[max(by_position)]

    def get(self, cell: str) -> Measured | None:
        return self[cell] if cell in self.by_cell else None

    def has(self, *cells: str) -> bool:
        return all(cell in self.by_cell for cell in cells)

    def series(self, cell: str) -> list[Measured]:
        return [reading for _, reading in sorted(self.by_cell.get(cell, {}).items())]

    def mean(self, cell: str) -> Measured:
        return mean(self.series(cell))


def tins_among(cells: Iterable[Cell]) -> list[Tin]:
    return [cell.tin for cell in cells if cell.tin]
