"""How a method says what its results are in an AGS4 file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from labtests.mechanics.formulas.grading import Curve
from labtests.mechanics.quantities import Quantity

Figures = Mapping[str, Fraction | str]  # by name: a value in base units, or a word such as NP


@dataclass(frozen=True)
class AgsHeading:
    name: str
    type: str = "X"
    unit: str = ""
    quantity: Quantity | None = None  # the result that it carries
    is_key: bool = False
    constant: str = ""  # what our own rows always say
    is_required: bool = False  # so others' rows are given the constant too, where they lack it
    selects: bool = False  # rows without the constant are of something else
    numbers_rows: bool = False  # among a sample's tests; in a child group, its determinations
    codes: Mapping[str, str] = field(default_factory=dict, compare=False)  # what each one means
    unit_from: str = ""  # the heading that gives its unit, row by row
    as_weight: str = ""  # the cell that it fills instead, if its unit is kN/m³
    is_read: bool = True  # false for a result that is worked out again from the others
    if_assumed: str = ""  # the cell that it fills instead, if it starts with #


@dataclass(frozen=True)
class ChildGroup:
    """Rows under a test's own, one for each determination."""

    name: str
    headings: tuple[AgsHeading, ...]
    is_curve: bool = False  # a row for each point of the grading instead: a size, then its passing


@dataclass(frozen=True)
class SpecimenGroup:
    """Another test's group, which states the same figures of its specimen as it was set up."""

    name: str
    parent: str  # the group that says how the specimen was prepared, which may be this one
    test: str  # in words
    headings: tuple[AgsHeading, ...]  # a row that lacks all but the first gives no result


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
    headings: tuple[AgsHeading, ...]
    child: ChildGroup | None = None
    figures: Callable[[Exported], Figures] = field(default=lambda exported: exported.own)
    # It hangs from a location and not a sample. Its first two headings are a depth and a reference.
    is_in_situ: bool = False
    specimens: tuple[SpecimenGroup, ...] = ()  # read in the order of rising preference; not written

    @property
    def laboratory(self) -> str:
        """The heading that names whoever did the test."""
        return f"{self.name}_{'CONT' if self.is_in_situ else 'LAB'}"


def usual_headings(
    group: str, *results: AgsHeading, later: tuple[AgsHeading, ...] = ()
) -> tuple[AgsHeading, ...]:
    """`later` are those that version 4.1 added at the end."""
    return (
        AgsHeading("SPEC_DESC"),
        AgsHeading("SPEC_PREP"),
        *results,
        *closing_headings(group),
        *later,
    )


def coded(name: str, codes: Mapping[str, str]) -> AgsHeading:
    return AgsHeading(name, "PA", codes=codes)


def closing_headings(group: str) -> tuple[AgsHeading, ...]:
    return tuple(AgsHeading(f"{group}_{each}") for each in ("REM", "METH", "LAB", "CRED", "DEV"))


def chemistry_group(code: str, name: str, quantity: Quantity) -> AgsGroup:
    """GCHM has a row for each determinand."""
    return AgsGroup(
        "GCHM",
        (
            AgsHeading(
                "GCHM_CODE", "PA", is_key=True, constant=code, selects=True, codes={code: name}
            ),
            AgsHeading("GCHM_METH", is_key=True),
            AgsHeading(
                "GCHM_TTYP",
                "PA",
                is_key=True,
                constant="SOLID_TOTAL",
                is_required=True,
                codes={"SOLID_TOTAL": "Solid (Total)"},
            ),
            AgsHeading("GCHM_RESL", "U", "", quantity, unit_from="GCHM_UNIT"),
            AgsHeading("GCHM_UNIT", "PU", constant="%", is_required=True),
            AgsHeading("GCHM_NAME"),
            AgsHeading("SPEC_DESC"),
            AgsHeading("SPEC_PREP"),
            *(AgsHeading(f"GCHM_{each}") for each in ("REM", "LAB", "CRED", "DEV")),
        ),
    )
