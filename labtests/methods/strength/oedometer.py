"""Defines the oedometer test, which loads and unloads a specimen in stages."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial

from labtests.mechanics.findings import listed
from labtests.mechanics.formulas.strength.compressibility import (
    Index,
    compression_index,
    first_loading,
    swelling_index,
)
from labtests.mechanics.formulas.strength.consolidation_rate import (
    LEAST_READINGS,
    log_time,
    root_time,
)
from labtests.mechanics.formulas.strength.constructions import Moved
from labtests.mechanics.formulas.strength.curves import Scale
from labtests.mechanics.formulas.strength.oedometer import (
    Change,
    Consolidation,
    Stage,
    consolidation,
)
from labtests.mechanics.formulas.strength.preconsolidation import casagrande
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import QUANTITIES, Quantity
from labtests.methods.framework.cells import Cell
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.constructions import construct
from labtests.methods.framework.graphs import Graph, OutcomeTable, Trace
from labtests.methods.framework.method import Option, Options, Outcome
from labtests.methods.framework.series import SeriesColumn

from .oedometer_results import (
    AT_THE_END,
    AT_THE_START,
    COMPRESSION_INDEX,
    CV_LOG,
    CV_ROOT,
    MV,
    OEDOMETER_GROUP,
    PRECONSOLIDATION,
    STRESS,
    SWELLING_INDEX,
    ReportedOedometer,
)
from .quantities import FINAL_SATURATION, FINAL_W, INITIAL_VOIDS, length
from .specimen import (
    ACROSS,
    CONDITION,
    MASS,
    WATER,
    SeriesMethod,
    add_state,
    condition_code,
    displacement,
    once,
    points_of,
    values_of,
    water_cells,
)

_TIME = Quantity("time", "", "Time", Dimension.TIME, unit="min")
_COMPRESSION, _HEIGHT = (
    length("compression", "Compression"),
    length("end_height", "Height at the end"),
)
_TIMES = [str(each) for each in (0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440)]
_COLUMNS = (STRESS, _HEIGHT, AT_THE_END, MV, CV_ROOT, CV_LOG)
_HANDLES = {
    "root": ("early_start", "early_end"),
    "log": ("d0", "steep_start", "steep_end", "final_start", "final_end"),
}
_VOIDS = QUANTITIES["e"]


class Oedometer(SeriesMethod):
    key = "oedometer"
    title = "Oedometer"
    noun = "Stage"
    usual_determinations = 6
    options = (
        CONDITION,
        WATER,
        Option(
            "drainage", "Drainage", {"both": "Drained at both faces", "one": "Drained at one face"}
        ),
    )
    results = (INITIAL_VOIDS, COMPRESSION_INDEX, SWELLING_INDEX, PRECONSOLIDATION)
    headlines = (COMPRESSION_INDEX.name, PRECONSOLIDATION.name)
    columns = tuple(each.name for each in results)
    references = {
        "ISO": "ISO 17892-5",
        "BS": "BS 1377-5:1990, clause 3",
        "ASTM": "ASTM D2435",
        "IS": "IS 2720-15",
    }
    schedule_names = r"oedometer|(one|1).?d(imensional)? consolidation|^consolidation"
    other_tests = r"triaxial|rowe|hydraulic|constant rate"
    ags, reported_as = OEDOMETER_GROUP, ReportedOedometer

    def cells(self, options: Options) -> tuple[Cell, ...]:
        hint = "Only needed if it carried a stress, such as a swelling pressure."
        start = Cell(
            "start_stress",
            "Stress before the first stage",
            "kPa",
            "psf",
            required=False,
            may_be_zero=True,
            hint=hint,
        )
        shared = [ACROSS, Cell("height", "Height", "mm", "in"), MASS, start, *water_cells(options)]
        return (
            *once(shared),
            Cell(STRESS.name, STRESS.title, "kPa", "psf", may_be_zero=True, group="Stages"),
            Cell(
                "deflection",
                "Frame's deflection at this stress",
                "mm",
                "in",
                required=False,
                may_be_zero=True,
                most=5,
                group="Stages",
            ),
        )

    def series(self, options: Options) -> tuple[SeriesColumn, ...]:
        time = SeriesColumn(
            "time", "Time since the stage began", ("min", "s", "h"), presets=tuple(_TIMES)
        )
        return time, displacement("displacement", "Compression since the test began")

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome, state = Outcome(), values_of(outcomes[0]) if outcomes else {}
        loaded = [each for each in outcomes if each.rows and STRESS.name in each.values]
        if not (loaded and "height" in state):
            return outcome
        height, e = 1000 * state["height"], state.get(INITIAL_VOIDS.name)
        loads = [
            (
                each.values[STRESS.name].value,
                each.rows[-1][1] - 1000 * values_of(each).get("deflection", 0),
            )
            for each in loaded
        ]
        test = consolidation(
            loads, height, height / (1 + e) if e else None, state.get("start_stress", Fraction(0))
        )
        outcome.findings += test.findings
        if outcome.has_error:
            return outcome
        outcome.values = {name: Measured(value) for name, value in state.items()}
        _add_compressibility(outcome, test, conditions)
        both_faces = options["drainage"] == "both"
        rows = {
            own.number: _row(own, stage, outcome, conditions, both_faces=both_faces)
            for own, stage in zip(loaded, test.stages, strict=False)
        }
        is_assumed = bool(e) and "Gs" not in conditions.measured
        outcome.tables = [
            OutcomeTable(self.noun, _COLUMNS, rows, {AT_THE_END.name} if is_assumed else ())
        ]
        if is_assumed:
            outcome.assumed = {INITIAL_VOIDS.name, COMPRESSION_INDEX.name, SWELLING_INDEX.name}
        if conditions.gs and FINAL_W.name in state and (last := test.stages[-1].void_ratio):
            state[FINAL_SATURATION.name] = state[FINAL_W.name] * conditions.gs / last
        add_state(outcome, {1: state}, conditions, more=(FINAL_SATURATION,))
        corrected = sum("deflection" in each.values for each in loaded)
        text = (
            f"taken off {corrected} of the {len(loaded)} stages" if corrected else "not taken off"
        )
        outcome.state("deflection", "Frame's deflection", text, "Y" if corrected else "N")
        return outcome

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        stated = {each.key: each.value for each in outcome.details}
        gs = stated.get("gs", "")
        return {
            "CONG_TYPE": "OEDOMETER",
            "CONG_COND": condition_code(options),
            "CONG_PDEN": ("#" if gs.endswith("*") else "") + gs.rstrip("*"),
            "CONG_CORR": stated["deflection"],
            # AGS4 has no heading for these three.
            "CONG_REM": "; ".join(
                f"{each.title} {fixed(outcome.values[each.name].value, places)}{unit}"
                for each, places, unit in (
                    (COMPRESSION_INDEX, 3, ""),
                    (SWELLING_INDEX, 3, ""),
                    (PRECONSOLIDATION, 0, " kPa"),
                )
                if each.name in outcome.values
            ),
        }


def _row(
    own: Outcome, stage: Stage, outcome: Outcome, conditions: Conditions, *, both_faces: bool
) -> dict[str, Fraction]:
    """Return a stage's results, and add its two constructions for cv.

    A stage that was unloaded, or only read at its end, has no cv.
    """
    row = {STRESS.name: stage.stress, _HEIGHT.name: stage.height / 1000, MV.name: stage.mv}
    row |= {AT_THE_START.name: stage.start_void_ratio, AT_THE_END.name: stage.void_ratio}
    if len(own.rows) >= LEAST_READINGS and stage.change is not Change.UNLOADING:
        for cv, name, method in ((CV_ROOT, "root", root_time), (CV_LOG, "log", log_time)):
            title, key = f"Stage {own.number}, {name} time", f"{name}-{own.number}"
            blank = Graph(
                title,
                _TIME,
                _COMPRESSION,
                (),
                is_downwards=True,
                key=key,
                spare_handles=_HANDLES[name],
            )
            make = partial(method, points_of(own), stage.drainage_path(both_faces=both_faces))
            row[cv.name] = construct(outcome, conditions, blank, make)[0].cv
    return {name: value for name, value in row.items() if value is not None}


def _add_compressibility(outcome: Outcome, test: Consolidation, conditions: Conditions) -> None:
    """Add the curve of e against log stress, with the indices and the proposed preconsolidation."""
    if not test.points:
        heights = [(each.stress, each.height) for each in test.stages]
        outcome.graphs.append(
            Graph("Height against stress", STRESS, _HEIGHT, [Trace("", heights)], Scale.LOG)
        )
        advice = "Enter the specimen's mass and water content, and measure or assume a Gs."
        outcome.note(
            "no_voids", "The void ratios and the indices cannot be worked out yet.", advice
        )
        return
    outcome.graphs.append(
        Graph("Void ratio against stress", STRESS, _VOIDS, [Trace("", test.points)], Scale.LOG)
    )
    if len(first_loading(test.points)) > 1:
        index = _add_index(
            outcome, conditions, COMPRESSION_INDEX, partial(compression_index, test.points)
        )
        blank = Graph(
            PRECONSOLIDATION.title,
            STRESS,
            _VOIDS,
            (),
            key=PRECONSOLIDATION.name,
            is_a_proposal=True,
        )
        if index.value is not None:
            made, is_accepted = construct(outcome, conditions, blank, partial(casagrande, index))
            if is_accepted and made.pressure is not None:
                outcome.values[PRECONSOLIDATION.name] = Measured(made.pressure)
    if any(each.change is Change.UNLOADING for each in test.stages):
        _add_index(outcome, conditions, SWELLING_INDEX, partial(swelling_index, test.points))


def _add_index(
    outcome: Outcome, conditions: Conditions, quantity: Quantity, make: Callable[[Moved], Index]
) -> Index:
    index, _ = construct(
        outcome, conditions, Graph(quantity.title, STRESS, _VOIDS, (), key=quantity.name), make
    )
    if index.value is not None:
        outcome.values[quantity.name] = Measured(index.value)
        stresses = [trimmed(stress, 4) for stress, _ in index.used]
        outcome.state(
            f"{quantity.name}_from",
            quantity.title,
            f"from the stages at {listed(stresses)} kPa",
            " ".join(stresses),
        )
    return index
