"""Defines a compaction test's results, its AGS4 groups, and how imported results are read."""

from collections.abc import Sequence

from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import QUANTITIES, Quantity
from labtests.methods.framework.ags_groups import (
    AgsGroup,
    AgsHeading,
    ChildGroup,
    closing_headings,
    coded,
)
from labtests.methods.framework.cells import Readings
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Options, Outcome
from labtests.methods.framework.reported_results import ASSUMED_GS, Reported, figure_cell

from .efforts import EFFORTS

MAXIMUM = Quantity("rho_d_max", "ρ_d,max", "Maximum dry density", Dimension.DENSITY)
OPTIMUM = Quantity("w_opt", "w_opt", "Optimum water content", Dimension.FRACTION)
CORRECTED = (
    Quantity(
        "rho_d_max_corrected",
        "",
        "Maximum dry density with oversize",
        Dimension.DENSITY,
        file_title="Maximum with oversize",
    ),
    Quantity(
        "w_opt_corrected",
        "",
        "Optimum water content with oversize",
        Dimension.FRACTION,
        file_title="Optimum with oversize",
    ),
)

_TEST_NUMBER = AgsHeading("CMPG_TESN", is_key=True, numbers_rows=True)
_MOULDS = {mould.code: mould.title for each in reversed(EFFORTS.values()) for mould in each.moulds}
_TYPES = {"2.5KG": "2.5kg", "4.5KG": "4.5kg Heavy compaction", "VIBRO": "Vibro compaction"}
COMPACTION_GROUP = AgsGroup(
    "CMPG",
    (
        _TEST_NUMBER,
        AgsHeading("SPEC_PREP"),
        AgsHeading("SPEC_DESC"),
        coded("CMPG_TYPE", {each.code: each.rammer for each in EFFORTS.values()} | _TYPES),
        coded("CMPG_MOLD", _MOULDS | {"1 LITRE": "1 Litre mould type", "CBR": "CBR Mould type"}),
        AgsHeading("CMPG_375", "0DP", "%"),
        AgsHeading("CMPG_200", "0DP", "%"),
        AgsHeading("CMPG_PDEN", "XN", "Mg/m3", QUANTITIES["rho_s"], if_assumed=ASSUMED_GS),
        AgsHeading("CMPG_MAXD", "2DP", "Mg/m3", MAXIMUM),
        AgsHeading("CMPG_MCOP", "2SF", "%", OPTIMUM),
        *closing_headings("CMPG"),
    ),
    ChildGroup(
        "CMPT",
        (
            AgsHeading("CMPG_TESN", is_key=True),
            AgsHeading("CMPT_TESN", is_key=True, numbers_rows=True),
            AgsHeading("CMPT_MC", "1DP", "%", QUANTITIES["w"]),
            AgsHeading("CMPT_DDEN", "3DP", "Mg/m3", QUANTITIES["rho_d"]),
        ),
    ),
)


class ReportedCompaction(Reported):
    """Holds another laboratory's points, and the peak as that laboratory read it from them."""

    noun = "Point"
    figures = (
        figure_cell(MAXIMUM.name, MAXIMUM.title, "Mg/m³"),
        figure_cell(OPTIMUM.name, OPTIMUM.title, "%"),
        figure_cell("rho_s", "Particle density", "Mg/m³"),
        figure_cell(ASSUMED_GS, "Assumed particle density", "Mg/m³"),
    )
    of_each_child = (
        figure_cell("w", "Water content", "%"),
        figure_cell("rho_d", "Dry density", "Mg/m³"),
    )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = super().evaluate(readings, options, conditions)
        outcome.values = {name: each for name, each in outcome.values.items() if each.value}
        if ASSUMED_GS in outcome.values:
            outcome.values["rho_s"] = outcome.values.pop(ASSUMED_GS)
        if readings.has("w", "rho_d") and readings["w"].value >= 0 and readings["rho_d"].value > 0:
            outcome.points = [(readings["w"].value, readings["rho_d"].value)]
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = super().combine(outcomes, options, conditions)
        outcome.points = [point for one in outcomes for point in one.points]
        return outcome

    def chart(self, options: Options) -> str:
        return "compaction curve"
