from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics import hydrometer
from labtests.mechanics.findings import Level
from labtests.mechanics.measured import Measured
from labtests.mechanics.numbers import fixed, settled
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.standards import STANDARDS
from labtests.mechanics.units import Kind

from .base import SHARE, Aspect, Layout, Method, Option, Options, Outcome, Timing, each
from .cells import TEMPERATURE, Cell, Readings, weighing
from .conditions import Conditions
from .grading import GRADING_GROUP
from .oven_drying import TIN_CELLS, tin_water_content, under

DIAMETER = Quantity("diameter", "D", "Particle size", Kind.LENGTH, unit="mm", figures=3)
FINER = Quantity("finer", "", "Finer, of the specimen", Kind.FRACTION)

_READING = (
    Cell("time", "Elapsed time", "min"),
    Cell("reading", "Reading", "g/L", least=-5, most=70),
    TEMPERATURE,
    Cell("blank", "Blank", "g/L", least=-5, most=70),
)
_EXTRAS = (
    Cell("meniscus", "Meniscus correction", "g/L", required=False, may_be_zero=True, most=3),
    Cell(SHARE, "Share of the sample, if it is not sieved", "%", required=False, most=100),
)


class Hydrometer(Method):
    key = "hydrometer"
    title = "Hydrometer"
    noun = "Reading"
    usual_determinations = 8
    layout = Layout.SERIES
    timing = Timing("time", "reading", (2, 5, 15, 30, 60, 250, 1440), ("temperature", "blank"))
    options = (
        Option(
            "separated",
            "Specimen passed",
            {size: f"Under {size} mm" for size in ("2", "0.425", "0.075", "0.063")},
        ),
        Option("specimen", "Weighed", {"dry": "Oven-dry", "moist": "Moist, with a tin for w"}),
    )
    determination_results = (DIAMETER, FINER)
    results = ()
    gives = Aspect.SEDIMENTATION
    needs = {"Gs": ("clay", "silt", "usda", "activity")}
    references = dict.fromkeys(STANDARDS, "ASTM D422")  # its formulas are the ones for the 152H
    schedule_names = "hydrometer|sedimentation"
    ags = GRADING_GROUP

    def cells(self, options: Options) -> tuple[Cell, ...]:
        is_moist = options["specimen"] == "moist"
        soil = weighing("soil", "Moist soil" if is_moist else "Dry soil")
        specimen = (soil, *_EXTRAS, *under("Water content", *(TIN_CELLS if is_moist else ())))
        return (*(replace(cell, once=True) for cell in specimen), *_READING)

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome, gs = Outcome(), conditions.gs
        w = (
            tin_water_content(readings, outcome)
            if options["specimen"] == "moist"
            else Measured(Fraction(0))
        )
        if not (
            w and gs and gs > Fraction("1.01") and readings.has("soil", *(c.name for c in _READING))
        ):
            return outcome
        reading = readings["reading"].value
        meniscus = readings["meniscus"].value if "meniscus" in readings else 0
        size = hydrometer.diameter(
            reading + meniscus, readings["time"].value, gs, readings["temperature"].value
        )
        finer = hydrometer.finer(
            reading, readings["blank"].value, readings["soil"].value / (1 + w.value), gs
        )
        if finer < 0:
            outcome.error("below_blank", "The reading is below the blank.", "blank", "reading")
            return outcome
        if finer > Fraction("1.05"):
            outcome.doubt(
                "result",
                f"{fixed(100 * finer, 0)} % of the specimen cannot be in suspension.",
                finer,
            )
        outcome.values = {
            DIAMETER.name: Measured(settled(size) / 1000),
            FINER.name: Measured(finer),
        }
        outcome.points = [(settled(size), finer)]
        if SHARE in readings:
            outcome.values[SHARE] = readings[SHARE]
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = Outcome(points=[point for one in outcomes for point in one.points])
        outcome.separated_at = Fraction(options["separated"])
        if shares := each(outcomes, SHARE):
            outcome.values[SHARE] = shares[0]
        if not conditions.gs:
            outcome.missing.append("a Gs for the sample, measured or assumed")
        elif conditions.gs <= Fraction("1.01"):
            outcome.error("floats", "Soil with that Gs does not settle in water.")
        elif outcome.points and "Gs" not in conditions.measured:
            outcome.qualify(
                Level.NOTE, "assumed_gs", f"It rests on an assumed Gs of {conditions.assumed_gs}."
            )
        return outcome

    def bench_chart(self, options: Options) -> str:
        return "grading"

    def procedure(self, options: Options) -> str:
        return f"152H hydrometer, soil under {options['separated']} mm"
