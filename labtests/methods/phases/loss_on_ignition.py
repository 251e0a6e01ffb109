"""Defines the loss on ignition test, whose result is the share of the dry soil's mass that is lost
in a furnace.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.findings import REPEAT_ADVICE
from labtests.mechanics.formulas.water_content import loss_on_ignition
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.uncertainty import Measured, mean
from labtests.mechanics.measurement.units import UNITS, Dimension, read_amount
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.standards import Standard
from labtests.methods.framework.ags_groups import chemistry_group
from labtests.methods.framework.cells import Cell, Readings, weighing
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Method, Option, Options, Outcome, each
from labtests.methods.framework.oven_drying import DRY, TARE, TIN, dry_soil

LOSS = Quantity("loss_on_ignition", "LOI", "Loss on ignition", Dimension.FRACTION)
# Repeats may differ by one percentage point or by a tenth of their mean, whichever is more.
_MAY_DIFFER_BY = Fraction(1, 100), Fraction(1, 10)
_STILL_BURNING = Fraction(1, 1000)  # of the dry soil, between the last two ignitions


def _read_temperature(text: str) -> str:
    degrees = read_amount(text, Dimension.TEMPERATURE, UNITS["°C"]).base if text else None
    if degrees is not None and not 300 <= degrees <= 1100:
        raise ValueError("Enter a temperature of ignition between 300 and 1100 °C.")
    return "" if degrees is None else trimmed(degrees)


class LossOnIgnition(Method):
    key = "loss_on_ignition"
    title = "Loss on ignition"
    noun = "Crucible"
    usual_determinations = 2
    options = (Option("furnace", "Ignited at (°C)", read=_read_temperature),)
    determination_results = results = (LOSS,)
    headlines = columns = (LOSS.name,)
    oven_is_checked = False
    references = {
        "ISO": "BS 1377-3:1990",
        "BS": "BS 1377-3:1990",
        "ASTM": "ASTM D2974",
        "IS": "ASTM D2974",
    }
    schedule_names = r"ignition|\bloi\b"
    ags = chemistry_group("LOI", "Loss on ignition (as %)", LOSS)

    def usual_options(self, standard: Standard) -> Options:
        return {"furnace": "440"}

    def cells(self, options: Options) -> tuple[Cell, ...]:
        return (
            replace(TIN, label="Crucible number"),
            replace(TARE, label="Crucible, empty"),
            replace(DRY, label="Dry + crucible"),
            weighing("ignited", "Ignited + crucible", grows=True),
        )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        dry = dry_soil(readings, outcome)
        if not (dry and "ignited" in readings):
            return outcome
        *earlier, ash = (mass.value - readings["tare"].value for mass in readings.series("ignited"))
        if ash > dry.value:
            message = "The soil weighs more after ignition than it did dry."
            outcome.error("ash_above_dry", message, "dry", "ignited")
        elif ash < 0:
            message = "The crucible with the ignited soil weighs less than the empty crucible."
            outcome.error("ash_below_tare", message, "tare", "ignited")
        else:
            outcome.values[LOSS.name] = Measured(loss_on_ignition(dry.value, ash))
            if earlier and (change := abs(earlier[-1] - ash)) > _STILL_BURNING * dry.value:
                message = (
                    f"The last two ignited masses differ by {trimmed(change, 4)} g, "
                    "which is more than 0.1 % of the dry soil."
                )
                figures, advice = (earlier[-1], ash), "Ignite the soil again, and weigh it."
                outcome.warn("still_burning", message, *figures, advice=advice, about="ignited")
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome, losses = Outcome(), each(outcomes, LOSS.name)
        if not options["furnace"]:
            outcome.lacks("Enter the temperature of ignition.", "furnace")
        if dried_at := conditions.oven_temperature:
            outcome.state("dried_at", "Dried at", str(dried_at), str(dried_at))
        else:
            outcome.lacks("Enter the oven's temperature, under Equipment.", "oven_temperature")
        if not losses:
            return Outcome(missing=outcome.missing)
        loss = outcome.values[LOSS.name] = mean(losses)
        spread = max(one.value for one in losses) - min(one.value for one in losses)
        if spread > (limit := max(_MAY_DIFFER_BY[0], _MAY_DIFFER_BY[1] * loss.value)):
            by, allowed = (fixed(100 * figure, 1) for figure in (spread, limit))
            message = f"The crucibles differ by {by} percentage points, but the limit is {allowed}."
            outcome.warn("repeats_differ", message, spread, advice=REPEAT_ADVICE)
        return outcome

    def procedure(self, options: Options) -> str:
        return f"Ignited at {options['furnace']} °C" if options["furnace"] else ""

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        dried = [f"dried at {detail.text}" for detail in outcome.details]
        prepared = ", ".join([self.procedure(options), *dried]).replace("°C", "degC")
        return {"GCHM_NAME": self.title, "SPEC_PREP": prepared}
