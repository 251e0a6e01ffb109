from fractions import Fraction

import pytest

from labtests.mechanics.formulas.strength.compressibility import compression_index, swelling_index
from labtests.mechanics.formulas.strength.oedometer import consolidation, height_of_solids
from labtests.mechanics.formulas.strength.preconsolidation import casagrande, pacheco_silva

from .series import codes, point, rows

HEIGHT, SOLIDS = Fraction(20), Fraction(10)
# Slopes of 0.02, 0.08, 0.4 and 0.4 to a cycle, with a loop that unloads from 1000 kPa.
CURVE = rows(
    (0, 1, 10, 100, 1000, 100, 10, 100, 1000, 10_000),
    (1.5, 1.5, 1.48, 1.4, 1, 1.03, 1.1, 1.06, 0.98, 0.6),
)


def test_the_height_of_solids():
    # 106 g of solids at 2.65 Mg/m³ is 40 cm³, in a ring of 44.179 cm².
    assert height_of_solids(Fraction(106), Fraction("2.65"), Fraction(75)) == pytest.approx(9.05415)
    assert height_of_solids(Fraction(106), Fraction(0), Fraction(75)) is None


def test_stages_by_hand_with_unloading_and_reloading():
    loads = rows((100, 200, 100, 200, 200, 400), (1, 1.95, 1.7695, 2, 2, 2.9))
    test = consolidation(loads, HEIGHT, SOLIDS)
    assert test.points == rows(
        (100, 200, 100, 200, 200, 400), (0.9, 0.805, 0.82305, 0.8, 0.8, 0.71)
    )
    assert [stage.mv for stage in test.stages] == [
        *(Fraction("0.5"), Fraction("0.5"), Fraction("0.1")),
        *(pytest.approx(0.12644, abs=1e-5), None, Fraction("0.25")),
    ]
    changes = "loading loading unloading reloading held loading"
    assert " ".join(stage.change for stage in test.stages) == changes
    first = test.stages[0]
    assert (first.drainage_path(), first.drainage_path(both_faces=False)) == (9.75, 19.5)
    assert (first.start_void_ratio, codes(test)) == (1, [])


def test_mv_needs_no_solids_and_starts_from_the_given_stress():
    test = consolidation(rows([100], [1]), HEIGHT, None, start_stress=Fraction(50))
    assert (test.stages[0].mv, test.stages[0].void_ratio, test.points) == (1, None, [])


def test_the_frames_deflection_is_taken_off_as_far_as_it_is_known():
    loads, frame = rows((100, 200, 800), (1.05, 2.06, 3)), rows((100, 400), (0.05, 0.08))
    test = consolidation(loads, HEIGHT, SOLIDS, deflections=frame)
    assert [stage.height for stage in test.stages] == [19, 18]
    assert codes(test) == ["beyond_the_calibration"]


@pytest.mark.parametrize(
    ("load", "solids", "stages", "code"),
    [
        (point(100, -0.2), SOLIDS, 1, "negative_mv"),
        (point(100, 10), SOLIDS, 0, "no_voids_left"),
        (point(-100, 1), SOLIDS, 0, "negative_stress"),
        (point(100, 1), HEIGHT, 0, "not_positive"),
    ],
)
def test_stages_that_are_queried_or_impossible(load, solids, stages, code):
    test = consolidation([load], HEIGHT, solids)
    assert (len(test.stages), codes(test)) == (stages, [code])


def test_cc_uses_the_straight_part_of_the_first_loading():
    index = compression_index(CURVE)
    assert (index.value, codes(index)) == (Fraction("0.4"), [])
    assert index.used == rows((100, 1000, 10_000), (1.4, 1, 0.6))
    assert codes(compression_index(CURVE[:5])) == ["still_steepening"]


def test_cs_is_between_the_ends_of_the_first_unloading():
    index = swelling_index([*CURVE, point(10, 0.9)])
    assert (index.value, index.used) == (Fraction("0.05"), rows((10, 1000), (1.1, 1)))
    # The fit is Σxy/Σx² = (1.5 × 0.2 + 0.5 × 0.04)/5 about the middle of four cycles.
    unloading = rows((1000, 100, 10, 1, 0), (1, 1.06, 1.1, 1.2, 1.5))
    assert swelling_index(unloading, by_fit=True).value == Fraction("0.064")


def test_an_index_follows_the_stresses_that_an_engineer_chooses():
    index = compression_index(CURVE, {"lowest": point(5), "highest": point(500)})
    assert (index.value, len(index.used), index.is_by_hand) == (Fraction("0.08"), 2, True)
    assert swelling_index(CURVE, {"lowest": point(100)}).value == Fraction("0.03")
    assert codes(compression_index(CURVE, {"lowest": point(5000)})) == ["too_few_stages"]
    assert codes(compression_index(CURVE, {"lowest": point(0)})) == ["off_the_chart"]


def test_why_there_is_no_index():
    assert codes(compression_index(CURVE[:2])) == ["too_few_stages"]
    assert codes(compression_index(rows((10, 20, 40), (1, 1, 1)))) == ["no_slope"]
    assert codes(swelling_index(CURVE[:5])) == ["no_unloading"]


def test_casagrandes_proposal_starts_at_the_sharpest_bend():
    result = casagrande(compression_index(CURVE))
    assert result.handles["bend"] == point(100, 1.4)
    assert result.lines["tangent"].slope == pytest.approx(-2 / (1 / 0.08 + 1 / 0.4))
    assert (result.pressure, result.is_by_hand) == (100, False)  # that bend is on the virgin line
    assert result.lines.keys() == {"virgin", "horizontal", "tangent", "bisector"}


def test_casagrandes_construction_by_hand():
    # A tangent of 5/12 has a bisector of 1/5. At 10 kPa the virgin line is 0.32 above the curve,
    # and closes on the bisector by 0.2 a cycle, so they meet 1.6 cycles on.
    moved = {"bend": point(10), "tangent": point(100, Fraction("1.48") - Fraction(5, 12))}
    result = casagrande(compression_index(CURVE), moved)
    assert result.marks["pressure"] == pytest.approx((10**2.6, 1.16))
    assert (result.pressure, result.is_by_hand) == (pytest.approx(398.107), True)


def test_pacheco_silvas_construction_by_hand():
    # The virgin line reaches 1.8 at 10 kPa, where the curve is at 1.48. It is there 0.8 cycle on.
    index = compression_index(CURVE)
    assert pacheco_silva(index, Fraction("1.8")).pressure == pytest.approx(10**1.8)
    assert pacheco_silva(index, Fraction("1.8"), {"corner": point(1)}).pressure == pytest.approx(
        10**1.75
    )


def test_why_there_is_no_preconsolidation_pressure():
    straight = compression_index(rows((10, 100, 1000, 10_000), (1.5, 1.2, 0.9, 0.6)))
    assert (casagrande(straight).pressure, codes(casagrande(straight))) == (None, ["no_bend"])
    assert codes(pacheco_silva(straight, Fraction(2))) == ["lines_do_not_meet"]
    assert codes(casagrande(compression_index(CURVE[:3]))) == ["too_few_stages"]
    assert codes(casagrande(straight, {"bend": point(5)})) == ["beyond_the_readings"]
