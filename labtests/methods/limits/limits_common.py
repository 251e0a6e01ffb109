"""Holds what the liquid and the plastic limit share: an option, some cells and an AGS4 group."""

from collections.abc import Sequence
from fractions import Fraction

from labtests.mechanics.classification.plasticity import LIMITS, NON_PLASTIC
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.ags_groups import (
    AgsGroup,
    AgsHeading,
    Exported,
    Figures,
    coded,
    usual_headings,
)
from labtests.methods.framework.cells import Cell, Readings
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Option, Options, Outcome
from labtests.methods.framework.reported_results import Reported, figure_cell

# A test with no weighings has this cell, so that it still records who tried it and when.
ATTEMPTS = Cell("attempts", "Attempts made", "", whole=True, most=99)
PASSING = Quantity("passing_425", "", "Passing 0.425 mm", Dimension.FRACTION, places=0)
PREPARATION = Option(
    "preparation",
    "Preparation",
    {
        "": "Not stated",
        "natural": "In its natural state",
        "picked": "Coarse particles picked out",
        "washed": "Washed through 0.425 mm",
        "dried": "Air-dried and sieved on 0.425 mm",
    },
)


def preparation(options: Options) -> str:
    """Return how the soil was prepared, in words, or "" if that is not stated."""
    chosen = options.get(PREPARATION.name)
    return PREPARATION.choices[chosen] if chosen else ""


def _ags_figures(exported: Exported) -> Figures:
    """Return the limits for an LLPL row. AGS4 allows NP only under the plastic limit."""
    limits = {name: exported.sample.get(name) for name in ("LL", "PL", "PI")}
    limits[PASSING.name] = exported.own.get(PASSING.name)
    numbers = {name: value for name, value in limits.items() if isinstance(value, Fraction)}
    return {**numbers, "PL": NON_PLASTIC} if limits["PI"] == NON_PLASTIC else numbers


LIMITS_GROUP = AgsGroup(
    "LLPL",
    usual_headings(
        "LLPL",
        AgsHeading("LLPL_LL", "0DP", "%", LIMITS["LL"]),
        AgsHeading("LLPL_PL", "XN", "%", LIMITS["PL"]),
        AgsHeading("LLPL_PI", "0DP", "", LIMITS["PI"]),
        AgsHeading("LLPL_425", "0DP", "%", PASSING),
        AgsHeading("LLPL_PREP"),
        later=(
            coded("LLPL_TYPE", {"FALL CONE": "Fall cone", "CASAGRANDE": "Casagrande"}),
            coded("LLPL_POIN", {"ONE": "One point", "FOUR": "Four point"}),
            coded("LLPL_CONE", {each: each for each in ("80g/30deg", "60g/60deg")}),
            AgsHeading("LLPL_1PRE", "1DP", "mm"),
            AgsHeading("LLPL_1PCF", "3DP"),
        ),
    ),
    figures=_ags_figures,
)
LIMITS_REFERENCES = {
    "ISO": "ISO 17892-12:2018",
    "ASTM": "ASTM D4318-17",
    "ASTM/cone": "ISO 17892-12:2018",
    "BS": "BS 1377-2:1990",
    "IS": "IS 2720-5",
    "IS/cone": "IS 2720-5",
    "cone_one_point": "BS 1377-2:1990",
}
BOTH_LIMITS = r"atterberg|plasticity|\bpi\b|liquid (and|&) plastic"
_NON_PLASTIC_WORDS = {"NP", "N/P", "N.P.", "NON-PLASTIC", "NON PLASTIC"}


class ReportedLimits(Reported):
    """Holds another laboratory's liquid and plastic limits, which come as one result."""

    title = "Liquid and plastic limits"
    options = (*Reported.options, Option("plastic", "Plastic", {"yes": "", "no": ""}))
    figures = (
        *(figure_cell(name, LIMITS[name].title, "%") for name in ("LL", "PL", "PI")),
        figure_cell(PASSING.name, PASSING.title, "%"),
    )
    results = (LIMITS["LL"], LIMITS["PL"], PASSING)
    also_covers = ("plastic_limit",)

    def options_in(self, text: str) -> Options:
        return {"plastic": "no"} if text.upper() in _NON_PLASTIC_WORDS else {}

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        given = self._possible(readings, outcome, "LL", "PL")
        outcome.values = {name: value for name, value in given.items() if value.value}
        if "PL" in given and not given["PL"].value:
            outcome.words["PL"] = NON_PLASTIC
            outcome.note("zero_limit", "A plastic limit of 0 is read as non-plastic.")
        elif len(outcome.values) == 2 and "PI" in readings:
            ll, pl, pi = (readings.given[name] for name in ("LL", "PL", "PI"))
            # Above 100 %, laboratories give limits to two figures.
            slack = sum(
                5 if each.number >= 100 and not each.number % 10 else 0.5 for each in (ll, pl, pi)
            )
            if abs(ll.number - pl.number - pi.number) > slack:
                message = (
                    f"A liquid limit of {ll} and a plastic limit of {pl} give a plasticity index "
                    f"of {ll.number - pl.number} %, but {pi} was reported."
                )
                outcome.warn("inconsistent", message, ll.base, pl.base, pi.base)
        if given and PASSING.name in readings and 0 < readings[PASSING.name].value <= 1:
            outcome.values[PASSING.name] = readings[PASSING.name]
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = super().combine(outcomes, options, conditions)
        if options["plastic"] == "no":
            outcome.words["PL"] = NON_PLASTIC
        return outcome
