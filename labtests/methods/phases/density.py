"""Defines the density test, which divides a specimen's mass by a volume that is measured, known, or
found by waxing the specimen and putting it in water.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.formulas import density
from labtests.mechanics.formulas.water_content import water_content
from labtests.mechanics.measurement.uncertainty import Measured, mean_of_repeats
from labtests.mechanics.quantities import QUANTITIES
from labtests.methods.framework.cells import TEMPERATURE, Cell, Readings, Tin, Weighing, weighing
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

from .density_ags import DENSITY_GROUP, ReportedDensity
from .density_spreadsheet import DENSITY_SPREADSHEET
from .water_content import mean_water_content


def _dimension(name: str, readings: int = 3) -> Cell:
    return Cell(name, name.capitalize(), "mm", "in", usual_readings=readings, grows=readings > 1)


MASS = weighing("mass", "Specimen mass")
_WAXED = (
    MASS,
    replace(MASS, name="filled", label="With voids filled", required=False),
    replace(MASS, name="coated", label="Coated in wax"),
    # A wax's density is quoted to 0.01, which gives a standard uncertainty of 0.01 / √12.
    Cell("wax_density", "Wax density", "Mg/m³", most=3, uncertainty=0.003),
    replace(TEMPERATURE, label="Water temperature", required=False),
)
_BELIEVABLE = (Fraction("0.5"), Fraction(3))  # Mg/m³
_SPECIMEN_CELLS = {
    "cylinder": (_dimension("diameter"), _dimension("length"), MASS),
    "prism": (_dimension("length"), _dimension("width"), _dimension("height"), MASS),
    "ring": (
        Cell(
            "ring",
            "Ring number",
            None,
            required=False,
            fills=(("ring_mass", "tare"), ("diameter", "diameter"), ("length", "length")),
        ),
        _dimension("diameter", 1),
        _dimension("length", 1),
        replace(MASS, name="ring_mass", label="Ring mass", may_be_zero=True),
        replace(MASS, name="ring_and_soil", label="Ring + soil"),
    ),
    "volume": (
        Cell("volume", "Volume", "cm³", "ft³"),
        replace(
            MASS,
            name="mould_mass",
            label="Mould, empty",
            hint="Leave blank if there is none.",
            required=False,
            may_be_zero=True,
        ),
        replace(MASS, label="Soil, with mould"),
    ),
    "immersed": (*_WAXED, replace(MASS, name="submerged", label="Under water", may_be_zero=True)),
    "displaced": (
        *_WAXED,
        replace(MASS, name="receiver", label="Receiver, empty", may_be_zero=True),
        replace(MASS, name="receiver_full", label="Receiver + water"),
    ),
}
_DRYING_CELLS = {
    "whole": under(
        "Dried whole",
        TIN,
        replace(TARE, hint="Enter 0 if there is no tin."),
        replace(DRY, tin=Tin(specimen="mass")),
    ),
    "trimmings": under("Trimmings", *TIN_CELLS),
    "natural": (),
    "dry": (),
}


class Density(Method):
    key = "density"
    title = "Density"
    noun = "Specimen"
    options = (
        Option(
            "procedure",
            "Volume from",
            {
                "cylinder": "Cylinder",
                "prism": "Prism",
                "ring": "Ring or core cutter",
                "volume": "Known volume",
                "immersed": "Waxed lump, immersed",
                "displaced": "Waxed lump, displacing water",
            },
        ),
        Option(
            "water",
            "Water content from",
            {
                "whole": "Specimen dried whole",
                "trimmings": "Trimmings",
                "natural": "The water content test",
                "dry": "None: the specimen is only weighed dry",
            },
        ),
    )
    determination_results = tuple(QUANTITIES[name] for name in ("V", "rho", "w", "rho_d"))
    results = determination_results[1:]
    headlines = ("rho", "rho_d", "e", "S")
    columns = ("rho", "rho_d", "gamma", "e", "S")
    gives = Aspect.DENSITY
    references = {
        "ISO": "ISO 17892-2:2014",
        "ASTM": "ASTM D7263-21",
        "BS": "BS 1377-2:1990",
        "IS": "ISO 17892-2:2014",
        "IS/ring": "IS 2720-29",
    }
    schedule_names = (
        "^(?!.*(sand (replacement|cone)|core cutter|nuclear)).*((?<!particle )density|unit weight)"
    )
    ags, reported_as, spreadsheet = DENSITY_GROUP, ReportedDensity, DENSITY_SPREADSHEET

    def cells(self, options: Options) -> tuple[Cell, ...]:
        specimen, drying = _SPECIMEN_CELLS[options["procedure"]], _DRYING_CELLS[options["water"]]
        if options["water"] == "dry":
            specimen = tuple(map(_when_dry, specimen))
        if options["procedure"] != "volume":
            return specimen + drying
        # In US units a mouldful may be weighed in pounds, but everything smaller is in grams.
        return _heavy(specimen) + (_heavy(drying) if options["water"] == "whole" else drying)

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        values = outcome.values
        mass, volume = _mass(readings, outcome), _volume(readings, options["procedure"])
        if "coated" in readings:
            volume = _waxed_volume(readings, conditions, outcome)
        is_dry = options["water"] == "dry"
        if mass and not is_dry:
            values["M"] = mass / 1000
        if volume:
            values["V"] = volume / 10**6
        if mass and volume:
            values["rho_d" if is_dry else "rho"] = mass / volume
        _doubt_sizes(readings, conditions, outcome)
        if options["water"] == "whole":
            w = _whole_water_content(readings, mass, outcome)
        else:
            w = tin_water_content(readings, outcome)
        if w:
            values["w"] = w
        return _with_dry_density(outcome)

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = mean_water_content(outcomes, conditions)
        name = "rho_d" if options["water"] == "dry" else "rho"
        if densities := each(outcomes, name):
            stated = in_base_units(conditions.density_repeatability)
            outcome.values[name] = mean_of_repeats(name, densities, stated)
            outcome.findings += density.repeat_findings(
                [rho.value for rho in densities],
                conditions.density_spread.base,
                conditions.display.unit(QUANTITIES["rho"]),
            )
        return _with_dry_density(outcome)

    def procedure(self, options: Options) -> str:
        water = {
            "whole": "dried whole",
            "trimmings": "water content from trimmings",
            "natural": "with the natural water content",
            "dry": "only weighed dry",
        }
        return f"{self.options[0].choices[options['procedure']]}, {water[options['water']]}"

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        is_waxed = options["procedure"] in ("immersed", "displaced")
        return {"LDEN_TYPE": "IMMERSION" if is_waxed else "LINEAR"}


def _when_dry(cell: Cell) -> Cell:
    """Return the cell with ", dry" after its label, if it is a weighing of the soil."""
    is_soil = cell.name in ("mass", "ring_and_soil")
    return replace(cell, label=f"{cell.label}, dry") if is_soil else cell


def _heavy(cells: tuple[Cell, ...]) -> tuple[Cell, ...]:
    return tuple(
        replace(cell, weighed_as=Weighing.SPECIMEN) if cell.unit == "g" else cell for cell in cells
    )


def _with_dry_density(outcome: Outcome) -> Outcome:
    values = outcome.values
    if "rho" in values and "w" in values:
        values["rho_d"] = density.dry_density(values["rho"], values["w"])
    return outcome


def _mass(readings: Readings, outcome: Outcome) -> Measured | None:
    """Return the grams of soil, without any ring or mould."""
    for full, empty, vessel in (
        ("ring_and_soil", "ring_mass", "ring"),
        ("mass", "mould_mass", "mould"),
    ):
        if readings.has(full, empty):
            if readings[full].value > readings[empty].value:
                return readings[full] - readings[empty]
            message = f"The full {vessel} is no heavier than the empty one, which leaves no soil."
            outcome.error("no_soil", message, empty, full)
            return None
    return readings.get("mass")


def _volume(readings: Readings, procedure: str) -> Measured | None:
    """Return the volume in cm³, from the specimen's dimensions or as it was typed."""
    if procedure == "prism" and readings.has("length", "width", "height"):
        return density.prism_volume(
            readings.mean("length"), readings.mean("width"), readings.mean("height")
        )
    if readings.has("diameter", "length"):
        return density.cylinder_volume(readings.mean("diameter"), readings.mean("length"))
    return readings.get("volume")


def _waxed_volume(readings: Readings, conditions: Conditions, outcome: Outcome) -> Measured | None:
    """Return a waxed lump's volume in cm³: that of the water it displaces, less that of the wax."""
    uncoated = "filled" if "filled" in readings else "mass"
    if readings.has("mass", "filled") and readings["filled"].value < readings["mass"].value:
        message = "The specimen weighs less with its voids filled than it did before."
        outcome.error("no_filler", message, "mass", "filled")
        return None
    if uncoated in readings and readings["coated"].value < readings[uncoated].value:
        message = "The specimen weighs less coated in wax than it did before."
        outcome.error("no_wax", message, uncoated, "coated")
        return None
    last = "submerged" if "submerged" in readings else "receiver_full"
    if not (
        readings.has(uncoated, "wax_density", last)
        and (last == "submerged" or "receiver" in readings)
    ):
        return None
    displaced = (
        readings["coated"] - readings[last]
        if last == "submerged"
        else readings[last] - readings["receiver"]
    )
    temperature = readings.get("temperature")
    water = conditions.standard.water_density(temperature.value) if temperature else Fraction(1)
    wax = readings["coated"] - readings[uncoated]
    volume = density.waxed_volume(displaced, wax, readings["wax_density"], water)
    if volume.value <= 0:
        message = "The wax alone would displace all the water, which leaves the soil no volume."
        outcome.error("no_volume", message, "coated", last)
        return None
    return volume


def _doubt_sizes(readings: Readings, conditions: Conditions, outcome: Outcome) -> None:
    """Warn of a likely slip if a dimension's readings disagree, or the density is unlikely."""
    for name in ("diameter", "length", "width", "height"):
        lengths = [reading.value for reading in readings.series(name)]
        if lengths and max(lengths) > Fraction(6, 5) * min(lengths):
            message = f"The readings of the {name} differ by more than a fifth."
            outcome.doubt("size", message, min(lengths), max(lengths))
            return
    name = "rho" if "rho" in outcome.values else "rho_d"
    rho, lightest = outcome.values.get(name), 0 if conditions.organic else _BELIEVABLE[0]
    if rho and not lightest <= rho.value <= _BELIEVABLE[1]:
        title, text = QUANTITIES[name].title.lower(), conditions.display.text(name, rho.value)
        message = f"A {title} of {text} is not believable for a soil."
        outcome.doubt("result", message, rho.value)


def _whole_water_content(
    readings: Readings, mass: Measured | None, outcome: Outcome
) -> Measured | None:
    """Return the water content of a specimen that was dried whole."""
    dry = dry_soil(readings, outcome)
    if not (mass and dry):
        return None
    if dry.value > mass.value:
        weighed = "mass" if "mass" in readings else "ring_and_soil"
        message = "The dry soil is heavier than the wet specimen."
        outcome.error("dry_above_wet", message, weighed, "dry")
        return None
    return water_content(mass, dry)
