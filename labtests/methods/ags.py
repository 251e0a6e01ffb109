"""How a method says what its results are in an AGS4 file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from labtests.mechanics.grading import Curve
from labtests.mechanics.quantities import Quantity

Figures = Mapping[str, Fraction | str]  # by name: a value in base units, or a word such as NP


@dataclass(frozen=True)
class Heading:
    name: str
    type: str = "X"
    unit: str = ""
    quantity: Quantity | None = None  # the result that it carries
    is_key: bool = False
    constant: str = ""  # what our own rows always say
    numbers_rows: bool = False  # in a child group, the determination's number
    as_weight: str = ""  # the cell that it fills instead, if its unit is kN/m³
    if_assumed: str = ""  # the cell that it fills instead, if it starts with #


@dataclass(frozen=True)
class ChildGroup:
    """Rows under a test's own, one for each determination."""

    name: str
    headings: tuple[Heading, ...]
    is_curve: bool = False  # a row for each point of the grading instead: a size, then its passing


@dataclass(frozen=True)
class Exported:
    """What a group's row is written from."""

    own: Figures  # of the first of its tests
    sample: Figures
    curve: Curve | None


@dataclass(frozen=True)
class AgsGroup:
    """Its headings follow the specimen's key, in the order of the AGS 4.1.1 dictionary.

    Methods that share a group share a row, and the first of them reads it from a file.
    """

    name: str
    headings: tuple[Heading, ...]
    child: ChildGroup | None = None
    figures: Callable[[Exported], Figures] = field(default=lambda exported: exported.own)


def usual_headings(group: str, *results: Heading) -> tuple[Heading, ...]:
    return Heading("SPEC_DESC"), Heading("SPEC_PREP"), *results, *closing_headings(group)


def closing_headings(group: str) -> tuple[Heading, ...]:
    return tuple(Heading(f"{group}_{each}") for each in ("REM", "METH", "LAB", "CRED"))
