"""Defines the blanks of a bench sheet, and the readings that were entered in them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from labtests.mechanics.measurement.uncertainty import Measured, mean
from labtests.mechanics.measurement.units import UNITS, Amount, Dimension
from labtests.models import Project

MOST_READINGS = 40


class Weighing(StrEnum):
    """A Weighing is a kind of heavy weighing, which a US project may make in grams or in pounds.

    Its value is the field of `Project` that holds the choice.
    """

    MOULD = "mould_mass_unit"
    FIELD = "field_mass_unit"
    SPECIMEN = "specimen_mass_unit"


@dataclass(frozen=True)
class SheetUnits:
    """Says in which units a project's sheets are headed, and so how a bare number is read."""

    system: str
    in_pounds: frozenset[Weighing] = frozenset()

    @classmethod
    def of(cls, project: Project) -> "SheetUnits":
        chosen = (each for each in Weighing if getattr(project, each) == Project.MassUnit.POUNDS)
        return cls(project.units, frozenset(chosen))


@dataclass(frozen=True)
class Tin:
    """A Tin names the cells of one drying in the oven. A method need not have all of them."""

    number: str = "tin"
    tare: str = "tare"
    wet: str = "wet"
    dry: str = "dry"
    title: str = ""  # such as "Tin 2"; it tells this tin from the determination's others
    specimen: str = ""  # the cell of the wet soil without its tin, if the soil is dried whole
    after: "Tin | None" = None  # the earlier drying of the same soil

    @classmethod
    def further(cls, suffix: str, title: str) -> "Tin":
        """Return a tin whose cells have a suffix: `tin_b`, `tare_b`, `wet_b` and `dry_b`."""
        return cls(f"tin_{suffix}", f"tare_{suffix}", f"wet_{suffix}", f"dry_{suffix}", title)

    def titled(self, message: str) -> str:
        """Return a message with the tin's title before it, if the tin has one."""
        return f"{self.title}: {message}" if self.title else message


@dataclass(frozen=True)
class Cell:
    """A Cell is a blank on the bench sheet. It may take several readings, each at a position."""

    name: str
    label: str
    unit: str | None  # None for a container's number
    us_unit: str | None = None
    usual_readings: int = 1  # how many blanks to offer at first
    grows: bool = False  # there is always room for one more reading
    required: bool = True
    may_be_zero: bool = False
    once: bool = False  # it is entered on the first determination, and shared by the others
    tin: Tin | None = None  # makes it a dry weighing, which the oven can fill in
    whole: bool = False  # a reading must be a whole number
    least: int = 0  # below this a reading is refused
    most: int | None = None  # above this a reading is refused
    fills: tuple[tuple[str, str], ...] = ()  # each cell and its figure in the container register
    uncertainty: float | None = None  # where the laboratory's setting does not apply
    source: str = ""  # its name as a source of uncertainty, if not its label
    group: str = ""  # the heading that it stands under
    hint: str = ""  # a sentence under its label on the bench sheet, and on no report
    reading_noun: str = ""  # such as "run", where a bare number after the label would be unclear
    weighed_as: Weighing | None = None  # makes it a mass whose unit a US project chooses

    @property
    def kind(self) -> Dimension | None:
        return None if self.unit is None else UNITS[self.unit].kind

    @property
    def most_readings(self) -> int:
        return MOST_READINGS if self.grows else self.usual_readings

    def unit_in(self, units: SheetUnits) -> str:
        """Return the symbol of the cell's unit on the sheets of a project with those units."""
        us_unit = "lb" if self.weighed_as in units.in_pounds else self.us_unit
        return (units.system == "us" and us_unit) or self.unit or ""

    def label_at(self, position: int) -> str:
        """Return the label of one reading, such as `Length 2` or `Can + sand, run 2`."""
        if position == 1 and self.usual_readings == 1:
            return self.label
        if self.reading_noun:
            return f"{self.label}, {self.reading_noun} {position}"
        return f"{self.label} {position}"


def weighing(name: str, label: str, **details: Any) -> Cell:
    """Return a cell for a mass in grams."""
    return Cell(name, label, "g", source="the weighings", **details)


TEMPERATURE = Cell("temperature", "Temperature", "°C", most=60)


@dataclass(frozen=True)
class Readings:
    """Holds one determination's readings in g, cm, cm³, Mg/m³ and °C, by cell and position."""

    by_cell: Mapping[str, Mapping[int, Measured]]
    given: Mapping[str, Amount]  # each cell's first reading, with its own digits and unit

    def __contains__(self, cell: str) -> bool:
        return cell in self.by_cell

    def __getitem__(self, cell: str) -> Measured:
        """Return the cell's last reading."""
        by_position = self.by_cell[cell]
        return by_position[max(by_position)]

    def get(self, cell: str) -> Measured | None:
        return self[cell] if cell in self.by_cell else None

    def has(self, *cells: str) -> bool:
        return all(cell in self.by_cell for cell in cells)

    def series(self, cell: str) -> list[Measured]:
        """Return all of the cell's readings, in order of position."""
        return [reading for _, reading in sorted(self.by_cell.get(cell, {}).items())]

    def mean(self, cell: str) -> Measured:
        return mean(self.series(cell))


def tins_among(cells: Iterable[Cell]) -> list[Tin]:
    return [cell.tin for cell in cells if cell.tin]
