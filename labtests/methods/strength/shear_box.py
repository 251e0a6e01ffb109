"""Defines the shear box test, which gives c′ and φ′ from several specimens."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import groupby

from labtests.mechanics.formulas.strength.envelope import envelope
from labtests.mechanics.formulas.strength.shear_box import (
    ASTM_TRAVEL_LIMIT,
    Box,
    Shearing,
    shearing,
)
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.cells import Cell
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.constructions import construct
from labtests.methods.framework.graphs import Graph, OutcomeTable, Trace
from labtests.methods.framework.method import Aspect, Option, Options, Outcome
from labtests.methods.framework.series import SeriesColumn

from .quantities import BULK_DENSITY, COHESION, FRICTION_ANGLE, INITIAL_W, length
from .shear_box_results import (
    NORMAL,
    PEAK,
    PEAK_TRAVEL,
    RESIDUAL,
    RESIDUAL_ANGLE,
    RESIDUAL_COHESION,
    RESIDUAL_TRAVEL,
    SHEAR,
    SHEAR_BOX_GROUP,
    ReportedShearBox,
)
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
    values_of,
    water_cells,
)

_TRAVEL, _RISE = length("travel", "Travel"), length("rise", "Change in height")
_TRAVELS = [f"{n / 4:.2f}" for n in (*range(12), *range(12, 42, 2))]
_LARGE_BOX = 150  # mm
_TRAVERSE = SeriesColumn(
    "traverse", "Traverse number, if the box was reversed", ("",), is_required=False
)


class ShearBox(SeriesMethod):
    key = "shear_box"
    title = "Shear box"
    noun = "Specimen"
    usual_determinations = 3
    options = (
        Option("procedure", "Box", {"square": "Square or rectangular box", "round": "Round box"}),
        CONDITION,
        WATER,
        Option(
            "area",
            "Area",
            {
                "initial": "Stresses on the initial area",
                "corrected": "Stresses on the corrected area",
            },
        ),
    )
    gives = Aspect.EFFECTIVE_STRENGTH
    determination_results = (INITIAL_W, BULK_DENSITY)
    results = (COHESION, FRICTION_ANGLE, RESIDUAL_COHESION, RESIDUAL_ANGLE)
    headlines = (COHESION.name, FRICTION_ANGLE.name)
    columns = (*headlines, RESIDUAL_COHESION.name, RESIDUAL_ANGLE.name)
    references = {
        "ISO": "ISO 17892-10",
        "BS": "BS 1377-7:1990, clause 4",
        "ASTM": "ASTM D3080",
        "IS": "IS 2720-13",
    }
    schedule_names = r"shear ?box|direct shear"
    other_tests = r"ring|in.?situ|field"
    ags, reported_as = SHEAR_BOX_GROUP, ReportedShearBox

    def cells(self, options: Options) -> tuple[Cell, ...]:
        sides = [
            Cell("length", "Length of the box, in the direction of shear", "mm", "in"),
            Cell("width", "Width of the box", "mm", "in"),
        ]
        return (
            *once([ACROSS] if options["procedure"] == "round" else sides),
            Cell(NORMAL.name, NORMAL.title, "kPa", "psi"),
            Cell("height", "Height of the specimen", "mm", "in", required=False),
            MASS,
            *water_cells(options),
        )

    def series(self, options: Options) -> tuple[SeriesColumn, ...]:
        height = replace(displacement("vertical", "Change in height"), is_required=False)
        return displacement("displacement", "Travel", _TRAVELS), FORCE, height, _TRAVERSE

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome, sizes = Outcome(), values_of(outcomes[0]) if outcomes else {}
        if not ("diameter" in sizes or {"length", "width"} <= sizes.keys()):
            return outcome
        box = (
            Box(1000 * sizes["diameter"])
            if "diameter" in sizes
            else Box(1000 * sizes["length"], 1000 * sizes["width"])
        )
        loaded = [each for each in outcomes if each.rows and NORMAL.name in each.values]
        sheared = {each.number: _shear(each, box, options, outcome, conditions) for each in loaded}
        rows = {each.number: values_of(each) | _row(sheared[each.number]) for each in loaded}
        outcome.tables = [
            OutcomeTable(self.noun, (NORMAL, PEAK, PEAK_TRAVEL, RESIDUAL, RESIDUAL_TRAVEL), rows)
        ]
        add_state(
            outcome, {each.number: values_of(each) for each in outcomes}, conditions, self.noun
        )
        of_specimens, outcome.graphs = outcome.graphs, []
        peaks = [(each.peak.normal, each.peak.shear) for each in sheared.values() if each.peak]
        residuals = [(s.residual.normal, s.residual.shear) for s in sheared.values() if s.residual]
        if len(peaks) > 1:
            _add_envelope(outcome, conditions, "Peak", peaks, (COHESION, FRICTION_ANGLE))
        if len(residuals) > 1:
            _add_envelope(
                outcome, conditions, "Residual", residuals, (RESIDUAL_COHESION, RESIDUAL_ANGLE)
            )
        outcome.graphs += [*of_specimens, *_heights(loaded)]
        if not (outcome.values or outcome.has_error):
            outcome.lacks("An envelope needs at least two specimens, at different normal stresses.")
        outcome.values |= {"box": Measured(box.length)} if outcome.values else {}
        return outcome

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        size = "LARGE" if outcome.values["box"].value > _LARGE_BOX else "SMALL"
        return {"SHBG_TYPE": f"{size} SBOX", "SHBG_COND": condition_code(options)}


def _shear(
    specimen: Outcome, box: Box, options: Options, outcome: Outcome, conditions: Conditions
) -> Shearing:
    by_traverse = groupby(specimen.rows, key=lambda row: row[3])
    make = partial(
        shearing,
        [[(row[0], row[1]) for row in rows] for _, rows in by_traverse],
        box,
        specimen.values[NORMAL.name].value,
        corrects_area=options["area"] == "corrected",
        travel_limit=ASTM_TRAVEL_LIMIT if conditions.family == "ASTM" else None,
    )
    blank = Graph(
        f"Specimen {specimen.number}",
        _TRAVEL,
        SHEAR,
        (),
        is_from_zero=True,
        key=f"specimen-{specimen.number}",
        spare_handles=("peak", "residual"),
    )
    return construct(outcome, conditions, blank, make)[0]


def _row(specimen: Shearing) -> dict[str, Fraction]:
    row: dict[str, Fraction] = {}
    for strength, shear, travel in (
        (specimen.peak, PEAK, PEAK_TRAVEL),
        (specimen.residual, RESIDUAL, RESIDUAL_TRAVEL),
    ):
        if strength:
            row |= {shear.name: strength.shear, travel.name: strength.travel / 1000}
    return row


def _add_envelope(
    outcome: Outcome,
    conditions: Conditions,
    title: str,
    points: list[tuple[Fraction, Fraction]],
    results: tuple[Quantity, Quantity],
) -> None:
    blank = Graph(f"{title} envelope", NORMAL, SHEAR, (), is_from_zero=True, key=title.lower())
    made, _ = construct(outcome, conditions, blank, partial(envelope, points), are_joined=False)
    if made.cohesion is not None and made.angle is not None and not outcome.has_error:
        outcome.values |= {
            results[0].name: Measured(made.cohesion),
            results[1].name: Measured(made.angle),
        }


def _heights(specimens: Sequence[Outcome]) -> list[Graph]:
    """Return the graph of the change in height in each first traverse, if any was read."""
    traces = [
        Trace(
            f"Specimen {each.number}",
            [(row[0], row[2]) for row in each.rows if row[3] == each.rows[0][3]],
            colour=colour,
        )
        for colour, each in enumerate(specimens)
        if any(row[2] for row in each.rows)
    ]
    return [Graph("Height against travel", _TRAVEL, _RISE, traces)] if traces else []
