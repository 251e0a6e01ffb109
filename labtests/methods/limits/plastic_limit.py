"""Defines the plastic limit test, whose result is the mean water content of rolled threads."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from labtests.mechanics.classification.plasticity import LIMITS, NON_PLASTIC
from labtests.mechanics.findings import Level
from labtests.mechanics.formulas.water_content import repeat_findings
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.uncertainty import Measured, mean
from labtests.mechanics.quantities import QUANTITIES
from labtests.methods.framework.cells import Cell, Readings
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Aspect, Method, Option, Options, Outcome, each
from labtests.methods.framework.oven_drying import TIN_CELLS, tin_water_content

from .limits_common import (
    ATTEMPTS,
    BOTH_LIMITS,
    LIMITS_GROUP,
    LIMITS_REFERENCES,
    PREPARATION,
    preparation,
)
from .limits_spreadsheet import PLASTIC_LIMIT_SPREADSHEET

LEAST_GRAMS = 6
MOST_SPREAD = Fraction("0.014")


class PlasticLimit(Method):
    key = "plastic_limit"
    title = "Plastic limit"
    noun = "Tin"
    usual_determinations = 2
    options = (
        Option(
            "procedure", "Threads", {"rolled": "Threads rolled", "none": "Non-plastic: no thread"}
        ),
        PREPARATION,
    )
    determination_results = (QUANTITIES["w"],)
    results = (LIMITS["PL"],)
    columns = ("PL", "PI")
    gives = Aspect.PLASTIC_LIMIT
    references = LIMITS_REFERENCES
    schedule_names = rf"{BOTH_LIMITS}|plastic limit|\bpl\b"
    ags, spreadsheet = LIMITS_GROUP, PLASTIC_LIMIT_SPREADSHEET

    def most_determinations(self, options: Options) -> int:
        return 1 if options["procedure"] == "none" else super().most_determinations(options)

    def cells(self, options: Options) -> tuple[Cell, ...]:
        return (ATTEMPTS,) if options["procedure"] == "none" else TIN_CELLS

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        if w := tin_water_content(readings, outcome):
            outcome.values["w"] = w
        if (
            readings.has("tare", "wet")
            and 0 < (grams := readings["wet"].value - readings["tare"].value) < LEAST_GRAMS
        ):
            # A slightly light specimen is common, but under half the mass puts the result in doubt.
            level = Level.WARNING if grams < Fraction(LEAST_GRAMS, 2) else Level.NOTE
            message = (
                f"The threads weigh only {fixed(grams, 2)} g. "
                f"The method asks for at least {LEAST_GRAMS} g."
            )
            outcome.qualify(level, "small_specimen", message, grams)
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        if options["procedure"] == "none":
            return Outcome(words={"PL": NON_PLASTIC} if outcomes else {})
        if not (contents := each(outcomes, "w")):
            return Outcome()
        findings = repeat_findings([w.value for w in contents], MOST_SPREAD, Fraction(0))
        # The rolling, not the balance, limits this result, so it carries no uncertainty.
        return Outcome({"PL": Measured(mean(contents).value)}, list(findings))

    def procedure(self, options: Options) -> str:
        way = self.options[0].choices[options["procedure"]]
        return "; ".join(filter(None, [way, preparation(options).lower()]))

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        return {"LLPL_PREP": preparation(options)}
