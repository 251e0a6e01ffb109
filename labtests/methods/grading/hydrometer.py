"""Defines the hydrometer test, in which each timed reading of a settling suspension gives a
particle size and the share of the specimen that is finer.
"""

from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.formulas import sedimentation
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.standards import STANDARDS
from labtests.methods.framework.cells import TEMPERATURE, Cell, Readings, weighing
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Option, Options, Outcome, SheetShape, Timing
from labtests.methods.framework.oven_drying import TIN_CELLS, tin_water_content, under

from .sedimentation import SEPARATED, Sedimentation, add_point, add_step, settling_gs, share_cell

_INSTRUMENTS = {"": "152H hydrometer", "151H": "151H hydrometer", "density": "Density hydrometer"}
_USUAL_GS = Fraction("2.65")
_CALIBRATION = (
    Cell(
        "instrument_number",
        "Hydrometer number",
        None,
        required=False,
        fills=tuple((name, name) for name in ("depth_at_0", "depth_at_30", "meniscus")),
    ),
    Cell("depth_at_0", "Effective depth at 1.000", "mm", most=400),
    Cell("depth_at_30", "Effective depth at 1.030", "mm", most=400),
)


class Hydrometer(Sedimentation):
    key = "hydrometer"
    title = "Hydrometer"
    noun = "Reading"
    code = "HY"
    usual_determinations = 8
    shape = SheetShape.SERIES
    timing = Timing("time", "reading", ("temperature", "blank"))
    options = (
        Option("instrument", "Instrument", _INSTRUMENTS),
        SEPARATED,
        Option(
            "specimen",
            "State when weighed",
            {"dry": "Oven-dry", "moist": "Moist, with a tin for water content"},
        ),
    )
    cited_by = "instrument"
    references = {
        **dict.fromkeys(STANDARDS, "ASTM D422"),  # its formulas are the ones for the 152H and 151H
        "ISO/density": "ISO 17892-4:2016",
        "BS/density": "BS 1377-2:1990",
        "ASTM/density": "ISO 17892-4:2016",
        "IS/density": "IS 2720-4",
    }
    schedule_names = "hydrometer|^(?!.*pipette).*sedimentation"

    def reading_times(self, options: Options) -> tuple[str, ...]:
        if options["instrument"] == "density":
            return "0.5", "1", "2", "4", "8", "30", "120", "480", "1440"
        return "2", "5", "15", "30", "60", "250", "1440"

    def cells(self, options: Options) -> tuple[Cell, ...]:
        is_moist, unit = options["specimen"] == "moist", "" if options["instrument"] else "g/L"
        specimen = (
            weighing("soil", "Moist soil" if is_moist else "Dry soil"),
            *(_CALIBRATION if options["instrument"] == "density" else ()),
            Cell("meniscus", "Meniscus correction", unit, required=False, may_be_zero=True, most=3),
            share_cell(options),
            *under("Water content", *(TIN_CELLS if is_moist else ())),
        )
        return (
            *(replace(cell, once=True) for cell in specimen),
            Cell("time", "Elapsed time", "min"),
            Cell("reading", "Reading", unit, least=-5, most=70),
            TEMPERATURE,
            Cell("blank", "Blank cylinder's reading", unit, least=-5, most=70),
        )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        """Return one reading's point of the curve.

        While the sample has no Gs there is no point, but a usual Gs serves to query a slip.
        """
        outcome, known_gs = Outcome(), settling_gs(conditions)
        gs = known_gs or _USUAL_GS
        is_moist = options["specimen"] == "moist"
        w = tin_water_content(readings, outcome) if is_moist else Measured(Fraction(0))
        if not (w and readings.has(*(c.name for c in self.cells(options) if c.required))):
            return outcome
        dry_soil = readings["soil"].value / (1 + w.value)
        if options["instrument"]:
            size, finer = _by_density(readings, dry_soil, gs, outcome if known_gs else Outcome())
        else:
            size, finer = _by_152h(readings, dry_soil, gs)
        if not known_gs:
            if size:
                add_step(outcome, readings, size, finer)
            return outcome
        if finer < 0:
            outcome.error("below_blank", "The reading is below the blank.", "blank", "reading")
        if not outcome.has_error:
            add_point(outcome, readings, size, finer)
        return outcome

    def procedure(self, options: Options) -> str:
        return f"{_INSTRUMENTS[options['instrument']]}, soil passing {options['separated']} mm"


def _by_152h(readings: Readings, dry_soil: Fraction, gs: Fraction) -> tuple[float, Fraction]:
    """Return the size in mm and the share that is finer, from a 152H's reading in g/L."""
    reading, minutes, temperature = (readings[n].value for n in ("reading", "time", "temperature"))
    meniscus = readings["meniscus"].value if "meniscus" in readings else 0
    size = sedimentation.diameter(reading + meniscus, minutes, gs, temperature)
    return size, sedimentation.finer(reading, readings["blank"].value, dry_soil, gs)


def _by_density(
    readings: Readings, dry_soil: Fraction, gs: Fraction, outcome: Outcome
) -> tuple[float, Fraction]:
    """Return the size in mm and the share that is finer, from a hydrometer that reads density."""
    written = (readings.given[name].number for name in ("reading", "blank"))
    reading, blank = sedimentation.scale_readings(*written)
    meniscus = readings["meniscus"].value if "meniscus" in readings else Fraction(0)
    if meniscus < Fraction(1, 100):  # some write a correction of 0.5 as 0.0005
        meniscus *= 1000
    finer = sedimentation.finer_by_density(reading, blank, dry_soil, gs)
    minutes, temperature = readings["time"].value, readings["temperature"].value
    if "depth_at_0" in readings:
        at_0, at_30 = (10 * readings[name].value for name in ("depth_at_0", "depth_at_30"))
        depth = sedimentation.calibrated_depth(reading + meniscus, at_0, at_30)
        if at_30 >= at_0:
            message = "The effective depth must be greater at 1.000 than at 1.030."
            outcome.error("calibration", message, "depth_at_0", "depth_at_30")
    else:
        depth = 10 * sedimentation.depth_of_151h(reading + meniscus)
    if depth <= 0:
        outcome.error("off_the_scale", "The reading is beyond the hydrometer's scale.", "reading")
        return 0, finer
    if "depth_at_0" in readings:
        return sedimentation.stokes_size(depth, minutes, gs, temperature), finer
    return sedimentation.size_by_151h(depth / 10, minutes, gs, temperature), finer
