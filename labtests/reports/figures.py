"""Turns results into text that is ready for a page or a PDF."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from labtests.mechanics.findings import listed
from labtests.mechanics.formulas.grading import System
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.phases.checks import typical_range
from labtests.mechanics.quantities import GROUPS, Quantity
from labtests.methods.framework.result_words import worded

from .charts.drawing import Chart


@dataclass(frozen=True)
class Label:
    """A Label names a figure or a column, with any unit and symbol."""

    title: str
    unit: str = ""
    letter: str = ""
    subscript: str = ""
    file_title: str = ""  # its title in CSV and XLSX files, if that is not `title`

    @classmethod
    def of(cls, quantity: Quantity, display: Display) -> "Label":
        unit = display.unit(quantity).symbol
        return cls(quantity.title, unit, quantity.letter, quantity.subscript, quantity.file_title)

    @property
    def in_files(self) -> "Label":
        """Return the label that CSV and XLSX files use, which stays when a title is reworded."""
        return replace(self, title=self.file_title) if self.file_title else self


@dataclass(frozen=True)
class Figure:
    """A Figure is one result as it is shown: rounded, with its uncertainty and its marks."""

    name: str
    label: Label
    number: str  # empty if it is not determined
    uncertainty: str = ""
    mostly: str = ""  # the input that dominates the uncertainty
    assumed: bool = False
    typical: str = ""  # the range that is typical of mineral soils
    reported: bool = False  # whether it rests on another laboratory's result
    standing: str = ""  # a `Standing`, or empty if the result is final
    standing_words: str = ""
    was: str = ""  # at review, what the certificate's last issue gave, if that was different

    @property
    def marks(self) -> str:
        """Return its marks, separated by spaces, as a `TableCell` holds them."""
        marks = {"assumed": self.assumed, "reported": self.reported, self.standing: self.standing}
        return " ".join(mark for mark, applies in marks.items() if applies)


@dataclass(frozen=True)
class FigureGroup:
    title: str
    figures: list[Figure]
    is_sizes: bool = False  # whether they are volumes, masses or weights, and not ratios


@dataclass(frozen=True)
class Value:
    """A Value is one cell of a `ReportTable`."""

    text: str = ""
    assumed: bool = False
    was: list[str] = field(default_factory=list)  # the readings that it replaced, oldest first
    detail: str = ""  # who took the reading, and when


@dataclass(frozen=True)
class Line:
    """A Line is one row of a `ReportTable`."""

    label: Label
    values: list[Value]
    is_result: bool = False


@dataclass(frozen=True)
class ReportTable:
    """Holds a line for each quantity, with a column for each determination or specimen."""

    columns: list[str]
    lines: list[Line]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Conclusion:
    """A Conclusion is a soil's class under one system, with the reason for it."""

    name: str
    text: str
    reason: str
    standing_words: str = ""


@dataclass(frozen=True)
class Part:
    """A Part is a section of a sample's page that draws on several tests."""

    title: str
    statements: list[Conclusion]
    figures: list[Figure]
    tables: list[ReportTable]
    charts: list[Chart]


def figure(
    quantity: Quantity,
    value: Measured | Fraction | None,
    display: Display,
    *,
    assumed: bool = False,
) -> Figure:
    """Return a value as it is shown. The figure's number is empty if the value is None."""
    name, label = quantity.name, Label.of(quantity, display)
    if value is None:
        return Figure(name, label, "")
    measured = value if isinstance(value, Measured) else Measured(value)
    expanded = measured.expanded_uncertainty
    uncertainty = display.uncertainty(quantity, measured.value, expanded) if expanded else ""
    return Figure(
        name,
        label,
        display.number(quantity, measured.value),
        uncertainty,
        measured.dominant_source if uncertainty else "",
        assumed,
        typical_range(name, display),
    )


def figures_of(
    quantities: Iterable[Quantity],
    values: Mapping[str, Measured | Fraction],
    words: Mapping[str, str],
    display: Display,
) -> list[Figure]:
    """Return a figure for each quantity that has a number, or a word in place of one."""
    return [
        Figure(q.name, replace(Label.of(q, display), unit=""), worded(words[q.name]))
        if q.name in words
        else figure(q, values[q.name], display)
        for q in quantities
        if q.name in values or q.name in words
    ]


def boundaries_note(system: System) -> str:
    """Return the sentence that gives the particle sizes at which a system's fractions meet."""
    sizes = listed(trimmed(limit) for limit in system.limits)
    return f"The {system.name} boundaries between fractions are {sizes} mm."


def phase_groups(
    values: Mapping[str, Measured | Fraction], display: Display, assumed: Collection[str] = ()
) -> list[FigureGroup]:
    """Return every phase quantity that is determined, grouped under its heading."""
    groups = (
        FigureGroup(
            title,
            [
                figure(quantity, values[quantity.name], display, assumed=quantity.name in assumed)
                for quantity in quantities
                if quantity.name in values
            ],
            quantities[0].is_size,
        )
        for title, quantities in GROUPS.items()
    )
    return [group for group in groups if group.figures]
