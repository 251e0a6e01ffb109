from collections.abc import Sequence
from fractions import Fraction

from labtests.mechanics.classification.plasticity import LIMITS, NON_PLASTIC
from labtests.mechanics.findings import REPEAT_ADVICE
from labtests.mechanics.liquid_limit import BLOWS, PENETRATION_MM, flow_line, one_point
from labtests.mechanics.measured import Measured
from labtests.mechanics.numbers import fixed, trimmed
from labtests.mechanics.quantities import QUANTITIES
from labtests.mechanics.standards import Standard

from .ags import AgsGroup, Exported, Figures, Heading, usual_headings
from .base import Aspect, Layout, Method, Option, Options, Outcome
from .cells import Cell, Readings
from .conditions import Conditions
from .oven_drying import TIN_CELLS, tin_water_content
from .reported import Reported, figure_cell

NOT_DETERMINABLE = "not determinable"
# So that even a test with no weighings records who tried it, and when.
ATTEMPTS = Cell("attempts", "Attempts made", "", whole=True, most=99)

_BLOWS = Cell("blows", "Blows", "", whole=True, most=200)
_PENETRATION = Cell("penetration", "Penetration", "mm", usual_readings=2, grows=True, most=50)
_RANGES = {"casagrande": (15, 35), "one_point": (20, 30), "cone": (15, 25)}
_LEAST_TRIALS = {"casagrande": 3, "cone": 4}


def _ags_figures(exported: Exported) -> Figures:
    """AGS4 has a word for a non-plastic soil under the plastic limit alone."""
    limits = {name: exported.sample.get(name) for name in ("LL", "PL", "PI")}
    numbers = {name: value for name, value in limits.items() if isinstance(value, Fraction)}
    return {**numbers, "PL": NON_PLASTIC} if limits["PI"] == NON_PLASTIC else numbers


LIMITS_GROUP = AgsGroup(
    "LLPL",
    usual_headings(
        "LLPL",
        Heading("LLPL_LL", "0DP", "%", LIMITS["LL"]),
        Heading("LLPL_PL", "XN", "%", LIMITS["PL"]),
        Heading("LLPL_PI", "0DP", "", LIMITS["PI"]),
        Heading("LLPL_425", "0DP", "%"),
    ),
    figures=_ags_figures,
)
LIMITS_REFERENCES = {
    "ISO": "ISO 17892-12:2018",
    "ASTM": "ASTM D4318-17",
    "ASTM/cone": "ISO 17892-12:2018",
    "BS": "BS 1377-2:1990",
    "IS": "ASTM D4318-17",
    "IS/cone": "ISO 17892-12:2018",
}
BOTH_LIMITS = r"atterberg|plasticity|\bpi\b|liquid (and|&) plastic"
_NON_PLASTIC_WORDS = {"NP", "N/P", "N.P.", "NON-PLASTIC", "NON PLASTIC"}


class ReportedLimits(Reported):
    title = "Liquid and plastic limits"
    options = (*Reported.options, Option("plastic", "Plastic", {"yes": "", "no": ""}))
    figures = tuple(figure_cell(name, LIMITS[name].title, "%") for name in ("LL", "PL", "PI"))
    results = (LIMITS["LL"], LIMITS["PL"])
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
                message = f"LL {ll} and PL {pl} give PI = {ll.number - pl.number} %, not {pi}."
                outcome.warn("inconsistent", message, ll.base, pl.base, pi.base)
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = super().combine(outcomes, options, conditions)
        if options["plastic"] == "no":
            outcome.words["PL"] = NON_PLASTIC
        return outcome


class LiquidLimit(Method):
    key = "liquid_limit"
    title = "Liquid limit"
    noun = "Trial"
    usual_determinations = 4
    layout = Layout.STACK
    options = (
        Option(
            "procedure",
            "Procedure",
            {
                "cone": "80 g fall cone",
                "casagrande": "Casagrande, multi-point",
                "one_point": "Casagrande, one-point",
                "none": "Not determinable",
            },
        ),
    )
    determination_results = (QUANTITIES["w"],)
    results = (LIMITS["LL"],)
    columns: tuple[str, ...] = ("LL",)
    gives = Aspect.LIQUID_LIMIT
    references = LIMITS_REFERENCES
    schedule_names = rf"{BOTH_LIMITS}|liquid limit|\bll\b"
    ags: AgsGroup | None = LIMITS_GROUP
    reported_as = ReportedLimits

    def usual_options(self, standard: Standard) -> Options:
        return {"procedure": standard.liquid_limit_procedure}

    def most_determinations(self, options: Options) -> int:
        return {"none": 1, "one_point": 3}.get(
            options["procedure"], super().most_determinations(options)
        )

    def cells(self, options: Options) -> tuple[Cell, ...]:
        if options["procedure"] == "none":
            return (ATTEMPTS,)
        return (_PENETRATION if options["procedure"] == "cone" else _BLOWS, *TIN_CELLS)

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        if w := tin_water_content(readings, outcome):
            outcome.values["w"] = w
        if "blows" in readings:
            reading, unit = readings["blows"].value, "blows"
        elif "penetration" in readings:
            reading, unit = 10 * readings.mean("penetration").value, "mm"
            _check_drops([10 * drop.value for drop in readings.series("penetration")], outcome)
        else:
            return outcome
        low, high = _RANGES[options["procedure"]]
        if not low <= reading <= high:
            message = f"{trimmed(reading, 3)} {unit} is outside the method's {low} to {high}."
            outcome.warn("out_of_range", message, reading)
        outcome.points = [(reading, w.value)] if w else []
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        name, procedure = self.results[0].name, options["procedure"]
        outcome = Outcome(points=[point for each in outcomes for point in each.points])
        if procedure == "none":
            outcome.words = {name: NOT_DETERMINABLE} if outcomes else {}
            return outcome
        is_one_point = procedure == "one_point"
        limit = _from_one_point(outcome) if is_one_point else _from_line(outcome, procedure)
        if limit:
            outcome.values[name] = Measured(limit)
        return outcome

    def chart(self, options: Options) -> str:
        return {"cone": "cone line", "casagrande": "flow line"}.get(options["procedure"], "")


class DriedLiquidLimit(LiquidLimit):
    """The same test on soil that was oven-dried first, which shows whether it is organic."""

    key = "liquid_limit_dried"
    title = "Liquid limit, oven-dried"
    results = (LIMITS["LL_dried"],)
    columns = ()
    gives = Aspect.DRIED_LIQUID_LIMIT
    schedule_names = ""
    ags = None


def _check_drops(drops: list[Fraction], outcome: Outcome) -> None:
    spread = max(drops) - min(drops)
    allowed = 1 if len(drops) > 2 else Fraction(1, 2)
    if spread > allowed:
        advice = (
            "Take a third." if len(drops) == 2 and spread <= 1 else "Remix, and repeat the trial."
        )
        outcome.warn(
            "drops_differ", f"The drops differ by {trimmed(spread, 2)} mm.", spread, advice=advice
        )


def _from_one_point(outcome: Outcome) -> Fraction | None:
    limits = [one_point(blows, w) for blows, w in outcome.points]
    if limits and (spread := 100 * (max(limits) - min(limits))) > 1:
        message = f"The trials differ by {fixed(spread, 1)} points, against a limit of 1."
        outcome.warn("repeats_differ", message, spread, advice=REPEAT_ADVICE)
    return sum(limits, Fraction(0)) / len(limits) if limits else None


def _from_line(outcome: Outcome, procedure: str) -> Fraction | None:
    tried = {reading for reading, _ in outcome.points}
    if len(tried) < 2:
        outcome.missing.append("a second trial, at another water content")
        return None
    is_cone = procedure == "cone"
    line = flow_line(outcome.points, on_log=not is_cone)
    target = PENETRATION_MM if is_cone else BLOWS
    wetter_is_softer = line.slope > 0 if is_cone else line.slope < 0
    if not wetter_is_softer or line.at(target) <= 0:
        outcome.error("flow_line", "The trials give no flow line: wetter soil must be softer.")
        return None
    if len(outcome.points) < (least := _LEAST_TRIALS[procedure]):
        outcome.warn("few_trials", f"The method asks for at least {least} trials.")
    if not min(tried) <= target <= max(tried):
        message = f"All the trials lie to one side of {target} {'mm' if is_cone else 'blows'}."
        outcome.warn("one_sided", message, min(tried), max(tried))
    return line.at(target)
