from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given

from labtests.mechanics import solve
from labtests.mechanics.measurement.numbers import significant
from labtests.mechanics.phases.knowns import Unsolvable
from tests.mechanics.soils import NAMES, soils, subsets, textbook
from tests.problems import assert_exact, each_problem


def refusal(**knowns):
    with pytest.raises(Unsolvable) as caught:
        solve(knowns)
    return caught.value


@each_problem
def test_textbook_problems_give_their_exact_values_and_nothing_more(problem):
    assert_exact(solve(problem["knowns"], problem.get("gamma_w", 9.81)).values, problem)


@each_problem
def test_a_whole_answer_typed_back_in_agrees_with_itself(problem):
    values = solve(problem["exact"], problem.get("gamma_w", 9.81)).values
    assert {n: float(v) for n, v in values.items()} == pytest.approx(problem["exact"], rel=1e-6)


@given(soils, subsets)
def test_whatever_follows_from_part_of_a_soil_is_true_of_it(soil, names):
    values = solve({name: soil[name] for name in names}).values
    assert values.keys() >= set(names)
    assert values == {name: soil[name] for name in values}


def rank(rows):
    rows, found = [list(row) for row in rows], 0
    while rows:
        row = rows.pop()
        pivot = next((i for i, cell in enumerate(row) if abs(cell) > 1e-25), None)
        if pivot is not None:
            found += 1
            rows = [
                [a - r[pivot] / row[pivot] * b for a, b in zip(r, row, strict=True)] for r in rows
            ]
    return found


@given(soils, subsets)
def test_a_soil_is_recovered_whole_from_any_four_independent_quantities(soil, names):
    point, step = [soil[name] for name in ("Gs", "e", "S", "V")], Fraction(1, 10**50)
    nudged = [textbook(*(x + step * (i == j) for j, x in enumerate(point))) for i in range(4)]
    slopes = {name: [(near[name] - soil[name]) / step for near in nudged] for name in NAMES}
    for name in ("Ms", "w", "V", "Gs"):
        if rank(slopes[each] for each in names) < 4 and name not in names:
            names = [*names, name]
    assert solve({name: soil[name] for name in names}).values == soil


@given(soils, subsets)
def test_figures_rounded_from_one_soil_never_conflict(soil, names):
    if 0 < soil["S"] < 1:
        assert solve({name: Decimal(significant(soil[name], 5)) for name in names}).values


def test_rounded_figures_that_agree_keep_the_ones_typed_first():
    values = solve({"rho": "1.99", "w": "12.5 %", "rho_d": "1.77"}).values
    assert (values["rho"], values["w"]) == (Fraction("1.99"), Fraction("0.125"))
    assert values["rho_d"] == Fraction("1.99") / Fraction("1.125")


def test_a_coarse_figure_gives_way_to_a_fine_one():
    assert solve({"e": "0.5", "n": "0.3456"}).values["n"] == Fraction("0.3456")


def test_a_conflict_names_its_quantities_and_what_the_others_imply():
    error = refusal(Gs="2.70", rho="1.80", w="18.4 %", rho_d="1.40")
    assert str(error) == "The values disagree: ρ and w give ρd = 1.52 Mg/m³, not 1.40 Mg/m³."
    assert (error.code, error.names) == ("conflict", ("rho", "w", "rho_d"))


def test_two_fine_figures_cannot_hide_their_conflict_behind_a_coarse_one():
    assert refusal(e="0.5", n="0.320", v="1.540").names == ("n", "v")


@pytest.mark.parametrize(("rho_d", "agrees"), [("1.670", True), ("1.673", False)])
def test_agreement_ends_at_half_the_last_digit(rho_d, agrees):
    # 2.005 / 1.1995 = 1.6715 is the most that 2.00 and 20.0 % allow.
    knowns = {"rho": "2.00", "w": "20.0 %", "rho_d": rho_d}
    assert solve(knowns).values if agrees else refusal(**knowns).code == "conflict"


@pytest.mark.parametrize(
    ("knowns", "reason"),
    [
        ({"M": "100 g", "Ms": "120 g"}, "(Ms = 120.00 g) is greater than the total mass"),
        ({"rho_d": "2.8", "Gs": "2.65"}, "no room for voids"),
        ({"rho_d": "2", "M": "1 kg", "Vs": "1 L"}, "No soil has"),
        ({"Va": "1.9 cc", "S": "100 %"}, "No soil has"),
        ({"w": "0", "S": "50 %"}, "w gives S = 0"),
        ({"M": "3 cm3"}, "is for a volume"),
        ({"M": "3 mg"}, "“mg” cannot be used as the unit of a mass"),
        ({"M": "nan"}, "not a number"),
        ({"M": float("nan")}, "not a number"),
        ({"M": float("inf")}, "too large"),
        ({"M": None}, "not a number"),
        ({"M": "1e999999999 g"}, "too large"),
        ({"M": "-1 g"}, "above zero"),
        ({"n": "100 %"}, "below 100 %"),
        ({"w": "18"}, "18 % or 1800 %"),
        ({"M": "1,250 g"}, "1.250 or 1250"),
        ({"rho": "1990"}, "1990 Mg/m³, which is denser than any metal. Check the unit."),
        ({"gs": "2.7"}, "Did you mean Gs?"),
        ({"diameter": "38 mm", "length": "76 mm", "V": "100 cc"}, "V = 86.2 cm³, not 100 cm³"),
    ],
)
def test_refusals_name_their_cause(knowns, reason):
    assert reason in str(refusal(**knowns))


@pytest.mark.parametrize(
    ("name", "text", "base"),
    [
        ("V", "1.15*10^-3 m3", 0.00115),
        ("V", "1150ml", 0.00115),
        ("M", "2290 gm", 2.29),
        ("M", "2 Mg", 2000),
        ("W", "100 lb", 0.44482216),
        ("rho", "1.9 gm/cc", 1.9),
        ("rho", "62.428 pcf", 1.0),
        ("gamma", "2 t/m3", 19.62),
        ("gamma", "100 lb/ft³", 15.708746),
        ("w", "١٢٫٥٪", 0.125),
    ],
)
def test_the_quantity_settles_what_a_unit_means(name, text, base):
    assert float(solve({name: text}).values[name]) == pytest.approx(base, rel=1e-6)


def test_saturation_above_100_percent_is_a_finding_that_gives_the_gs_for_100():
    # ρd = 2.1 / 1.25 = 1.68, θ = 0.42, so Gs = 1.68 / 0.58 = 2.897.
    solution = solve({"rho": "2.1", "w": "25 %", "Gs": "2.65"})
    assert float(solution.values["S"]) == pytest.approx(1.1474, abs=1e-4)
    assert solution.findings[0].level == "warning"
    assert "100 % at Gs = 2.897" in solution.findings[0].message


def test_that_gs_keeps_what_was_typed():
    # With e fixed, S = w·Gs/e is 1 at Gs = 0.5 / 0.255.
    assert "at Gs = 1.961" in solve({"w": "25.5 %", "Gs": "2.7", "e": "0.5"}).findings[0].message
