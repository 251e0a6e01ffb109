"""The working is read back from its MathML and recomputed, as an engineer would check it."""

import math
import re
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labtests.mechanics import solve
from labtests.mechanics.quantities import QUANTITIES
from labtests.reports.sample.phase_working import shown_working
from tests.mechanics.soils import soils, subsets
from tests.problems import each_problem

LB, FT, LBF = 0.45359237, 0.3048, 4.4482216152605
IN_SI = {
    **{"g": 1e-3, "kg": 1, "lb": LB, "N": 1, "kN": 1e3, "lbf": LBF, "%": 0.01},
    **{"cm": 0.01, "m": 1, "ft": FT, "cm³": 1e-6, "m³": 1, "ft³": FT**3},
    **{"g/cm³": 1e3, "kg/m³": 1, "lb/ft³": LB / FT**3, "kN/m³": 1e3, "pcf": LBF / FT**3},
    **{"N/kg": 1, "lbf/lb": LBF / LB},
}
BASE_IN_SI = {"WEIGHT": 1e3, "DENSITY": 1e3, "UNIT_WEIGHT": 1e3}


def arithmetic(node):
    inner = [arithmetic(child) for child in node]
    match node.tag:
        case "mfrac":
            return f"(({inner[0]})/({inner[1]}))"
        case "msup":
            return f"({inner[0]})**{inner[1]}"
        case "msub":
            return node[0].text + node[1].text
        case "mtext":
            return f"*{IN_SI.get(node.text.strip(), 1)}"
        case "mrow":
            return f"({''.join(inner)})"
    return "".join(inner) or node.text.translate(str.maketrans("−×·", "-**"))


def equations(line):
    found = re.findall(r"<math.*?</math>", line)
    return [arithmetic(ElementTree.fromstring(text)).split("=") for text in found]


def assert_equal(left, right, known):
    """To the six figures shown, of which a difference may lose some."""
    a, b = (eval(side, {"π": math.pi}, known) for side in (left, right))
    scale = max(
        abs(eval(re.sub(r"(?<!e)-", "+", side), {"π": math.pi}, known)) for side in (left, right)
    )
    assert abs(a - b) <= 3e-5 * scale, (left, right)


def check(solution, units):
    shown = shown_working(solution.starting_point, solution.soils.gamma_w, units)
    known = {name: eval(value) for fact in shown.given for name, value in equations(fact)}
    known["g"] = known["γw"] / known["ρw"]
    real_sizes, seen = None, dict(known)
    for stage in shown.stages:
        if stage.taking:
            real_sizes = real_sizes or {n: v for n, v in known.items() if n[0] in "VM"}
            known = {name: value for name, value in known.items() if name[0] not in "VM"}
            known |= {name: eval(value) for name, value in equations(stage.taking)}
        elif stage.title == "The remaining quantities":
            known |= real_sizes or {}
        for step in stage.steps:
            *together, last = step.lines
            found = {sides[0]: eval(sides[-1]) for sides in equations(last)}
            if not together:
                ((_, symbols, numbers, result),) = equations(last)
                assert_equal(numbers, result, {})
                assert_equal(symbols, result, known)
            known |= found
            for left, right in (sides for line in together for sides in equations(line)):
                if {*re.findall(r"[^\W\de]\w*", left + " " + right)} <= known.keys():
                    assert_equal(left, right, known)
            seen = found | seen

    for name, value in solution.values.items():
        quantity = QUANTITIES[name]
        in_si = float(value) * BASE_IN_SI.get(quantity.kind.name, 1)
        assert seen[quantity.symbol] == pytest.approx(in_si, rel=1e-5), name


@each_problem
@pytest.mark.parametrize("units", ["si", "si-large", "us"])
def test_the_steps_of_each_textbook_problem_recompute_to_its_answer(problem, units):
    check(solve(problem["knowns"], problem.get("gamma_w", 9.81)), units)


@given(soils, subsets, st.sampled_from(["si", "us"]))
@settings(max_examples=200)
def test_any_knowns_have_steps_that_recompute(soil, names, units):
    check(solve({name: soil[name] for name in names}), units)


def test_without_a_size_it_takes_a_unit_volume_of_solids():
    knowns = {"e": Fraction("0.8"), "w": Fraction("0.24"), "Gs": Fraction("2.68")}
    stage = shown_working(knowns, Fraction("9.81"), "si").stages[0]
    assert equations(stage.taking) == [["Vs", "(1*1e-06)"]]


def test_simultaneous_equations_are_shown():
    solution = solve({"M": "110 g", "w": "10 %"})
    step = shown_working(solution.starting_point, Fraction("9.81"), "si").stages[0].steps[0]
    assert [equations(line)[0] for line in step.lines[:2]] == [["Mw", "w*Ms"], ["M", "Ms+Mw"]]
