"""Defines the liquid limit test by fall cone or Casagrande cup, which reads the limit from a line
through several trials, or scales it from one point.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from labtests.mechanics.classification.plasticity import LIMITS
from labtests.mechanics.findings import REPEAT_ADVICE
from labtests.mechanics.formulas.liquid_limit import (
    BLOWS,
    PENETRATION_MM,
    cone_factor,
    flow_line,
    one_point,
)
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.quantities import QUANTITIES, Quantity
from labtests.mechanics.standards import Standard
from labtests.methods.framework.ags_groups import AgsGroup
from labtests.methods.framework.cells import Cell, Readings
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Aspect, Method, Option, Options, Outcome, SheetShape
from labtests.methods.framework.oven_drying import TIN_CELLS, tin_water_content
from labtests.methods.framework.result_words import ResultWord
from labtests.methods.framework.spreadsheet_columns import SpreadsheetColumns

from .limits_common import (
    ATTEMPTS,
    BOTH_LIMITS,
    LIMITS_GROUP,
    LIMITS_REFERENCES,
    PASSING,
    PREPARATION,
    ReportedLimits,
    preparation,
)
from .limits_spreadsheet import LIQUID_LIMIT_SPREADSHEET, ONE_POINT

_BLOWS = Cell("blows", "Blows", "", whole=True, most=200)
_PENETRATION = Cell("penetration", "Penetration", "mm", usual_readings=2, grows=True, most=50)
_PASSING = Cell(PASSING.name, PASSING.title, "%", required=False, once=True, most=100)
_CONES = ("cone", "cone_one_point")
_RANGES = {"casagrande": (15, 35), "one_point": (20, 30), **dict.fromkeys(_CONES, (15, 25))}
_LEAST_TRIALS = {"casagrande": 3, "cone": 4}


class LiquidLimit(Method):
    key = "liquid_limit"
    title = "Liquid limit"
    noun = "Trial"
    usual_determinations = 4
    shape = SheetShape.STACK
    options: tuple[Option, ...] = (
        Option(
            "procedure",
            "Procedure",
            {
                "cone": "80 g fall cone",
                "cone_one_point": "80 g fall cone, one-point",
                "casagrande": "Casagrande, multi-point",
                "one_point": "Casagrande, one-point",
                "none": "Not determinable",
            },
        ),
        PREPARATION,
    )
    determination_results = (QUANTITIES["w"],)
    results: tuple[Quantity, ...] = (LIMITS["LL"], PASSING)
    columns: tuple[str, ...] = ("LL",)
    gives = Aspect.LIQUID_LIMIT
    references = LIMITS_REFERENCES
    schedule_names = rf"{BOTH_LIMITS}|liquid limit|\bll\b"
    ags: AgsGroup | None = LIMITS_GROUP
    reported_as = ReportedLimits
    spreadsheet: SpreadsheetColumns | None = LIQUID_LIMIT_SPREADSHEET

    def usual_options(self, standard: Standard) -> Options:
        return {"procedure": standard.liquid_limit_procedure}

    def options_named(self, name: str, standard: Standard) -> Options:
        if not ONE_POINT.search(name):
            return {}
        is_cone = standard.liquid_limit_procedure == "cone" and "casagrande" not in name
        return {"procedure": "cone_one_point" if is_cone else "one_point"}

    def most_determinations(self, options: Options) -> int:
        return {"none": 1, "one_point": 3, "cone_one_point": 3}.get(
            options["procedure"], super().most_determinations(options)
        )

    def cells(self, options: Options) -> tuple[Cell, ...]:
        prepared = (_PASSING,) if preparation(options) else ()
        if options["procedure"] == "none":
            return (*prepared, ATTEMPTS)
        return (*prepared, _PENETRATION if options["procedure"] in _CONES else _BLOWS, *TIN_CELLS)

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome(
            {PASSING.name: readings[PASSING.name]} if PASSING.name in readings else {}
        )
        if w := tin_water_content(readings, outcome):
            outcome.values["w"] = w
        if "blows" in readings:
            reading = readings["blows"].value
            found, unit = f"The trial took {trimmed(reading, 3)} blows", "blows"
        elif "penetration" in readings:
            reading = 10 * readings.mean("penetration").value
            found, unit = f"The penetration is {trimmed(reading, 3)} mm", "mm"
            _check_drops([10 * drop.value for drop in readings.series("penetration")], outcome)
        else:
            return outcome
        low, high = _RANGES[options["procedure"]]
        if not low <= reading <= high:
            message = f"{found}, but the method asks for {low} to {high} {unit}."
            if options["procedure"] == "cone_one_point":
                message += " The one-point method has no factor outside that range."
                outcome.error("no_factor", message, "penetration")
            else:
                outcome.warn("out_of_range", message, reading)
        outcome.points = [(reading, w.value)] if w else []
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        name, procedure = self.results[0].name, options["procedure"]
        outcome = Outcome(points=[point for each in outcomes for point in each.points])
        if procedure == "none":
            limit, outcome.words = None, {name: ResultWord.NOT_DETERMINABLE} if outcomes else {}
        elif procedure == "one_point":
            limit = _from_one_point(outcome)
        elif procedure == "cone_one_point":
            limit = _from_factors(outcome, conditions.cone_factors)
        else:
            limit = _from_line(outcome, procedure)
        if limit:
            outcome.values[name] = Measured(limit)
        if (limit or outcome.words) and PASSING.name in outcomes[0].values:
            outcome.values[PASSING.name] = outcomes[0].values[PASSING.name]
        return outcome

    def procedure(self, options: Options) -> str:
        way = self.options[0].choices[options["procedure"]]
        return "; ".join(filter(None, [way, preparation(options).lower()]))

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        procedure, texts = options["procedure"], {"LLPL_PREP": preparation(options)}
        if procedure == "none":
            return texts
        texts["LLPL_TYPE"] = "FALL CONE" if procedure in _CONES else "CASAGRANDE"
        texts["LLPL_POIN"] = "ONE" if procedure.endswith("one_point") else "FOUR"
        texts["LLPL_CONE"] = "80g/30deg" if procedure in _CONES else ""
        if factor := outcome.values.get("factor"):
            penetration = sum(mm for mm, _ in outcome.points) / len(outcome.points)
            texts |= {"LLPL_1PRE": fixed(penetration, 1), "LLPL_1PCF": fixed(factor.value, 3)}
        return texts

    def chart(self, options: Options) -> str:
        return {"cone": "cone line", "casagrande": "flow line"}.get(options["procedure"], "")


class DriedLiquidLimit(LiquidLimit):
    """Repeats the test on soil that was oven-dried first, to show whether the soil is organic."""

    key = "liquid_limit_dried"
    title = "Liquid limit, oven-dried"
    options = LiquidLimit.options[:1]
    results = (LIMITS["LL_dried"],)
    columns = ()
    gives = Aspect.DRIED_LIQUID_LIMIT
    schedule_names = ""
    ags = None
    spreadsheet = None


def _check_drops(drops: list[Fraction], outcome: Outcome) -> None:
    """Warn if one trial's cone penetrations, in mm, differ by more than the method allows."""
    spread = max(drops) - min(drops)
    allowed = 1 if len(drops) > 2 else Fraction(1, 2)
    if spread > allowed:
        if len(drops) == 2 and spread <= 1:
            advice = "Drop the cone a third time."
        else:
            advice = "Remix the soil, and repeat the trial."
        message = (
            f"The penetrations differ by {trimmed(spread, 2)} mm, "
            "which is more than the method allows."
        )
        outcome.warn("drops_differ", message, spread, advice=advice)


def _from_one_point(outcome: Outcome) -> Fraction | None:
    """Return the liquid limit by Casagrande's one-point formula."""
    if len(outcome.points) == 1:
        message = "The liquid limit is from one trial, but the one-point method asks for two."
        outcome.warn("single_trial", message, advice="Make a second trial.")
    return _mean_of_trials([one_point(blows, w) for blows, w in outcome.points], outcome)


def _from_factors(outcome: Outcome, table: str) -> Fraction | None:
    """Return the liquid limit of a one-point cone test, by the laboratory's table of factors."""
    if not table:
        outcome.lacks("Ask a manager to confirm the one-point cone factors, under Laboratory.")
    if not (table and outcome.points):
        return None
    factors = [cone_factor(table, penetration, w) for penetration, w in outcome.points]
    figures = ", ".join(fixed(each, 3) for each in factors)
    outcome.state("factor", "One-point factor", figures, figures)
    outcome.values["factor"] = Measured(sum(factors, Fraction(0)) / len(factors))
    limits = [factor * w for factor, (_, w) in zip(factors, outcome.points, strict=True)]
    return _mean_of_trials(limits, outcome)


def _mean_of_trials(limits: list[Fraction], outcome: Outcome) -> Fraction | None:
    if limits and (spread := 100 * (max(limits) - min(limits))) > 1:
        message = f"The trials differ by {fixed(spread, 1)} percentage points, but the limit is 1."
        outcome.warn("repeats_differ", message, spread, advice=REPEAT_ADVICE)
    return sum(limits, Fraction(0)) / len(limits) if limits else None


def _from_line(outcome: Outcome, procedure: str) -> Fraction | None:
    """Return the water content at which the line through the trials reaches 25 blows or 20 mm."""
    tried = {reading for reading, _ in outcome.points}
    if len(tried) < 2:
        outcome.lacks("Add a second trial, at another water content.")
        return None
    is_cone = procedure == "cone"
    line = flow_line(outcome.points, on_log=not is_cone)
    target = PENETRATION_MM if is_cone else BLOWS
    wetter_is_softer = line.slope > 0 if is_cone else line.slope < 0
    if not wetter_is_softer or line.at(target) <= 0:
        trend = "let the cone sink further" if is_cone else "take fewer blows"
        message = f"The trials give no usable line. Wetter soil must {trend}."
        outcome.error("flow_line", f"{message} Check each trial's readings.")
        return None
    if len(outcome.points) < (least := _LEAST_TRIALS[procedure]):
        message = f"There are too few trials. The method asks for at least {least}."
        outcome.warn("few_trials", message)
    if not min(tried) <= target <= max(tried):
        side, unit = "above" if min(tried) > target else "below", "mm" if is_cone else "blows"
        message = f"All the trials are {side} {target} {unit}, so the liquid limit is extrapolated."
        outcome.warn("one_sided", message, min(tried), max(tried))
    return line.at(target)
