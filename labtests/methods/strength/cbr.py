"""Defines the California bearing ratio test, on one end of a specimen or on both."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial

from labtests.mechanics.formulas.strength.cbr import PROCEDURES, Bearing, bearing
from labtests.mechanics.formulas.strength.instruments import circle_area, stress_of
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import STANDARD_GRAVITY, Dimension
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.standards import Standard
from labtests.methods.framework.cells import Cell, Readings, Tin
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.constructions import construct
from labtests.methods.framework.graphs import Graph, OutcomeTable, Trace
from labtests.methods.framework.method import Option, Options, Outcome
from labtests.methods.framework.series import SeriesColumn

from .cbr_results import BASE, BASE_W, CBR, CBR_GROUP, RISE, TOP, TOP_W, ReportedCbr, add_one_cbr
from .quantities import length, percentage
from .specimen import (
    BEFORE,
    CONDITION,
    FORCE,
    MASS,
    SeriesMethod,
    add_state,
    condition_code,
    displacement,
    once,
    optional_tin,
    points_of,
    values_of,
    water_content_in,
)

_OF_THE_END = Tin.further("end", "This end")
_END_W = percentage("end_w", "Water content of the end")
_SWELL = percentage("swell", "Swell")
_TOE = length("toe", "Toe correction")
_PENETRATION = length("penetration", "Penetration")
_FORCE = Quantity("force", "", "Force", Dimension.WEIGHT, unit="kN")
_PRESETS = {
    "BS": [f"{n / 4:.2f}" for n in range(31)],
    "ASTM": [
        f"{mm:.2f}" for mm in (0, 0.64, 1.27, 1.91, 2.54, 3.18, 3.81, 4.45, 5.08, 7.62, 10.16, 12.7)
    ],
    "IS": [f"{mm:.1f}" for mm in (0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10, 12.5)],
}


class Cbr(SeriesMethod):
    key = "cbr"
    title = "CBR"
    noun = "Tested end"
    usual_determinations = 2
    options = (
        Option(
            "procedure", "Standard forces", {name: f"{name} standard forces" for name in PROCEDURES}
        ),
        CONDITION,
        Option("soaking", "Soaking", {"no": "Not soaked", "yes": "Soaked"}),
        Option(
            "repeat",
            "Repeat",
            {"": "First test", "yes": "Repeat of a test whose second ratio was higher"},
        ),
    )
    determination_results = (_END_W,)
    results = (CBR, TOP, BASE)
    headlines = columns = (TOP.name, BASE.name)
    references = {"BS": "BS 1377-4:1990, clause 7", "ASTM": "ASTM D1883", "IS": "IS 2720-16"}
    schedule_names = r"\bcbr\b|california bearing"
    other_tests = rf"{SeriesMethod.other_tests}|cbr mould"
    ags, reported_as = CBR_GROUP, ReportedCbr

    def usual_options(self, standard: Standard) -> Options:
        return {"procedure": standard.name if standard.name in PROCEDURES else "BS"}

    def options_named(self, name: str, standard: Standard) -> Options:
        return {"soaking": "yes"} if "soaked" in name.split() and "not" not in name.split() else {}

    def variant(self, options: Options) -> str:
        return "soaked" if options["soaking"] == "yes" else ""

    def variant_title(self, options: Options) -> str:
        return self.variant(options)

    def most_determinations(self, options: Options) -> int:
        return 2

    def title_of(self, number: int) -> str:
        return "Top" if number == 1 else "Base"

    def cells(self, options: Options) -> tuple[Cell, ...]:
        shared = [
            Cell("diameter", "Diameter of the mould", "mm", "in", required=False),
            Cell(
                "height", "Height of the specimen", "mm", "in", required=options["soaking"] == "yes"
            ),
            MASS,
            Cell("surcharge", "Surcharge", "kg", "lb", required=False, may_be_zero=True),
        ]
        if options["soaking"] == "yes":
            hint = "It is negative if the specimen settled."
            shared.append(Cell(RISE.name, RISE.title, "mm", "in", least=-50, hint=hint))
        shared += optional_tin(BEFORE, "Water content before")
        return (
            *once(shared),
            *optional_tin(_OF_THE_END, "Water content after: 1 is the top, and 2 the base"),
        )

    def series(self, options: Options) -> tuple[SeriesColumn, ...]:
        return displacement("displacement", "Penetration", _PRESETS[options["procedure"]]), FORCE

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = super().evaluate(readings, options, conditions)
        if (w := water_content_in(readings, outcome, _OF_THE_END)) is not None:
            outcome.values[_END_W.name] = Measured(w)
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome, procedure = Outcome(), PROCEDURES[options["procedure"]]
        at = [
            Quantity(f"cbr_{n}", "", f"CBR at {trimmed(mm)} mm", Dimension.FRACTION)
            for n, (mm, _) in enumerate((procedure.first, procedure.second))
        ]
        state, rows, ends = values_of(outcomes[0]) if outcomes else {}, {}, {}
        for end in (each for each in outcomes if each.rows):
            blank = Graph(
                self.title_of(end.number),
                _PENETRATION,
                _FORCE,
                (),
                is_from_zero=True,
                key=f"end-{end.number}",
            )
            make = partial(bearing, points_of(end), procedure, is_repeat=bool(options["repeat"]))
            made = ends[end.number] = construct(outcome, conditions, blank, make)[0]
            ratio, water = (TOP, TOP_W) if end.number == 1 else (BASE, BASE_W)
            rows[end.number] = _row(made, at, values_of(end))
            if _END_W.name in end.values:
                state[water.name] = end.values[_END_W.name].value
            if made.cbr is not None and made.reported_at is not None:
                outcome.values[ratio.name], state[ratio.name] = Measured(made.cbr), made.cbr
                text = f"that at {trimmed(made.reported_at)} mm"
                outcome.state(f"read_{end.number}", ratio.title, text, made.reported_at)
        if {RISE.name, "height"} <= state.keys():
            state[_SWELL.name] = state[RISE.name] / state["height"]
        if "surcharge" in state:
            outcome.state(
                "surcharge", "Surcharge", f"{trimmed(state['surcharge'], 3)} kg", state["surcharge"]
            )
        # AGS4 has one row for the specimen, with both ends, so that table comes first.
        add_state(outcome, {1: state}, conditions, more=(RISE, _SWELL))
        outcome.tables.append(OutcomeTable(self.noun, (_TOE, *at, _END_W), rows))
        add_one_cbr(outcome)
        if len(ends) > 1:
            both = [Trace(self.title_of(n), each.points, colour=n - 1) for n, each in ends.items()]
            outcome.graphs.insert(
                0, Graph("Force against penetration", _PENETRATION, _FORCE, both, is_from_zero=True)
            )
        if ends and not (outcome.values or outcome.has_error):
            outcome.lacks("The readings give no CBR. Correct them, or void the test.")
        return outcome

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        return {"CBRG_COND": condition_code(options)}

    def ags_child_texts(self, options: Options, outcome: Outcome, number: int) -> Mapping[str, str]:
        state, texts = (
            outcome.tables[0].rows[number],
            {"CBRT_SKDT": "Soaked" if options["soaking"] == "yes" else "Not soaked"},
        )
        if {"surcharge", "diameter"} <= state.keys():
            force = state["surcharge"] * STANDARD_GRAVITY / 1000
            texts["CBRT_SURC"] = fixed(stress_of(force, circle_area(1000 * state["diameter"])), 0)
        return texts


def _row(
    end: Bearing, at: Sequence[Quantity], given: Mapping[str, Fraction]
) -> dict[str, Fraction]:
    row = {
        _TOE.name: None if end.toe is None else end.toe / 1000,
        at[0].name: end.first,
        at[1].name: end.second,
        _END_W.name: given.get(_END_W.name),
    }
    return {name: value for name, value in row.items() if value is not None}
