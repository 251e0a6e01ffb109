"""Defines the field density test, which finds the density of the ground by sand replacement, core
cutter or nuclear gauge, and compares it with a maximum dry density.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.formulas.density import cylinder_volume, dry_density, sand_in_hole
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.uncertainty import Measured, mean
from labtests.mechanics.quantities import QUANTITIES
from labtests.mechanics.standards import Standard
from labtests.methods.framework.ags_groups import AgsGroup, AgsHeading, coded
from labtests.methods.framework.cells import Cell, Readings, Weighing, weighing
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import (
    Aspect,
    Method,
    Option,
    Options,
    Outcome,
    SheetShape,
    each,
)
from labtests.methods.framework.oven_drying import TIN_CELLS, tin_water_content, under
from labtests.methods.framework.result_words import worded
from labtests.methods.phases.density_ags import ReportedDensity
from labtests.methods.phases.water_content import mean_water_content

from .relative_compaction import AGAINST, RELATIVE_COMPACTION, STATED, VERDICT, W_OFFSET, judge


def _heavy(name: str, label: str, *, may_be_zero: bool = False) -> Cell:
    """Return a cell for a mass that a project with US units may weigh in pounds."""
    return weighing(name, label, weighed_as=Weighing.FIELD, may_be_zero=may_be_zero)


def _each_run(name: str, label: str) -> Cell:
    """Return a cell for a mass that is weighed in each run of a calibration."""
    return replace(_heavy(name, label), grows=True, reading_noun="run")


def _density(name: str, label: str, *, grows: bool = False) -> Cell:
    return Cell(name, label, "Mg/m³", "lb/ft³", grows=grows, most=4)


_KNOWN_SAND = under(
    "Calibration",
    Cell(
        "cone",
        "Cone number",
        None,
        required=False,
        fills=(("cone_sand", "cone_sand"), ("sand_density", "sand_density")),
    ),
    _heavy("cone_sand", "Sand in the cone"),
    _density("sand_density", "Density of the sand"),
)
_CONE = under(
    "Calibrating the cone, on a flat plate",
    _each_run("cone_before", "Cylinder + sand, before filling the cone"),
    _each_run("cone_after", "Cylinder + sand, after filling the cone"),
)
_CAN_VOLUME = Cell("can_volume", "Volume of the can", "cm³", "ft³")
_CAN_POURED = under(
    "Calibrating the sand, by pouring it into the can",
    _CAN_VOLUME,
    _each_run("can_before", "Cylinder + sand, before filling the can"),
    _each_run("can_after", "Cylinder + sand, after filling the can"),
)
_CAN_WEIGHED = under(
    "Calibrating the sand, by weighing it in the can",
    _CAN_VOLUME,
    _heavy("can_empty", "Can, empty", may_be_zero=True),
    _each_run("can_full", "Can + sand"),
)
_HOLE = under(
    "Hole",
    _heavy("before", "Cylinder + sand, before filling the hole"),
    _heavy("after", "Cylinder + sand, after filling the hole"),
    replace(
        _heavy("empty", "Tray, empty", may_be_zero=True),
        required=False,
        hint="Leave blank if there is none.",
    ),
    _heavy("full", "Wet soil, with tray"),
)
_CUTTER = (
    Cell(
        "cutter",
        "Cutter number",
        None,
        required=False,
        fills=(("empty", "tare"), ("diameter", "diameter"), ("length", "length")),
    ),
    Cell("diameter", "Diameter", "mm", "in"),
    Cell("length", "Length", "mm", "in"),
    _heavy("empty", "Cutter, empty", may_be_zero=True),
    _heavy("full", "Cutter + soil"),
)
_GAUGE = (_density("gauge", "Bulk density", grows=True),)
_GAUGES_WATER = (
    Cell("w", "Water content", "%", grows=True, required=False, may_be_zero=True, most=500),
    replace(
        _density("water", "Water per volume", grows=True),
        hint="Only needed if the gauge gives no water content.",
        required=False,
        may_be_zero=True,
    ),
)
_CELLS = {
    "sand": (*_KNOWN_SAND, *_HOLE),
    "sand_poured": (*_CONE, *_CAN_POURED, *_HOLE),
    "sand_weighed": (*_CONE, *_CAN_WEIGHED, *_HOLE),
    "cutter": _CUTTER,
    "gauge": (*_GAUGE, *_GAUGES_WATER),
    "gauge_oven": _GAUGE,
}
_LABELS = {cell.name: cell.label for cell in (*_CONE, *_CAN_POURED, *_CAN_WEIGHED)}
_BELIEVABLE = (Fraction("0.8"), Fraction(3))  # Mg/m³
_RUNS_MAY_DIFFER_BY = Fraction(1, 100)
# cm³. BS and IS dig 100 by 150 mm; D1556 asks for more as the largest particle (mm) grows.
_LEAST_HOLE, _LEAST_ASTM_HOLES = 1000, ((Fraction("12.7"), 1415), (Fraction("25.4"), 2125))
_LEAST_ASTM_HOLE_OTHERWISE = 2830

_TYPES = {"SAND": "Sand Replacement/Cone", "CORE": "Core", "NUCLEAR": "Nuclear"}
_AGS = AgsGroup(
    "IDEN",
    (
        AgsHeading("IDEN_DPTH", "2DP", "m", is_key=True),
        AgsHeading("IDEN_TESN", is_key=True),
        AgsHeading("IDEN_DATE", "DT", "yyyy-mm-dd"),
        coded("IDEN_TYPE", _TYPES | {"WATER": "Water Replacement"}),
        AgsHeading("IDEN_IDEN", "2DP", "Mg/m3", QUANTITIES["rho"], as_weight="gamma"),
        AgsHeading("IDEN_MC", "X", "%", QUANTITIES["w"]),
        *(AgsHeading(f"IDEN_{name}") for name in ("REM", "METH", "CONT", "CRED")),
    ),
    is_in_situ=True,
)


class FieldDensity(Method):
    key = "field_density"
    title = "Field density"
    noun = "Determination"
    shape = SheetShape.STACK
    options = (
        Option(
            "procedure",
            "Procedure",
            {
                "sand": "Sand replacement (sand density already known)",
                "sand_poured": "Sand replacement (sand calibrated by pouring into a can)",
                "sand_weighed": "Sand replacement (sand calibrated by weighing in a can)",
                "cutter": "Core cutter",
                "gauge": "Nuclear gauge",
                "gauge_oven": "Nuclear gauge (water content by oven drying)",
            },
        ),
    )
    determination_results = (QUANTITIES["w"], QUANTITIES["rho_d"])
    results = (*(QUANTITIES[name] for name in ("rho", "w", "rho_d")), *AGAINST)
    headlines = (RELATIVE_COMPACTION.name, VERDICT.name)
    columns = (RELATIVE_COMPACTION.name, W_OFFSET.name, VERDICT.name)
    gives, refers_to = Aspect.DENSITY, Aspect.COMPACTION
    needs = ("Gs",)
    has_uncertainty = False
    references = {
        "ISO": "BS 1377-9:1990",
        "BS": "BS 1377-9:1990",
        "ASTM": "ASTM D1556",
        "ASTM/cutter": "ASTM D2937",
        "ASTM/gauge": "ASTM D6938",
        "ASTM/gauge_oven": "ASTM D6938",
        "IS": "IS 2720-28",
        "IS/cutter": "IS 2720-29",
        "IS/gauge": "ASTM D6938",
        "IS/gauge_oven": "ASTM D6938",
    }
    schedule_names = (
        r"(in.?situ|field) (dry |bulk )?density|sand (replacement|cone)|core cutter|nuclear"
    )
    other_tests = ""
    ags, reported_as = _AGS, ReportedDensity

    def options_named(self, name: str, standard: Standard) -> Options:
        if "cutter" in name:
            return {"procedure": "cutter"}
        return {"procedure": "gauge"} if "nuclear" in name else {}

    def variant(self, options: Options) -> str:
        return "in situ"

    def variant_title(self, options: Options) -> str:
        return "in situ"

    def most_determinations(self, options: Options) -> int:
        return 1 if options["procedure"] == "gauge" else super().most_determinations(options)

    def cells(self, options: Options) -> tuple[Cell, ...]:
        shared = (replace(cell, once=True) for cell in (*_CELLS[options["procedure"]], *STATED))
        return (*shared, *(() if options["procedure"] == "gauge" else TIN_CELLS))

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome(
            {cell.name: readings[cell.name] for cell in STATED if cell.name in readings}
        )
        rho = (
            readings.mean("gauge")
            if "gauge" in readings
            else _weighed_density(readings, options, conditions, outcome)
        )
        if rho and not _BELIEVABLE[0] <= rho.value <= _BELIEVABLE[1]:
            text = conditions.display.text("rho", rho.value)
            message = f"A bulk density of {text} is not believable for soil in the ground."
            outcome.doubt("gauge" if "gauge" in readings else "full", message, rho.value)
        if options["procedure"] == "gauge":
            w = _gauges_water_content(readings, rho, outcome)
        else:
            w = tin_water_content(readings, outcome)
        outcome.values |= {name: value for name, value in (("rho", rho), ("w", w)) if value}
        if rho and w:
            outcome.values["rho_d"] = dry_density(rho, w)
        if readings.has("tare", "wet"):
            outcome.values["in_the_tin"] = readings["wet"] - readings["tare"]
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = mean_water_content(outcomes, conditions)
        if not outcomes:
            return outcome
        first = outcomes[0]
        found = {name: first.values[name] for name in ("rho", "M", "V") if name in first.values}
        outcome.values = {
            name: Measured(each.value) for name, each in (outcome.values | found).items()
        }
        outcome.details += first.details
        in_tins = sum(grams.value for grams in each(outcomes, "in_the_tin"))
        if "M" in found and in_tins > 1000 * found["M"].value * Fraction("1.01"):
            message = "The wet soil in the tins weighs more than all the soil that was dug out."
            outcome.warn("more_than_dug", message, Fraction(in_tins), found["M"].value)
        if {"rho", "w"} <= outcome.values.keys():
            outcome.values["rho_d"] = dry_density(outcome.values["rho"], outcome.values["w"])
            judge(outcome, first.values, conditions)
        return outcome

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        """Put the dry density, relative compaction and verdict in the remarks.

        Clients want these most, and AGS4 has no headings for them.
        """
        kind = {"cutter": "CORE", "gauge": "NUCLEAR", "gauge_oven": "NUCLEAR"}
        values, remarks = outcome.values, []
        if "rho_d" in values:
            remarks.append(f"Dry density {fixed(values['rho_d'].value, 2)} Mg/m3")
        if relative := values.get(RELATIVE_COMPACTION.name):
            remarks.append(f"relative compaction {fixed(100 * relative.value, 1)} %")
        if verdict := outcome.words.get(VERDICT.name):
            remarks.append(f"against the specification: {worded(verdict).lower()}")
        return {"IDEN_TYPE": kind.get(options["procedure"], "SAND"), "IDEN_REM": ", ".join(remarks)}


def _weighed_density(
    readings: Readings, options: Options, conditions: Conditions, outcome: Outcome
) -> Measured | None:
    """Return the bulk density of the soil that was weighed from a hole or a cutter."""
    if readings.has("diameter", "length"):
        volume: Measured | None = cylinder_volume(readings["diameter"], readings["length"])
    else:
        volume = _hole_volume(readings, conditions, outcome)
    is_weighed = "full" in readings and ("empty" in readings or "diameter" not in readings)
    soil = readings["full"] - (readings.get("empty") or 0) if is_weighed else None
    if soil and soil.value <= 0:
        vessel = "cutter" if options["procedure"] == "cutter" else "tray"
        message = f"The full {vessel} is no heavier than the empty one, which leaves no soil."
        outcome.error("no_soil", message, "empty", "full")
        return None
    if not (soil and volume):
        return None
    outcome.values |= {"M": soil / 1000, "V": volume / 10**6}
    text = conditions.display.text("V", volume.value / 10**6)
    outcome.state("volume", "Volume", text, volume.value)
    return soil / volume


def _hole_volume(readings: Readings, conditions: Conditions, outcome: Outcome) -> Measured | None:
    """Return the hole's volume in cm³, from the mass of sand that filled it."""
    cone = readings.get("cone_sand") or _mean_run(readings, "cone_before", "cone_after", outcome)
    sand = readings.get("sand_density") or _sand_density(readings, cone, outcome)
    if not sand:
        return None
    outcome.values["sand_density"] = sand
    text = conditions.display.text("rho", sand.value)
    outcome.state("sand", "Density of the sand", text, sand.value)
    if not 1 <= sand.value <= 2:
        cell = next(name for name in ("sand_density", "can_volume") if name in readings)
        outcome.doubt(cell, f"A density of {text} is not believable for poured sand.", sand.value)
    if not (cone and readings.has("before", "after")):
        return None
    volume = sand_in_hole(readings["before"], readings["after"], cone) / sand
    if volume.value <= 0:
        message = "The sand that ran out would only fill the cone, which leaves none for the hole."
        outcome.error("no_volume", message, "before", "after")
        return None
    if volume.value < (least := _least_hole(conditions)):
        message = (
            f"The hole's volume is only {fixed(volume.value, 0)} cm³. "
            f"The method asks for about {least} cm³ or more."
        )
        outcome.warn("small_hole", message, volume.value, about="after")
    return volume


def _least_hole(conditions: Conditions) -> int:
    """Return the volume in cm³ of the smallest hole that the standard accepts."""
    if conditions.family != "ASTM":
        return _LEAST_HOLE
    largest = conditions.largest_particle.to("mm") if conditions.largest_particle else 0
    covering = (volume for size, volume in _LEAST_ASTM_HOLES if largest <= size)
    return next(covering, _LEAST_ASTM_HOLE_OTHERWISE)


def _sand_density(readings: Readings, cone: Measured | None, outcome: Outcome) -> Measured | None:
    """Return the sand's density, from the mass that was weighed in the can or poured into it."""
    sand = _mean_run(readings, "can_full", "can_empty", outcome)
    poured = _mean_run(readings, "can_before", "can_after", outcome)
    if poured and cone:
        sand = poured - cone
        if sand.value <= 0:
            message = (
                "The sand that ran out would only fill the cone, which leaves none for the can."
            )
            outcome.error("no_sand", message, "can_before", "can_after")
            return None
    return sand / readings["can_volume"] if sand and "can_volume" in readings else None


def _mean_run(readings: Readings, heavier: str, lighter: str, outcome: Outcome) -> Measured | None:
    """Return the mean mass of sand in a calibration's runs: each is `heavier` less `lighter`.

    The readings are paired in order. A cell with only one reading serves for every run.
    """
    if not readings.has(heavier, lighter):
        return None
    first, second = readings.series(heavier), readings.series(lighter)
    count = max(len(first), len(second))
    first, second = (some * count if len(some) == 1 else some for some in (first, second))
    runs = [before - after for before, after in zip(first, second, strict=False)]
    masses = [run.value for run in runs]
    if min(masses) <= 0:
        message = f"“{_LABELS[heavier]}” must be more than “{_LABELS[lighter]}” in every run."
        outcome.error("no_sand", message, heavier, lighter)
        return None
    if (spread := (max(masses) - min(masses)) / mean(runs).value) > _RUNS_MAY_DIFFER_BY:
        message = (
            f"The calibration's runs differ by {fixed(100 * spread, 1)} %, but the limit is 1 %."
        )
        outcome.warn("runs_differ", message, spread, about=lighter)
    return mean(runs)


def _gauges_water_content(
    readings: Readings, rho: Measured | None, outcome: Outcome
) -> Measured | None:
    """Return the gauge's water content as it was read, or else from its water per volume."""
    if "water" not in readings:
        if "w" not in readings:
            outcome.lacks("Enter the gauge's water content, or its water per volume.", "w")
        return readings.mean("w") if "w" in readings else None
    water = readings.mean("water")
    if rho and water.value >= rho.value:
        message = "The water per volume is not less than the bulk density, which leaves no solids."
        outcome.error("no_soil", message, "gauge", "water")
        return None
    by_volume = water / (rho - water) if rho else None
    if "w" not in readings:
        return by_volume
    if by_volume and abs(by_volume.value - readings.mean("w").value) > Fraction(1, 100):
        message = (
            f"The water per volume gives a water content of {fixed(100 * by_volume.value, 1)} %, "
            f"but the gauge's reading of {fixed(100 * readings.mean('w').value, 1)} % is used."
        )
        outcome.warn("waters_differ", message, by_volume.value, about="water")
    return readings.mean("w")
