"""Defines the undrained compression tests: quick triaxial, single or multistage, and unconfined."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from labtests.mechanics.formulas.strength.constructions import Moved
from labtests.mechanics.formulas.strength.failure import Rule
from labtests.mechanics.formulas.strength.triaxial import (
    PROCEDURES,
    Compression,
    Membrane,
    Specimen,
    Stage,
    multistage,
)
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.standards import Standard
from labtests.methods.framework.cells import Cell
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.constructions import construct
from labtests.methods.framework.graphs import Graph, OutcomeTable, Trace
from labtests.methods.framework.method import MOST_DETERMINATIONS, Option, Options, Outcome
from labtests.methods.framework.series import SeriesColumn

from .quantities import CELL_PRESSURE, DEVIATOR, STRAIN, percentage, stress
from .specimen import (
    ACROSS,
    CONDITION,
    FORCE,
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
from .triaxial_results import (
    TRIAXIAL_GROUP,
    UNCONFINED_STRENGTH,
    UNDRAINED_STRENGTH,
    ReportedTriaxial,
)

_CODES = {"single": "UU", "multistage": "UUM", "unconfined": "UNC"}
_MODES = {
    "": "Not recorded",
    "brittle": "Brittle failure",
    "plastic": "Plastic failure",
    "compound": "Compound failure",
}
_MEMBRANE = Quantity("membrane_correction", "", "Membrane correction", Dimension.STRESS, places=1)
_AXIAL_STRAIN, _DEVIATOR = (
    percentage("strain", "Axial strain"),
    stress("deviator", "Deviator stress"),
)
_COLUMNS = (CELL_PRESSURE, DEVIATOR, STRAIN, _MEMBRANE, UNDRAINED_STRENGTH)
_SHORTENINGS = [f"{n / 4:.2f}" for n in (*range(9), *range(10, 24, 2), *range(24, 68, 4))]


class Triaxial(SeriesMethod):
    key = "triaxial"
    title = "Undrained triaxial"
    noun = "Stage"
    options = (
        Option(
            "procedure",
            "Procedure",
            {
                "single": "Quick triaxial, single stage",
                "multistage": "Quick triaxial, multistage",
                "unconfined": "Unconfined compression",
            },
        ),
        CONDITION,
        WATER,
        Option("mode", "Mode of failure", _MODES),
    )
    results = (UNDRAINED_STRENGTH, UNCONFINED_STRENGTH)
    headlines = columns = (UNDRAINED_STRENGTH.name, UNCONFINED_STRENGTH.name)
    references = {
        "ISO": "ISO 17892-8",
        "ISO/unconfined": "ISO 17892-7",
        "BS": "BS 1377-7:1990, clause 8",
        "BS/multistage": "BS 1377-7:1990, clause 9",
        "BS/unconfined": "BS 1377-7:1990, clause 7",
        "ASTM": "ASTM D2850",
        "ASTM/unconfined": "ASTM D2166",
        "IS": "IS 2720-11",
        "IS/unconfined": "IS 2720-10",
    }
    schedule_names = r"triaxial|unconfined|\b(uum?|ucs|qut)\b"
    other_tests = rf"{SeriesMethod.other_tests}|\b(consolidated|drained|c[ud]m?)\b|pore"
    ags, reported_as = TRIAXIAL_GROUP, ReportedTriaxial

    def options_named(self, name: str, standard: Standard) -> Options:
        if "unconfined" in name or "ucs" in name.split():
            return {"procedure": "unconfined"}
        return {"procedure": "multistage"} if "multi" in name or "uum" in name.split() else {}

    def most_determinations(self, options: Options) -> int:
        return MOST_DETERMINATIONS if options["procedure"] == "multistage" else 1

    def cells(self, options: Options) -> tuple[Cell, ...]:
        shared = [ACROSS, Cell("height", "Length", "mm", "in"), MASS]
        if options["procedure"] == "unconfined":
            return once([*shared, *water_cells(options)])
        hint = "Leave it blank to make no correction for the membrane."
        shared.append(
            Cell(
                "membrane",
                "Thickness of the membrane",
                "mm",
                "in",
                required=False,
                most=2,
                hint=hint,
            )
        )
        pressure = Cell(CELL_PRESSURE.name, "Cell pressure", "kPa", "psi", may_be_zero=True)
        return (*once([*shared, *water_cells(options)]), pressure)

    def series(self, options: Options) -> tuple[SeriesColumn, ...]:
        return displacement("displacement", "Shortening", _SHORTENINGS), FORCE

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome, is_unconfined = Outcome(), options["procedure"] == "unconfined"
        state = values_of(outcomes[0]) if outcomes else {}
        if not {"diameter", "height"} <= state.keys():
            return outcome
        membrane = Membrane(1000 * state["membrane"]) if "membrane" in state else None
        specimen = Specimen(1000 * state["diameter"], 1000 * state["height"], membrane)
        loaded = [
            each
            for each in outcomes
            if each.rows and (is_unconfined or CELL_PRESSURE.name in each.values)
        ]
        stages = {
            each.number: _stage(each, loaded, specimen, outcome, conditions) for each in loaded
        }
        rows = {number: _row(each) for number, each in stages.items() if each.cu is not None}
        of_the_specimen = {
            name: value for name, value in state.items() if name not in {q.name for q in _COLUMNS}
        }
        outcome.tables = [
            OutcomeTable(self.noun, _COLUMNS, {n: of_the_specimen | row for n, row in rows.items()})
        ]
        add_state(outcome, {1: state}, conditions)
        if rows and not outcome.has_error:
            first = rows[min(rows)]
            outcome.values[UNDRAINED_STRENGTH.name] = Measured(first[UNDRAINED_STRENGTH.name])
            if is_unconfined:
                outcome.values[UNCONFINED_STRENGTH.name] = Measured(first[DEVIATOR.name])
            _say_how(outcome, stages, specimen, conditions, is_unconfined=is_unconfined)
            _add_overviews(outcome, stages)
        elif loaded and not outcome.has_error:
            outcome.lacks("The readings give no strength. Correct them, or void the test.")
        return outcome

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        return {"TRIG_TYPE": _CODES[options["procedure"]], "TRIG_COND": condition_code(options)}

    def ags_child_texts(self, options: Options, outcome: Outcome, number: int) -> Mapping[str, str]:
        return {"TRIT_MODE": options["mode"].capitalize()}


def _stage(
    own: Outcome,
    loaded: Sequence[Outcome],
    specimen: Specimen,
    outcome: Outcome,
    conditions: Conditions,
) -> Compression:
    """Return one stage. It is worked out among its neighbours, which it is checked against."""
    at = [each.number for each in loaded].index(own.number)
    before, is_last = loaded[max(at - 1, 0) : at], at == len(loaded) - 1

    def make(moved: Moved) -> Compression:
        stages = [Stage(_pressure(each), points_of(each)[-1:]) for each in before]
        stages.append(Stage(_pressure(own), points_of(own), moved))
        stages += [] if is_last else [Stage(Fraction(0), [])]
        return multistage(stages, specimen, PROCEDURES[conditions.family])[len(before)]

    title = f"Stage {own.number}" if len(loaded) > 1 else "Stress against strain"
    blank = Graph(title, _AXIAL_STRAIN, _DEVIATOR, (), is_from_zero=True, key=f"stage-{own.number}")
    return construct(outcome, conditions, blank, make)[0]


def _pressure(stage: Outcome) -> Fraction:
    return values_of(stage).get(CELL_PRESSURE.name, Fraction(0))


def _row(stage: Compression) -> dict[str, Fraction]:
    values = (
        stage.cell_pressure,
        stage.deviator,
        stage.strain,
        stage.membrane_correction or None,
        stage.cu,
    )
    return {q.name: value for q, value in zip(_COLUMNS, values, strict=True) if value is not None}


def _say_how(
    outcome: Outcome,
    stages: Mapping[int, Compression],
    specimen: Specimen,
    conditions: Conditions,
    *,
    is_unconfined: bool,
) -> None:
    """Add the details of which rule gave each failure, and of the membrane's correction."""
    limit = trimmed(100 * PROCEDURES[conditions.family].strain_limit)
    words = {
        Rule.PEAK: "at the peak",
        Rule.LIMIT: f"at the method's limit of {limit} % strain",
        Rule.LAST_READING: "at the last reading",
        Rule.BY_HAND: "where an engineer set it",
    }
    rules = {number: each.rule for number, each in stages.items() if each.rule}
    text = "; ".join(
        words[rule] + (f" in stage {n}" if len(stages) > 1 else "") for n, rule in rules.items()
    )
    outcome.state("failure", "Failure", f"taken {text}", " ".join(rules.values()))
    if len(rules) > 1:
        outcome.state("stage", "Strength", f"that of the first of {len(rules)} stages", "1")
    if membrane := specimen.membrane:
        text = (
            f"{fixed(membrane.thickness, 2)} mm thick, "
            f"taken as elastic with a modulus of {membrane.modulus} kPa"
        )
        outcome.state("membrane", "Membrane", text, membrane.thickness)
    elif not is_unconfined:
        outcome.state("membrane", "Membrane", "no correction was made", "")


def _add_overviews(outcome: Outcome, stages: Mapping[int, Compression]) -> None:
    """Add Mohr's circles, and lead with all the stages on one graph if there are several."""
    curves, circles = [], []
    for colour, (number, each) in enumerate(stages.items()):
        curves.append(Trace(f"Stage {number}", each.points, colour=colour))
        if each.mohr_circle:
            centre, radius = map(float, each.mohr_circle)
            turns = (math.pi * step / 60 for step in range(61))
            arc = [(centre + radius * math.cos(turn), radius * math.sin(turn)) for turn in turns]
            circles.append(Trace(f"Stage {number}", arc, has_symbols=False, colour=colour))
    if len(stages) > 1:
        outcome.graphs.insert(
            0, Graph("Stress against strain", _AXIAL_STRAIN, _DEVIATOR, curves, is_from_zero=True)
        )
    axes = stress("normal", "Total normal stress"), stress("shear", "Shear stress")
    outcome.graphs.insert(
        1, Graph("Mohr's circles", *axes, circles, is_from_zero=True, is_square=True)
    )
