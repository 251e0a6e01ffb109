"""Defines the particle density test, which gives Gs from the water that a known mass of dry soil
displaces in a pycnometer or a gas jar.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.formulas import particle_density as pycnometer
from labtests.mechanics.formulas.density import repeat_findings
from labtests.mechanics.measurement.numbers import fixed, places_of, significant
from labtests.mechanics.measurement.uncertainty import Measured, mean_of_repeats
from labtests.mechanics.measurement.units import UNITS
from labtests.mechanics.quantities import QUANTITIES
from labtests.mechanics.standards import Standard
from labtests.methods.framework.ags_groups import AgsGroup, AgsHeading, coded, usual_headings
from labtests.methods.framework.cells import TEMPERATURE, Cell, Readings, weighing
from labtests.methods.framework.conditions import Conditions, in_base_units
from labtests.methods.framework.method import Aspect, Method, Option, Options, Outcome, each
from labtests.methods.framework.oven_drying import (
    DRY,
    TARE,
    TIN,
    TIN_CELLS,
    dry_soil,
    tin_water_content,
    under,
)
from labtests.methods.framework.reported_results import ASSUMED_GS, Reported, figure_cell

HEAVIEST = 5000  # g; this refuses “86,340” if its decimal comma is read as a thousands mark

_LEAST_IN_A_JAR = 150  # g; the method takes about 200
_LARGEST_SMALL_PYCNOMETER = 550  # g of water
_AGS_TYPES = {
    "GAS JAR": "Gas jar method",
    "LARGE PYK": "Large pyknometer",
    "SMALL PYK": "Small pyknometer",
}

_VESSEL = (
    Cell(
        "pycnometer",
        "Pycnometer number",
        None,
        required=False,
        fills=(("empty", "tare"), ("volume", "volume")),
    ),
    weighing("empty", "Pycnometer, empty", most=HEAVIEST),
)
_FULL = (weighing("with_soil_and_water", "With soil and water", most=HEAVIEST), TEMPERATURE)
_WATER = {
    "each_time": weighing("with_water", "With water alone", most=HEAVIEST),
    "gas_jar": weighing("with_water", "With water alone", most=HEAVIEST),
    # D854 accepts a calibration whose standard deviation is up to 0.05 cm³.
    "calibrated": Cell("volume", "Calibrated volume", "cm³", uncertainty=0.05),
}
_BEFORE = {
    "dry": (weighing("with_soil", "With dry soil", most=HEAVIEST),),
    "dried_after": (),
    "moist": (weighing("with_soil", "With moist soil", most=HEAVIEST),),
}
_AFTER = {
    "dry": (),
    "dried_after": under("Dried after the test", TIN, TARE, DRY),
    "moist": under("Water content", *TIN_CELLS),
}


class ReportedParticleDensity(Reported):
    """Holds another laboratory's particle density, whether it was measured or assumed."""

    figures = (
        figure_cell("rho_s", "Particle density", "Mg/m³"),
        figure_cell(ASSUMED_GS, "Assumed particle density", "Mg/m³"),
    )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        for name, value in self._possible(readings, outcome, "rho_s", ASSUMED_GS).items():
            if places_of(readings.given[name].number) <= 0 or not value.value:
                message = (
                    f"The particle density of {readings.given[name]} is not precise enough to use, "
                    "so no result is derived from it."
                )
                outcome.warn("too_coarse", message, value.value)
            else:
                outcome.values["Gs" if name == "rho_s" else name] = value
        return outcome


class ParticleDensity(Method):
    key = "particle_density"
    title = "Particle density"
    noun = "Trial"
    usual_determinations = 2
    options = (
        Option(
            "filling",
            "Vessel",
            {
                "each_time": "Pycnometer, calibrated at each test",
                "calibrated": "Pycnometer, calibrated once",
                "gas_jar": "Gas jar",
            },
        ),
        Option(
            "specimen",
            "Specimen",
            {
                "dry": "Oven-dry specimen",
                "dried_after": "Moist specimen, dried afterwards",
                "moist": "Moist specimen, with a tin for water content",
            },
        ),
    )
    determination_results = results = (QUANTITIES["Gs"],)
    headlines = columns = ("Gs",)
    gives = Aspect.SOLIDS
    references = {
        "ISO": "ISO 17892-3:2015",
        "ASTM": "ASTM D854",
        "BS": "BS 1377-2:1990",
        "IS": "IS 2720-3",
        "gas_jar": "BS 1377-2:1990",
    }
    cited_by = "filling"
    schedule_names = r"particle density|specific gravity|pycnometer|pyknometer|gas jar|\bgs\b"
    ags = AgsGroup(
        "LPDN",
        usual_headings(
            "LPDN",
            AgsHeading("LPDN_PDEN", "XN", "Mg/m3", QUANTITIES["rho_s"], if_assumed=ASSUMED_GS),
            coded("LPDN_TYPE", _AGS_TYPES),
        ),
        figures=lambda exported: {"rho_s": exported.own["Gs"]},
    )
    reported_as = ReportedParticleDensity

    def cells(self, options: Options) -> tuple[Cell, ...]:
        specimen, water = options["specimen"], _WATER[options["filling"]]
        number, empty = _VESSEL
        if options["filling"] == "gas_jar":  # its formula has no term for the temperature
            vessel = replace(number, label="Jar number"), replace(empty, label="Jar and plate")
            return (*vessel, *_BEFORE[specimen], _FULL[0], water, *_AFTER[specimen])
        return (number, empty, *_BEFORE[specimen], *_FULL, water, *_AFTER[specimen])

    def options_named(self, name: str, standard: Standard) -> Options:
        return {"filling": "gas_jar"} if "gas jar" in name else {}

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome, standard = Outcome(), conditions.standard
        soil = _dry_soil(readings, options["specimen"], outcome)
        is_jar, temperature = options["filling"] == "gas_jar", readings.get("temperature")
        if not (soil and readings.has("empty", "with_soil_and_water") and (is_jar or temperature)):
            return outcome
        water = reference = Fraction(1)
        if temperature:
            water = standard.water_density(temperature.value)
            reference = standard.reference_water_density
        with_water = readings.get("with_water")
        if "volume" in readings:
            with_water = pycnometer.mass_with_water(readings["empty"], readings["volume"], water)
        if not with_water:
            return outcome

        displaced = pycnometer.displaced_water(soil, with_water, readings["with_soil_and_water"])
        if not 0 < displaced.value < soil.value:
            message = (
                "The mass with soil and water must be above the mass with water alone, "
                "by less than the mass of the dry soil."
            )
            outcome.error("impossible_volume", message, "with_water", "with_soil_and_water")
            return outcome
        gs = pycnometer.specific_gravity(soil, displaced, water, reference)
        outcome.values |= {"Gs": gs, "capacity": with_water - readings["empty"]}
        if gs.value > 4:
            outcome.doubt(
                "result", f"Gs = {significant(gs.value, 3)} is not believable for a soil.", gs.value
            )
        if is_jar and soil.value < _LEAST_IN_A_JAR:
            message = (
                f"The dry soil weighs only {fixed(soil.value, 1)} g. "
                "The method asks for about 200 g."
            )
            outcome.warn("small_specimen", message, soil.value)
        if temperature and not 15 <= temperature.value <= Fraction("30.9"):
            message = (
                "The water's temperature is outside 15 to 30.9 °C, "
                "the range in which its density is well known."
            )
            outcome.warn("water_temperature", message, temperature.value)
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        found = each(outcomes, "Gs")
        if not found:
            return Outcome()
        findings = repeat_findings([gs.value for gs in found], conditions.gs_spread.base, UNITS[""])
        stated = in_base_units(conditions.gs_repeatability)
        capacity = Measured(each(outcomes, "capacity")[0].value)
        values = {"Gs": mean_of_repeats("Gs", found, stated), "capacity": capacity}
        return Outcome(values, list(findings))

    def reference(self, options: Options, conditions: Conditions) -> str:
        at = options["filling"] != "gas_jar" and conditions.standard.gs_reference_temperature
        return super().reference(options, conditions) + (f", Gs at {at} °C" if at else "")

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        if options["filling"] == "gas_jar":
            return {"LPDN_TYPE": "GAS JAR"}
        is_large = outcome.values["capacity"].value > _LARGEST_SMALL_PYCNOMETER
        return {"LPDN_TYPE": "LARGE PYK" if is_large else "SMALL PYK"}


def _dry_soil(readings: Readings, specimen: str, outcome: Outcome) -> Measured | None:
    """Return the grams of dry soil in the vessel, however the specimen was weighed."""
    if specimen == "dried_after":
        return dry_soil(readings, outcome)
    w = tin_water_content(readings, outcome)
    if not readings.has("empty", "with_soil"):
        return None
    soil = readings["with_soil"] - readings["empty"]
    if soil.value <= 0:
        message = "The pycnometer with soil is no heavier than when empty."
        outcome.error("no_soil", message, "empty", "with_soil")
        return None
    if specimen == "dry":
        return soil
    return soil / (w + 1) if w else None
