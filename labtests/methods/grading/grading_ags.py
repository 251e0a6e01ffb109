"""Defines the AGS4 groups that sieving and sedimentation share, and reads imported gradings."""

from copy import copy
from fractions import Fraction

from django.utils.functional import cached_property

from labtests.mechanics.findings import listed
from labtests.mechanics.formulas.grading import FRACTIONS, PARAMETERS, SYSTEMS
from labtests.mechanics.measurement.numbers import trimmed
from labtests.methods.framework.ags_groups import (
    AgsGroup,
    AgsHeading,
    ChildGroup,
    Exported,
    Figures,
    coded,
    usual_headings,
)
from labtests.methods.framework.cells import Cell, Readings
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Aspect, Option, Options, Outcome
from labtests.methods.framework.reported_results import Reported, figure_cell

FINEST_SIEVE = Fraction("0.063")  # mm


def _ags_figures(exported: Exported) -> Figures:
    """Return the fractions at the ISO sizes, which AGS4 uses whatever the project's standards."""
    curve = exported.curve
    return curve.fractions(SYSTEMS["ISO"]) | curve.parameters() if curve else {}


def fractions_caveat(family: str) -> str:
    """Say so if AGS4 divides the fractions at other sizes than the project's standards do."""
    if SYSTEMS[family].limits == SYSTEMS["ISO"].limits:
        return ""
    theirs, ours = (listed(map(trimmed, SYSTEMS[each].limits)) for each in ("ISO", family))
    return (
        f"The AGS4 file divides the fractions at {theirs} mm, as that format requires. "
        f"The certificates and their summary tables divide them at the {family} sizes of {ours} mm."
    )


_AGS_FRACTIONS = zip(
    ("VCRE", "GRAV", "SAND", "SILT", "CLAY", "FINE"), FRACTIONS.values(), strict=True
)

GRADING_GROUP = AgsGroup(
    "GRAG",
    usual_headings(
        "GRAG",
        AgsHeading("GRAG_UC", "1SF", "", PARAMETERS["Cu"], is_read=False),
        *(AgsHeading(f"GRAG_{name}", "1DP", "%", quantity) for name, quantity in _AGS_FRACTIONS),
        later=(
            AgsHeading("GRAG_PDEN", "XN", "Mg/m3"),
            AgsHeading("GRAG_PRET"),
            AgsHeading("GRAG_CC", "1SF", "", PARAMETERS["Cc"], is_read=False),
        ),
    ),
    ChildGroup(
        "GRAT",
        (
            AgsHeading("GRAT_SIZE", "3SF", "mm", is_key=True),
            AgsHeading("GRAT_PERP", "0DP", "%"),
            coded(
                "GRAT_TYPE",
                {"DS": "Dry sieve", "WS": "Wet sieve", "HY": "Hydrometer", "PP": "Pipette"},
            ),
        ),
        is_curve=True,
    ),
    _ags_figures,
    fractions_caveat,
)


class ReportedGrading(Reported):
    """Holds another laboratory's grading, with a cell for each size that its options list."""

    title = "Grading"
    options = (*Reported.options, Option("sizes", "Sizes", read=str))
    figures = tuple(figure_cell(name, quantity.title, "%") for name, quantity in FRACTIONS.items())
    results = ()

    def given(self, options: Options) -> Reported:
        sizes = options.get("sizes", "").split()
        return self._sedimentation if sizes and Fraction(sizes[0]) <= FINEST_SIEVE else self

    @cached_property
    def _sedimentation(self) -> Reported:
        """Return the variety for a curve that has only the sizes of a sedimentation.

        Some laboratories send that as a specimen of its own, in shares of the whole sample.
        """
        twin = copy(self)
        twin.title, twin.gives = "Sedimentation", Aspect.SEDIMENTATION
        return twin

    def cells(self, options: Options) -> tuple[Cell, ...]:
        sizes = enumerate(options["sizes"].split())
        return (
            *self.figures,
            *(figure_cell(f"passing_{n}", f"Passing {size} mm", "%") for n, size in sizes),
        )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        outcome.values = self._possible(readings, outcome, *FRACTIONS)
        sizes = enumerate(options["sizes"].split())
        outcome.points = [(Fraction(size), readings[f"passing_{n}"].value) for n, size in sizes]
        return outcome
