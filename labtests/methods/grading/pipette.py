"""Defines the pipette test, in which the dried residue of each sampling of a settling suspension
gives the share of the specimen that is finer than one size.
"""

from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.formulas import sedimentation
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.methods.framework.cells import TEMPERATURE, Cell, Readings, Tin, weighing
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Option, Options, Outcome, SheetShape
from labtests.methods.framework.oven_drying import TIN_CELLS, dry_soil, tin_water_content, under

from .sedimentation import SEPARATED, Sedimentation, add_point, settling_gs, share_cell

_BOTTLE = Tin("bottle", "bottle_mass", "", "residue", "Bottle")
_SPECIMEN = {
    "dry": (weighing("soil", "Dry soil, after any pretreatment"),),
    "moist": (weighing("soil", "Moist soil"), *under("Water content", *TIN_CELLS)),
    "parallel": (
        weighing("soil", "Moist soil, before pretreatment"),
        *under("Water content", *TIN_CELLS),
        *under(
            "Second portion, pretreated in the same way",
            weighing("portion", "Second portion, moist"),
            weighing("portion_tare", "Dish for the second portion", may_be_zero=True),
            weighing("portion_dry", "Pretreated, dry + dish"),
        ),
    ),
}
_SUSPENSION = under(
    "Suspension",
    Cell("suspension", "Volume of the suspension", "cm³"),
    Cell("pipette_volume", "Volume of the pipette", "cm³"),
)
_SETTLING = under("Suspension", Cell("depth", "Depth of sampling", "mm"), TEMPERATURE)
_BLANK = under(
    "Blank (dispersant with no soil)",
    weighing("blank_bottle", "Bottle for the blank", grows=True, may_be_zero=True),
    weighing("blank_dry", "Blank, dry + bottle", grows=True, may_be_zero=True),
)
_SAMPLING = (
    Cell(_BOTTLE.number, "Bottle number", None, required=False, fills=((_BOTTLE.tare, "tare"),)),
    weighing(_BOTTLE.tare, "Bottle, empty", may_be_zero=True),
    weighing(_BOTTLE.dry, "Dry + bottle", grows=True, tin=_BOTTLE),
)


class Pipette(Sedimentation):
    key = "pipette"
    title = "Pipette"
    noun = "Sampling"
    code = "PP"
    usual_determinations = 3
    shape = SheetShape.STACK
    options = (
        SEPARATED,
        Option(
            "specimen",
            "State when weighed",
            {
                "dry": "Oven-dry",
                "moist": "Moist, with a tin for water content",
                "parallel": "Moist, with a second portion to find the loss in pretreatment",
            },
        ),
        Option(
            "sizes",
            "Particle sizes",
            {
                "stokes": "Calculated from the sampling times",
                "stated": "Typed in (the times were chosen to give them)",
            },
        ),
    )
    references = {
        "ISO": "ISO 17892-4:2016",
        "ASTM": "ISO 17892-4:2016",
        "BS": "BS 1377-2:1990",
        "IS": "IS 2720-4",
    }
    schedule_names = "pipette"

    def uses_gs(self, options: Options) -> bool:
        return options["sizes"] == "stokes"

    def cells(self, options: Options) -> tuple[Cell, ...]:
        soil, *rest = _SPECIMEN[options["specimen"]]
        settling = _SETTLING if self.uses_gs(options) else ()
        shared = (soil, share_cell(options), *rest, *_SUSPENSION, *settling, *_BLANK)
        when = (
            Cell("time", "Elapsed time", "min")
            if settling
            else Cell("size", "Particle size", "mm", most=1)
        )
        return (*(replace(cell, once=True) for cell in shared), when, *_SAMPLING)

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        soil, blank = _dry_specimen(readings, options, outcome), _blank(readings, outcome)
        residue, size = dry_soil(readings, outcome, _BOTTLE), _size(readings, conditions)
        if not (soil and residue and size and readings.has("suspension", "pipette_volume")):
            return outcome
        if blank is None:
            return outcome
        volumes = readings["pipette_volume"].value, readings["suspension"].value
        finer = sedimentation.finer_by_pipette(residue.value, blank, *volumes, soil)
        if finer < 0:
            message = "The dried residue weighs less than the blank, which leaves no soil."
            outcome.error("below_blank", message, "blank_dry", _BOTTLE.dry)
        else:
            add_point(outcome, readings, size, finer)
        return outcome

    def procedure(self, options: Options) -> str:
        stated = "" if self.uses_gs(options) else ", sampled at the times for the stated sizes"
        return f"Pipette, soil passing {options['separated']} mm{stated}"


def _size(readings: Readings, conditions: Conditions) -> Fraction | float | None:
    """Return the particle size in mm, as it was typed or else by Stokes' law."""
    if "size" in readings:
        return 10 * readings["size"].value
    gs = settling_gs(conditions)
    if not (gs and readings.has("depth", "time", "temperature")):
        return None
    minutes, temperature = readings["time"].value, readings["temperature"].value
    return sedimentation.stokes_size(10 * readings["depth"].value, minutes, gs, temperature)


def _dry_specimen(readings: Readings, options: Options, outcome: Outcome) -> Fraction | None:
    """Return the grams of dry soil in the suspension, after any loss in pretreatment."""
    is_dry = options["specimen"] == "dry"
    w = Measured(Fraction(0)) if is_dry else tin_water_content(readings, outcome)
    if not (w and "soil" in readings):
        return None
    soil = readings["soil"].value / (1 + w.value)
    if options["specimen"] != "parallel":
        return soil
    if not readings.has("portion", "portion_tare", "portion_dry"):
        return None
    left = readings["portion_dry"].value - readings["portion_tare"].value
    kept = left / (readings["portion"].value / (1 + w.value))
    if not 0 < kept <= Fraction("1.01"):
        message = (
            "After pretreatment, the second portion must weigh more than 0 g, "
            "and no more than its dry mass before pretreatment."
        )
        outcome.error("pretreatment", message, "portion", "portion_tare", "portion_dry")
        return None
    outcome.values["pretreatment_loss"] = Measured(1 - kept)
    lost = f"{fixed(100 * (1 - kept), 1)} %"
    outcome.state("pretreatment", "Lost in pretreatment", lost, lost)
    return soil * kept


def _blank(readings: Readings, outcome: Outcome) -> Fraction | None:
    """Return the grams of dispersant in one pipetteful, as the mean of the blanks."""
    bottles, dried = (readings.series(cell.name) for cell in _BLANK)
    if not bottles or len(bottles) != len(dried):
        if bottles and dried:
            shorter = _BLANK[0] if len(bottles) < len(dried) else _BLANK[1]
            outcome.lacks("Enter both weighings of each blank's bottle.", shorter.name)
        return None
    residues = [dry.value - bottle.value for bottle, dry in zip(bottles, dried, strict=True)]
    if min(residues) < 0:
        message = "A dried blank with its bottle weighs less than the empty bottle."
        outcome.error("blank_below_tare", message, "blank_bottle", "blank_dry")
        return None
    return sum(residues, Fraction(0)) / len(residues)
