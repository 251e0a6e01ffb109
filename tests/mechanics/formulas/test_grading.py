from fractions import Fraction as F  # noqa: N817

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labtests.mechanics.formulas import sedimentation
from labtests.mechanics.formulas.grading import SYSTEMS, Curve


def curve(**percent_by_micron):
    return Curve((F(name[1:]) / 1000, F(share, 100)) for name, share in percent_by_micron.items())


def test_interpolation_is_on_log_size_and_never_beyond_the_curve():
    line = curve(u100=20, u10000=80)
    assert (line.passing(F(1)), line.size_at(F(1, 2))) == (F(1, 2), 1)
    assert (line.passing(F("0.05")), line.passing(F(20)), line.size_at(F(1, 10))) == (None,) * 3
    assert line.parameters().keys() == {"D30", "D60"}


def test_a_curvature_of_exactly_one_stays_one():
    assert curve(u30=0, u100=10, u300=30, u900=60, u2000=100).parameters()["Cc"] == 1


def test_fractions_follow_each_systems_boundaries():
    soil = curve(u2=10, u63=30, u75=32, u2000=70, u4750=80, u20000=100)
    percent = {
        name: {n: 100 * v for n, v in soil.fractions(SYSTEMS[name]).items()} for name in SYSTEMS
    }
    assert percent["ISO"] == {
        "clay": 10,
        "silt": 20,
        "sand": 40,
        "gravel": 30,
        "cobbles": 0,
        "fines": 30,
    }
    assert percent["IS"] == {
        "clay": 10,
        "silt": 22,
        "sand": 48,
        "gravel": 20,
        "cobbles": 0,
        "fines": 32,
    }
    assert curve(u63=5, u2000=100).fractions(SYSTEMS["BS"])["fines"] == F(5, 100)


@given(st.sets(st.integers(1, 10**5), min_size=2, max_size=12), st.data())
def test_reading_a_size_off_a_curve_and_back_gives_the_same_share(microns, data):
    count = len(microns)
    shares = sorted(data.draw(st.sets(st.integers(0, 100), min_size=count, max_size=count)))
    soil = Curve((F(d, 1000), F(p, 100)) for d, p in zip(sorted(microns), shares, strict=True))
    wanted = F(data.draw(st.integers(shares[0], shares[-1])), 100)
    assert float(soil.passing(soil.size_at(wanted))) == pytest.approx(float(wanted), abs=1e-8)


@pytest.mark.parametrize(("temperature", "k"), [(16, 0.01435), (20, 0.01365), (27, 0.01258)])
def test_stokes_constant_against_the_published_table(temperature, k):
    assert sedimentation.stokes_constant(F("2.65"), F(temperature)) == pytest.approx(k, rel=0.0035)


def test_hyd_2():
    finer = sedimentation.finer(F(38), F("7.5"), F("81.09"), F("2.65"))
    assert (float(finer), float(finer * F("0.58"))) == pytest.approx((0.37613, 0.21815), abs=5e-6)


def test_hyd_3():
    reading, gs = F("54.34"), F("2.678")
    found = (
        sedimentation.effective_depth(reading),
        sedimentation.stokes_constant(gs, F(27)),
        sedimentation.gs_factor(gs),
        sedimentation.finer(reading, F("0.5"), F(100), gs),  # the source adds −0.5
    )
    assert tuple(map(float, found)) == pytest.approx((7.383, 0.012449, 0.9937, 0.53501), rel=1e-4)
    assert sedimentation.diameter(reading, F("0.5"), gs, F(27)) == pytest.approx(0.0478, abs=5e-5)
