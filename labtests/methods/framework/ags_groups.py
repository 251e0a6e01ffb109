"""Defines how a method describes the AGS4 group that carries its results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from labtests.mechanics.formulas.grading import Curve
from labtests.mechanics.quantities import QUANTITIES, Quantity

Figures = Mapping[str, Fraction | str]  # by name: a value in base units, or a word such as NP


@dataclass(frozen=True)
class AgsHeading:
    """An AgsHeading describes one column of an AGS4 group, and how it is read and written."""

    name: str
    type: str = "X"
    unit: str = ""
    quantity: Quantity | None = None  # the result that it carries
    is_key: bool = False
    constant: str = ""  # what our own rows always say
    is_required: bool = False  # an imported row that lacks it is exported with the constant
    selects: bool = False  # a row with any value but the constant belongs to another method
    numbers_rows: bool = False  # it counts a sample's tests, or a child group's determinations
    codes: Mapping[str, str] = field(default_factory=dict, compare=False)  # what each one means
    unit_from: str = ""  # the heading that gives its unit, row by row
    as_weight: str = ""  # the cell that it fills instead, if its unit is kN/m³
    is_read: bool = True  # false for a result that is worked out again from the others
    if_assumed: str = ""  # the cell that it fills instead, if its value starts with #
    is_written: bool = True  # false for a figure of AGS 3 that has no heading in AGS4


@dataclass(frozen=True)
class ChildGroup:
    """A ChildGroup holds the rows under a test's own row, one for each determination."""

    name: str
    headings: tuple[AgsHeading, ...]
    is_curve: bool = False  # its rows are a grading's points: a size, then the share passing


@dataclass(frozen=True)
class SpecimenGroup:
    """A SpecimenGroup says where a test's rows give the initial density of its specimen."""

    name: str
    parent: str  # the group that says how the specimen was prepared, which may be this one
    test: str  # the test's name, in words
    headings: tuple[AgsHeading, ...]  # w, ρ and ρd. A row with only the first gives no result


@dataclass(frozen=True)
class Exported:
    """Holds the figures from which a group's row is written."""

    own: Figures  # the results of the first test in the row
    sample: Figures  # the results of the whole sample
    curve: Curve | None


@dataclass(frozen=True)
class AgsGroup:
    """An AgsGroup describes a method's rows in an AGS4 file.

    Its headings follow the specimen's key, in the order of the AGS 4.1.1 dictionary. Methods that
    share a group share a row, and the first of them reads that row from a file.
    """

    name: str
    headings: tuple[AgsHeading, ...]
    child: ChildGroup | None = None
    figures: Callable[[Exported], Figures] = field(default=lambda exported: exported.own)
    # Given a project's family of standards, it says how the rows differ from the certificates.
    caveat: Callable[[str], str] = field(default=lambda family: "")
    # An in situ group belongs to a location, and its first headings are a depth and a reference.
    is_in_situ: bool = False
    specimen: SpecimenGroup | None = None  # if an undisturbed specimen's density serves the sample
    # Laboratories repeat a test's row for each specimen or stage. If this is given, the rows of
    # a sample that agree under these headings are one test.
    one_test_if_alike: tuple[str, ...] = ()

    @property
    def laboratory(self) -> str:
        """Return the heading that names whoever did the test."""
        return f"{self.name}_{'CONT' if self.is_in_situ else 'LAB'}"


def usual_headings(
    group: str, *results: AgsHeading, later: tuple[AgsHeading, ...] = ()
) -> tuple[AgsHeading, ...]:
    """Return the result headings with those that most laboratory groups have around them.

    `later` are the headings that version 4.1 added at the end.
    """
    return (
        AgsHeading("SPEC_DESC"),
        AgsHeading("SPEC_PREP"),
        *results,
        *closing_headings(group),
        *later,
    )


def listed_headings(group: str, text: str, **quantities: Quantity) -> tuple[AgsHeading, ...]:
    """Return the headings in a list of `SUFFIX:type:unit`, where a leading * means a key.

    `quantities` gives, by suffix, the figure that a heading carries.
    """

    def heading(suffix: str, kind: str = "X", unit: str = "") -> AgsHeading:
        name = suffix.lstrip("*")
        whole = name if "_" in name else f"{group}_{name}"
        return AgsHeading(whole, kind, unit, quantities.get(name), is_key=name != suffix)

    return tuple(heading(*each.split(":")) for each in text.split())


def density_headings(group: str, water: str) -> tuple[AgsHeading, ...]:
    """Return a group's headings for w, ρ and ρd. `water` is how the name of the first one ends."""
    return (
        AgsHeading(f"{group}_{water}", "X", "%", QUANTITIES["w"]),
        AgsHeading(f"{group}_BDEN", "2DP", "Mg/m3", QUANTITIES["rho"], as_weight="gamma"),
        AgsHeading(f"{group}_DDEN", "2DP", "Mg/m3", QUANTITIES["rho_d"], as_weight="gamma_d"),
    )


def coded(name: str, codes: Mapping[str, str]) -> AgsHeading:
    """Return a heading whose values are abbreviations. `codes` gives the meaning of each."""
    return AgsHeading(name, "PA", codes=codes)


def closing_headings(group: str) -> tuple[AgsHeading, ...]:
    """Return the headings for remarks, method, laboratory, accreditation and deviations."""
    return tuple(AgsHeading(f"{group}_{each}") for each in ("REM", "METH", "LAB", "CRED", "DEV"))


def chemistry_group(code: str, name: str, quantity: Quantity) -> AgsGroup:
    """Return the GCHM group for one determinand. GCHM has a row for each, told apart by `code`."""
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
