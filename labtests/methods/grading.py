"""A grading in AGS4, which sieving and sedimentation share."""

from fractions import Fraction

from labtests.mechanics.grading import FRACTIONS, SYSTEMS

from .ags import AgsGroup, ChildGroup, Exported, Figures, Heading, coded, usual_headings
from .base import Option, Options, Outcome
from .cells import Cell, Readings
from .conditions import Conditions
from .reported import Reported, figure_cell


def _ags_figures(exported: Exported) -> Figures:
    """AGS4 splits at the ISO sizes, whatever the project's system."""
    return exported.curve.fractions(SYSTEMS["ISO"]) if exported.curve else {}


_AGS_FRACTIONS = zip(
    ("VCRE", "GRAV", "SAND", "SILT", "CLAY", "FINE"), FRACTIONS.values(), strict=True
)

GRADING_GROUP = AgsGroup(
    "GRAG",
    usual_headings(
        "GRAG",
        *(Heading(f"GRAG_{name}", "1DP", "%", quantity) for name, quantity in _AGS_FRACTIONS),
        later=(Heading("GRAG_PDEN", "XN", "Mg/m3"), Heading("GRAG_PRET")),
    ),
    ChildGroup(
        "GRAT",
        (
            Heading("GRAT_SIZE", "3SF", "mm", is_key=True),
            Heading("GRAT_PERP", "0DP", "%"),
            coded(
                "GRAT_TYPE",
                {"DS": "Dry sieve", "WS": "Wet sieve", "HY": "Hydrometer", "PP": "Pipette"},
            ),
        ),
        is_curve=True,
    ),
    _ags_figures,
)


class ReportedGrading(Reported):
    """Its curve has a cell for each of the sizes that its options list."""

    title = "Grading"
    options = (*Reported.options, Option("sizes", "Sizes", read=str))
    figures = tuple(figure_cell(name, quantity.title, "%") for name, quantity in FRACTIONS.items())
    results = ()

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
