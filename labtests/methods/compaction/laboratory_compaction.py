"""Defines the compaction test, which reads the maximum dry density and the optimum water content
from the peak of a curve through its points.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.formulas.compaction import (
    LEAST_POINTS,
    CompactionCurve,
    Point,
    with_oversize,
)
from labtests.mechanics.formulas.density import QUARTER_PI, dry_density
from labtests.mechanics.formulas.water_content import repeat_findings
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.uncertainty import Measured, mean
from labtests.mechanics.phases.possible_soils import Soils
from labtests.mechanics.quantities import QUANTITIES
from labtests.mechanics.standards import Standard
from labtests.methods.framework.cells import Cell, Readings, Tin, Weighing, weighing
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
from labtests.methods.framework.oven_drying import ONLY_TIN, tin_cells, tin_water_content
from labtests.methods.framework.overrides import overridden
from labtests.methods.framework.result_words import ResultWord

from .compaction_results import (
    COMPACTION_GROUP,
    CORRECTED,
    MAXIMUM,
    OPTIMUM,
    ReportedCompaction,
)
from .compaction_spreadsheet import COMPACTION_SPREADSHEET
from .efforts import EFFORTS, USUAL_EFFORTS, effort_named

_TINS = {"1": (ONLY_TIN,), "2": (Tin(title="Tin 1"), Tin.further("b", "Tin 2")), "none": ()}
_FROM_THE_REGISTER = (("mould_mass", "tare"), ("volume", "volume"), ("diameter", "diameter"))
_MOULD = (
    Cell("mould_number", "Mould number", None, required=False, fills=_FROM_THE_REGISTER),
    weighing("mould_mass", "Mould, empty", may_be_zero=True, weighed_as=Weighing.MOULD),
)
_RETAINED = {
    name: Cell(name, f"Retained on {size} mm", "%", required=False, may_be_zero=True, most=100)
    for name, size in (("on_37_5", "37.5"), ("on_20", "20"))
}
_OVERSIZE = (
    Cell("oversize", "Oversize by dry mass", "%", most=99),
    Cell("oversize_gs", "Bulk Gs of the oversize", "", least=1, most=6),
    Cell("oversize_w", "Water content of the oversize", "%", may_be_zero=True, most=50),
)
_SHARED = (*_RETAINED, *(cell.name for cell in _OVERSIZE))
# Tests with the same rammer are retests of one another. These codes are stored, so they stay.
_VARIANTS = {
    **dict.fromkeys(("bs_light", "d698", "t99"), "2.5 kg rammer"),
    **dict.fromkeys(("d1557", "t180"), "4.54 kg rammer"),
    "bs_heavy": "4.5 kg rammer",
    "bs_vibrating": "vibrating hammer",
    "is_light": "2.6 kg rammer",
    "is_heavy": "4.9 kg rammer",
}
_CURVE = "a smooth curve through the points (Akima's method)"
_VIBRATED_HEIGHTS = (127, 133)  # mm
_BELIEVABLE = (Fraction("0.8"), Fraction(3))  # Mg/m³


class Compaction(Method):
    key = "compaction"
    title = "Compaction"
    noun = "Point"
    usual_determinations = 5
    shape = SheetShape.STACK
    options = (
        Option(
            "procedure", "Compactive effort", {key: effort.title for key, effort in EFFORTS.items()}
        ),
        Option(
            "mould",
            "Mould",
            {"small": "Small (1 litre or 4 inch)", "large": "Large (CBR or 6 inch)"},
        ),
        Option(
            "sieve",
            "Sieve that the soil passed",
            {"": "Not stated"} | {mm: f"{mm} mm" for mm in ("4.75", "9.5", "19", "20", "37.5")},
        ),
        Option(
            "tins",
            "Water content",
            {
                "1": "One tin for each point",
                "2": "Two tins for each point",
                "none": "Enter it directly",
            },
        ),
        Option("oversize", "Oversize", {"no": "No correction", "yes": "Correct for oversize"}),
    )
    determination_results = tuple(QUANTITIES[name] for name in ("w", "rho", "rho_d", "e", "S", "A"))
    results = (MAXIMUM, OPTIMUM, *CORRECTED)
    headlines = columns = tuple(quantity.name for quantity in results)
    point_columns = ("w", "rho", "rho_d", "A")
    overridable = (MAXIMUM, OPTIMUM)
    gives = Aspect.COMPACTION
    needs = ("Gs",)
    references = {key: effort.reference for key, effort in EFFORTS.items()}
    schedule_names = r"compaction|proctor|\bmdd\b|\bomc\b|(moisture|water).*relationship"
    other_tests = r"condition value|mcv|cbr(?! mould)|relative|fraction|in.?situ|field"
    ags, reported_as, spreadsheet = COMPACTION_GROUP, ReportedCompaction, COMPACTION_SPREADSHEET

    def usual_options(self, standard: Standard) -> Options:
        return {"procedure": USUAL_EFFORTS[standard.name][0]}

    def options_named(self, name: str, standard: Standard) -> Options:
        effort = effort_named(name, standard.name)
        return {"procedure": effort} if effort else {}

    def variant(self, options: Options) -> str:
        return _VARIANTS[options["procedure"]]

    def variant_title(self, options: Options) -> str:
        return EFFORTS[options["procedure"]].rammer

    def cells(self, options: Options) -> tuple[Cell, ...]:
        effort = EFFORTS[options["procedure"]]
        if effort.is_vibrated:
            size = Cell("diameter", "Diameter of the mould", "mm", "in")
            heights = [Cell("height", "Height of the soil", "mm", "in")]
        else:
            size, heights = Cell("volume", "Volume of the mould", "cm³", "ft³"), []
        shared = [*_MOULD, size, *(_RETAINED.values() if effort.is_british else ())]
        shared += _OVERSIZE if options["oversize"] == "yes" else ()
        water = [cell for tin in _TINS[options["tins"]] for cell in tin_cells(tin)]
        return (
            *(replace(cell, once=True) for cell in shared),
            weighing("full", "Mould + soil", weighed_as=Weighing.MOULD),
            *heights,
            *(water or [Cell("w", "Water content", "%", may_be_zero=True, most=500)]),
        )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome({name: readings[name] for name in _SHARED if name in readings})
        w = _water_content(readings, options, conditions, outcome)
        rho = _bulk_density(readings, options, conditions, outcome)
        outcome.values |= {name: value for name, value in (("w", w), ("rho", rho)) if value}
        if w and rho:
            rho_d = outcome.values["rho_d"] = dry_density(rho, w)
            outcome.points = [(w.value, rho_d.value)]
            _add_voids(outcome, conditions)
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = Outcome(points=[point for one in outcomes for point in one.points])
        if outcome.points:
            outcome.values = {name: some[0] for name in _SHARED if (some := each(outcomes, name))}
            _state_gs(outcome, conditions)
        curve = CompactionCurve(outcome.points)
        if not curve.can_be_drawn:
            outcome.lacks(f"Enter at least {LEAST_POINTS} points, at different water contents.")
        elif curve.peak:
            peak = _read_peak(curve, curve.peak, outcome, conditions)
            _correct_for_oversize(peak, options, outcome)
        else:
            _say_no_peak(curve, outcome)
        return outcome

    def procedure(self, options: Options) -> str:
        effort = EFFORTS[options["procedure"]]
        passed = f"; soil passing {options['sieve']} mm" if options["sieve"] else ""
        water = {
            "1": "",
            "2": "; two tins for each point",
            "none": "; water contents entered directly",
        }[options["tins"]]
        corrected = "; corrected for oversize" if options["oversize"] == "yes" else ""
        return effort.described(options["mould"]) + passed + water + corrected

    def chart(self, options: Options) -> str:
        return "compaction curve"

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        effort, values = EFFORTS[options["procedure"]], outcome.values
        texts = {"CMPG_TYPE": effort.code, "CMPG_MOLD": effort.mould(options["mould"]).code}
        texts["SPEC_PREP"] = self.procedure(options)
        for heading, name in (("CMPG_375", "on_37_5"), ("CMPG_200", "on_20")):
            texts[heading] = fixed(100 * values[name].value, 0) if name in values else ""
        if "rho_s" in values:
            mark = "#" if "rho_s" in outcome.assumed else ""
            texts["CMPG_PDEN"] = mark + fixed(values["rho_s"].value, 2)
        remarks = ["The points do not bracket a peak"] if outcome.words else []
        if "oversize" in values and CORRECTED[0].name in values:
            density, optimum = (values[quantity.name].value for quantity in CORRECTED)
            remarks.append(
                f"Corrected for {trimmed(100 * values['oversize'].value)} % oversize: "
                f"{fixed(density, 2)} Mg/m3 at {fixed(100 * optimum, 1)} %"
            )
        return texts | {"CMPG_REM": "; ".join(remarks)}


def _water_content(
    readings: Readings, options: Options, conditions: Conditions, outcome: Outcome
) -> Measured | None:
    if options["tins"] == "none":
        return readings.get("w")
    tins = [tin_water_content(readings, outcome, tin) for tin in _TINS[options["tins"]]]
    found = [w for w in tins if w]
    if len(found) < len(tins):
        return None
    outcome.findings += repeat_findings(
        [w.value for w in found],
        conditions.water_content_points.base,
        conditions.water_content_share.base,
    )
    return mean(found)


def _bulk_density(
    readings: Readings, options: Options, conditions: Conditions, outcome: Outcome
) -> Measured | None:
    volume = readings.get("volume")
    nominal = EFFORTS[options["procedure"]].mould(options["mould"])
    if volume and abs(volume.value - nominal.volume) > nominal.volume / 20:
        holds = trimmed(volume.value, 4)
        message = (
            f"The mould's volume is {holds} cm³, "
            f"but a {nominal.title} holds about {nominal.volume} cm³."
        )
        advice = "Check the volume, and the mould that is chosen in the procedure."
        outcome.warn("mould_volume", message, volume.value, advice=advice, about="volume")
    if readings.has("diameter", "height"):
        across, height = readings["diameter"], readings["height"]
        volume, (least, most) = across * across * height * QUARTER_PI, _VIBRATED_HEIGHTS
        if not least <= 10 * height.value <= most:
            message = (
                f"The soil is {trimmed(10 * height.value)} mm high, "
                f"but the method asks for {least} to {most} mm."
            )
            outcome.warn("out_of_range", message, height.value, about="height")
    if not (volume and readings.has("mould_mass", "full")):
        return None
    soil = readings["full"] - readings["mould_mass"]
    if soil.value <= 0:
        message = "The full mould is no heavier than the empty one, which leaves no soil."
        outcome.error("no_soil", message, "mould_mass", "full")
        return None
    rho = soil / volume
    if not _BELIEVABLE[0] <= rho.value <= _BELIEVABLE[1]:
        text = conditions.display.text("rho", rho.value)
        message = f"A bulk density of {text} is not believable for compacted soil."
        outcome.doubt("full", message, rho.value)
    return rho


def _add_voids(outcome: Outcome, conditions: Conditions) -> None:
    """Add a point's void ratio, saturation and air voids, if the sample has a Gs."""
    if not conditions.gs:
        return
    knowns = {name: outcome.values[name].value for name in ("rho_d", "w")} | {"Gs": conditions.gs}
    soil = Soils(conditions.gamma_w).where_all(knowns)
    solved = {name: value for name in ("e", "S", "A") if (value := soil.value(name)) is not None}
    if solved["A"] < 0:
        basis = "" if "Gs" in conditions.measured else "the assumed "
        message = (
            f"The point lies above the zero air voids line for {basis}Gs = "
            f"{trimmed(conditions.gs, 3)}, which is impossible."
        )
        advice = "Check the point's readings, and the sample's Gs."
        outcome.warn("beyond_zero_air", message, solved["A"], advice=advice)
    if solved["e"] > 0:
        outcome.values |= {name: Measured(value) for name, value in solved.items()}
        outcome.assumed |= set() if "Gs" in conditions.measured else {*solved}


def _state_gs(outcome: Outcome, conditions: Conditions) -> None:
    """Say which Gs the air voids lines use, or note that the sample has none."""
    if not conditions.gs:
        message = "The sample has no Gs, so the air voids are neither drawn nor checked."
        outcome.note("no_gs", message, "Measure or assume a Gs for the sample.")
        return
    is_measured = "Gs" in conditions.measured
    outcome.values["rho_s"] = Measured(conditions.gs)
    outcome.assumed |= set() if is_measured else {"rho_s"}
    number = fixed(conditions.gs, 2)
    text = f"{number}, {'measured' if is_measured else 'assumed'}"
    outcome.state("gs", "Gs for the air voids", text, number + ("" if is_measured else "*"))


def _say_no_peak(curve: CompactionCurve, outcome: Outcome) -> None:
    end, more = ("wettest", "wetter")
    if curve.points[0][1] >= curve.points[-1][1]:
        end, more = "driest", "drier"
    outcome.words = {MAXIMUM.name: ResultWord.NO_PEAK, OPTIMUM.name: ResultWord.NO_PEAK}
    message = f"The {end} point is the densest, so the curve has no peak."
    outcome.warn("no_peak", message, end, advice=f"Add a {more} point.")


def _read_peak(
    curve: CompactionCurve, fitted: Point, outcome: Outcome, conditions: Conditions
) -> Point:
    """Add the maximum and the optimum, from the curve or an engineer, and return that point."""
    display, (optimum, density) = conditions.display, fitted
    own = {MAXIMUM.name: Measured(density), OPTIMUM.name: Measured(optimum)}
    outcome.values |= own | (chosen := overridden(outcome, conditions))
    peak = outcome.values[OPTIMUM.name].value, outcome.values[MAXIMUM.name].value
    if chosen:
        by, reason = conditions.override["by"], conditions.override["reason"].rstrip(".")
        spline = f"{display.text_of(MAXIMUM, density)} at {display.text_of(OPTIMUM, optimum)}"
        text = f"set by {by} ({reason}); {_CURVE} gives {spline}"
        outcome.state("curve", "Peak", text, reason)
        _check_override(curve, peak, density, outcome)
    else:
        outcome.state("curve", "Peak", f"read from {_CURVE}", "akima")
    drier = sum(w < peak[0] for w, _ in curve.points)
    wetter = sum(w > peak[0] for w, _ in curve.points)
    if min(drier, wetter) < 2:
        side = "dry" if drier < 2 else "wet"
        message = f"Fewer than two points lie on the {side} side of the optimum."
        outcome.warn("few_points", message, side, advice=f"Add a point on the {side} side.")
    return peak


def _check_override(
    curve: CompactionCurve, peak: Point, fitted: Fraction, outcome: Outcome
) -> None:
    """Add an error if an engineer's peak is far from the curve, whose own maximum is `fitted`."""
    if not curve.points[0][0] < peak[0] < curve.points[-1][0]:
        outcome.error("override", "The optimum must lie between the driest and the wettest point.")
    elif abs(peak[1] - fitted) > fitted / 20:
        message = "The maximum dry density must lie within 5 % of the one that the curve gives."
        outcome.error("override", message)


def _correct_for_oversize(peak: Point, options: Options, outcome: Outcome) -> None:
    """Add the maximum and the optimum of the soil with its oversize, if that has been entered."""
    names = [cell.name for cell in _OVERSIZE]
    if not {*names} <= outcome.values.keys():
        return
    share, gs, w = (outcome.values[name].value for name in names)
    optimum, density = with_oversize(peak, share, gs, w)
    outcome.values |= {CORRECTED[0].name: Measured(density), CORRECTED[1].name: Measured(optimum)}
    text = (
        f"{trimmed(100 * share)} % by dry mass, with a bulk Gs of {trimmed(gs)} "
        f"and a water content of {trimmed(100 * w)} %"
    )
    outcome.state("oversize", "Oversize", text, f"{share} {gs} {w}")
    sieve, cell = ("37.5", "on_37_5") if options["sieve"] == "37.5" else ("20", "on_20")
    retained = outcome.values.get(cell)
    if retained and retained.value > share:
        message = (
            f"The oversize is {trimmed(100 * share)} %, which is less than the "
            f"{trimmed(100 * retained.value)} % that is retained on the {sieve} mm sieve."
        )
        outcome.warn("oversize_differs", message, retained.value, share)
    most = 40 if options["sieve"] == "4.75" else 30
    if 100 * share > most:
        message = (
            f"The oversize is {trimmed(100 * share)} %, "
            f"but the correction is only meant for up to {most} %."
        )
        outcome.warn("much_oversize", message, share)
