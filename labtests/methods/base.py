"""What a test method is: the cells to fill in, and how they give results."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.measured import Measured, mean
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.standards import Standard
from labtests.mechanics.units import UNITS, Amount, Kind

from .conditions import Conditions

Options = Mapping[str, str]

MOST_READINGS = 40
MOST_DETERMINATIONS = 99
IMPLAUSIBLE = "implausible"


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
    dried_in: str = ""  # for a dry weighing, the cell that holds its tin's number
    whole: bool = False
    least: int = 0  # if negative, a reading may be too
    most: int | None = None  # above this a reading is refused
    fills: tuple[tuple[str, str], ...] = ()  # cells, and the container's figure for each
    uncertainty: float | None = None  # where the laboratory's setting does not apply
    source: str = ""  # its name as a source of uncertainty, if not its label
    group: str = ""  # the heading that it stands under

    @property
    def kind(self) -> Kind | None:
        return None if self.unit is None else UNITS[self.unit].kind

    @property
    def most_readings(self) -> int:
        return MOST_READINGS if self.grows else self.usual_readings

    def unit_in(self, units: str) -> str:
        return (units == "us" and self.us_unit) or self.unit or ""

    def label_at(self, position: int) -> str:
        return f"{self.label} {position}" if position > 1 or self.usual_readings > 1 else self.label


def weighing(name: str, label: str, **details: Any) -> Cell:
    return Cell(name, label, "g", source="the weighings", **details)


TEMPERATURE = Cell("temperature", "Temperature", "°C", most=60)


@dataclass(frozen=True)
class Option:
    """A choice of procedure, made once for the whole test. The first choice is the default."""

    name: str
    label: str
    choices: Mapping[str, str] = field(default_factory=dict)
    read: Callable[[str], str] | None = None  # for typed text instead; raises ValueError

    def valid(self, text: str) -> str:
        if self.read:
            return self.read(text)
        if text not in self.choices:
            raise ValueError(f"“{text}” is not a choice for “{self.label}”.")
        return text


@dataclass(frozen=True)
class Readings:
    """One determination's readings in g, cm, cm³, Mg/m³ and °C, by cell and position."""

    by_cell: Mapping[str, Mapping[int, Measured]]
    given: Mapping[str, Amount]  # with their own digits and units; of several, the first

    def __contains__(self, cell: str) -> bool:
        return cell in self.by_cell

    def __getitem__(self, cell: str) -> Measured:
        return self.series(cell)[-1]

    def get(self, cell: str) -> Measured | None:
        series = self.series(cell)
        return series[-1] if series else None

    def has(self, *cells: str) -> bool:
        return all(cell in self.by_cell for cell in cells)

    def series(self, cell: str) -> list[Measured]:
        return [reading for _, reading in sorted(self.by_cell.get(cell, {}).items())]

    def mean(self, cell: str) -> Measured:
        return mean(self.series(cell))


@dataclass
class Outcome:
    values: dict[str, Measured] = field(default_factory=dict)  # in base units
    findings: list[Finding] = field(default_factory=list)
    words: dict[str, str] = field(default_factory=dict)  # results that are no number, such as NP
    points: list[tuple[Fraction, Fraction]] = field(default_factory=list)  # of a curve or a line
    missing: list[str] = field(default_factory=list)  # beyond empty cells; completes "it needs …"

    @property
    def has_error(self) -> bool:
        return any(finding.level is Level.ERROR for finding in self.findings)

    def error(self, code: str, message: str, *cells: str) -> None:
        self.findings.append(Finding(Level.ERROR, code, message, cells))

    def say(self, level: Level, code: str, message: str, advice: str = "") -> None:
        self.findings.append(Finding(level, code, message, advice=advice))

    def doubt(self, message: str) -> None:
        """Possible, but far likelier to be a slip of the hand."""
        self.findings.append(Finding(Level.WARNING, IMPLAUSIBLE, message))


def each(outcomes: Sequence[Outcome], name: str) -> list[Measured]:
    return [outcome.values[name] for outcome in outcomes if name in outcome.values]


class Method(ABC):
    key: str
    title: str
    noun: str  # what one determination is called
    options: tuple[Option, ...] = ()
    usual_determinations = 1
    needs_gs = False  # from the rest of the sample, as `Conditions.gs`
    determination_results: tuple[Quantity, ...]
    results: tuple[Quantity, ...]

    @abstractmethod
    def cells(self, options: Options) -> tuple[Cell, ...]: ...

    @abstractmethod
    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        """As much as one determination's readings give so far."""

    @abstractmethod
    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        """The test's result from determinations that are neither excluded nor in error."""

    def most_determinations(self, options: Options) -> int:
        return MOST_DETERMINATIONS

    def usual_options(self, standard: Standard) -> Options:
        """Where the default depends on the project's standards."""
        return {}

    def chosen(self, stored: Options) -> dict[str, str]:
        return {o.name: stored.get(o.name) or next(iter(o.choices), "") for o in self.options}

    def procedure(self, options: Options) -> str:
        return "; ".join(option.choices[options[option.name]] for option in self.options)

    def reference(self, options: Options, standard: Standard) -> str:
        """The published method that the calculation follows."""
        special = standard.references.get(f"{self.key}/{options.get('procedure')}")
        return special or standard.references.get(self.key, "In-house method")
