"""Defines the water content test, whose result is the mean of tins weighed wet and oven-dry."""

from collections.abc import Mapping, Sequence

from labtests.mechanics.formulas.water_content import repeat_findings, specimen_size_findings
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.uncertainty import mean_of_repeats
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES
from labtests.methods.framework.ags_groups import AgsGroup, AgsHeading, usual_headings
from labtests.methods.framework.cells import Cell, Readings
from labtests.methods.framework.conditions import Conditions, in_base_units
from labtests.methods.framework.method import Aspect, Method, Options, Outcome, each
from labtests.methods.framework.oven_drying import TIN_CELLS, tin_water_content
from labtests.methods.framework.spreadsheet_columns import (
    TIN_COLUMNS,
    Meaning,
    SpreadsheetColumns,
    in_any_order,
)


class WaterContent(Method):
    key = "water_content"
    title = "Water content"
    noun = "Tin"
    usual_determinations = 2
    references = {
        "ISO": "ISO 17892-1:2014",
        "ASTM": "ASTM D2216-19, method B",
        "BS": "BS 1377-2:1990",
        "IS": "IS 2720-2:1973",
    }
    determination_results = results = (QUANTITIES["w"],)
    headlines = ("w",)
    columns = (NATURAL_W, "w")
    gives = Aspect.NATURAL_WATER
    schedule_names = r"(moisture|water) content|\b(n?mc|n?wc)\b|^moisture$"
    ags = AgsGroup(
        "LNMC",
        usual_headings(
            "LNMC",
            AgsHeading("LNMC_MC", "X", "%", QUANTITIES["w"]),
            AgsHeading("LNMC_TEMP", "0DP", "DegC"),
        ),
    )
    spreadsheet = SpreadsheetColumns(
        TIN_COLUMNS,
        signs=frozenset({"wet", "dry", "wet_soil", "dry_soil"}),
        steering=frozenset({"tare"}),
        checks={
            "w": Meaning(
                "The sheet's own w",
                "w|mc|wc|nmc|gwc|"
                + "|".join(
                    in_any_order(*words, may="natural|gravimetric|soil|content")
                    for words in (["moisture"], ["water", "content"])
                ),
                "%",
            )
        },
    )

    def cells(self, options: Options) -> tuple[Cell, ...]:
        return TIN_CELLS

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        if w := tin_water_content(readings, outcome):
            outcome.values["w"] = w
        if readings.has("tare", "wet") and not outcome.has_error:
            largest = conditions.largest_particle
            outcome.findings += specimen_size_findings(
                readings["wet"].value - readings["tare"].value,
                largest.to("mm") if largest else None,
                conditions.standard,
            )
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        return mean_water_content(outcomes, conditions)

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        oven = conditions.oven_temperature
        return {"LNMC_TEMP": fixed(oven.base, 0)} if oven else {}


def mean_water_content(outcomes: Sequence[Outcome], conditions: Conditions) -> Outcome:
    """Return an outcome with the determinations' mean w, and a warning if they differ too much."""
    contents = each(outcomes, "w")
    if not contents:
        return Outcome()
    findings = repeat_findings(
        [w.value for w in contents],
        conditions.water_content_points.base,
        conditions.water_content_share.base,
    )
    stated = in_base_units(conditions.water_content_repeatability)
    return Outcome({"w": mean_of_repeats("w", contents, stated)}, list(findings))
