"""Holds what the hydrometer test and the pipette test share."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import log2

from labtests.mechanics.findings import Level
from labtests.mechanics.measurement.numbers import fixed, settled, trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.cells import Cell, Readings
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import (
    ASSUMED_GS_FIELD,
    SHARE,
    Aspect,
    Method,
    Option,
    Options,
    Outcome,
    Step,
    each,
)

from .grading_ags import GRADING_GROUP

DIAMETER = Quantity("diameter", "D", "Particle size", Dimension.LENGTH, unit="mm", figures=3)
FINER = Quantity("finer", "", "Specimen finer than this size", Dimension.FRACTION)

SEPARATED = Option(
    "separated",
    "Sieve that the specimen passed",
    {size: f"{size} mm" for size in ("2", "0.425", "0.075", "0.063")},
)
_LIGHTEST = Fraction("1.01")  # a Gs must be above this for the particles to settle
# The share in suspension may fall by this much while the size halves. The steepest of 182 curves
# in other laboratories' AGS files falls by 0.47.
_STEEPEST = 0.6
_SMALL_FALL, _SMALL_RISE = Fraction(10, 100), Fraction(3, 100)  # these may be scatter


def share_cell(options: Options) -> Cell:
    """Return the cell for the share of the whole sample that passes the specimen's sieve."""
    hint = "Only needed if the sample has no sieving test."
    return Cell(
        SHARE, f"Passing {options['separated']} mm", "%", required=False, most=100, hint=hint
    )


def settling_gs(conditions: Conditions) -> Fraction | None:
    """Return the sample's Gs, or None if it has none or its particles would not sink."""
    return conditions.gs if conditions.gs and conditions.gs > _LIGHTEST else None


def add_point(
    outcome: Outcome, readings: Readings, size: Fraction | float, finer: Fraction
) -> None:
    """Add one point of the curve: a `size` in mm, and the share of the specimen that is `finer`."""
    if finer > Fraction("1.05"):
        message = (
            f"The readings put {fixed(100 * finer, 0)} % of the specimen in suspension, "
            "which is more than all of it."
        )
        outcome.doubt("result", message, finer)
    outcome.values |= {DIAMETER.name: Measured(settled(size) / 1000), FINER.name: Measured(finer)}
    outcome.points = [(settled(size), finer)]
    if SHARE in readings:
        outcome.values[SHARE] = readings[SHARE]
    add_step(outcome, readings, size, finer)


def add_step(outcome: Outcome, readings: Readings, size: Fraction | float, finer: Fraction) -> None:
    """Note where a reading stands in its series, so that it can be compared with its neighbours."""
    if "time" in readings:
        order, name = readings["time"].value, str(readings.given["time"])
    else:
        order, name = -settled(size), f"{trimmed(size, 3)} mm"
    outcome.step = Step(order, name, settled(size), finer)


def _query_steps(steps: Sequence[Step], outcome: Outcome) -> None:
    """Warn of each reading that is out of line with the one before it.

    A rise is left to the grading curve's own warning, unless the test has no curve yet.
    """
    for before, after in pairwise(sorted(steps)):
        fall = before.finer - after.finer
        if fall > _SMALL_FALL and fall > _STEEPEST * log2(before.size / after.size):
            moves, why = "falls", "Very few soils settle so quickly."
        elif -fall > _SMALL_RISE and not outcome.points:
            moves, why = "rises", "It can only fall as the soil settles."
        else:
            continue
        first, second = (f"{fixed(100 * s.finer, 0)} % at {s.name}" for s in (before, after))
        outcome.warn(
            "out_of_line",
            f"The share of the soil in suspension {moves} from {first} to {second}. {why}",
            before.finer,
            after.finer,
            advice=f"Check the readings at {before.name} and {after.name}.",
            about=f"{float(after.order):g}",
        )


class Sedimentation(Method):
    """A Sedimentation is a test in which each determination gives one point of the fine grading."""

    code: str  # the GRAT_TYPE of its points in AGS4
    determination_results = (DIAMETER, FINER)
    results = ()
    gives = Aspect.SEDIMENTATION
    needs = ("Gs",)
    ags = GRADING_GROUP

    def uses_gs(self, options: Options) -> bool:
        return True

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = Outcome(points=[point for one in outcomes for point in one.points])
        outcome.separated_at = Fraction(options["separated"])
        outcome.details += outcomes[0].details if outcomes else []
        if shares := each(outcomes, SHARE):
            outcome.values[SHARE] = shares[0]
        if conditions.queries_settling:
            _query_steps([one.step for one in outcomes if one.step], outcome)
        if not self.uses_gs(options):
            return outcome
        if not conditions.gs:
            outcome.lacks("Measure or assume a Gs for the sample.", ASSUMED_GS_FIELD)
        elif not settling_gs(conditions):
            message = f"Soil with a Gs of {fixed(conditions.gs, 2)} does not settle in water."
            outcome.error("floats", f"{message} Check the sample's Gs.")
        elif outcome.points:
            outcome.values["rho_s"] = Measured(conditions.gs)
            if "Gs" not in conditions.measured:
                outcome.assumed |= {"rho_s", "clay", "silt", "usda", "activity"}
                message = f"The results rest on an assumed Gs of {conditions.assumed_gs}."
                outcome.qualify(Level.NOTE, "assumed_gs", message)
        return outcome

    def bench_chart(self, options: Options) -> str:
        return "grading"

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        texts = {"GRAT_TYPE": self.code}
        if gs := outcome.values.get("rho_s"):
            texts["GRAG_PDEN"] = ("#" if "rho_s" in outcome.assumed else "") + fixed(gs.value, 2)
        return texts
