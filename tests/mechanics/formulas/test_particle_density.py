"""Tests published examples, each with its source's water density and reference temperature."""

from fractions import Fraction

import pytest

from labtests.mechanics import solve
from labtests.mechanics.formulas import particle_density as pycnometer
from labtests.mechanics.formulas.density import waxed_volume
from labtests.mechanics.formulas.water_content import water_content
from labtests.mechanics.measurement.uncertainty import Measured

ONE = Fraction(1)


def grams(*numbers):
    return [Measured(Fraction(str(number))) for number in numbers]


def astm(temperature):
    return pycnometer.water_density_astm(Fraction(str(temperature)))


def gs(soil, with_water, with_both, water=ONE, reference=ONE):
    displaced = pycnometer.displaced_water(soil, with_water, with_both)
    return float(pycnometer.specific_gravity(soil, displaced, water, reference).value)


def test_gs_1_a_moist_specimen_in_a_calibrated_flask():
    moist, w, empty, full, volume = grams(81.8, 0.112, 77.12, 373.18, 250)
    with_water = pycnometer.mass_with_water(empty, volume, ONE)
    assert gs(moist / (w + 1), with_water, full) == pytest.approx(2.6748, abs=5e-5)


@pytest.mark.parametrize(
    ("masses", "expected"),
    [
        ((40.6, 56.04, 151.84, 142.3), (2.6169, 2.6173, 2.6125)),
        ((42.7, 58.04, 152.14, 142.4), (2.7393, 2.7397, 2.7347)),
    ],
)
def test_gs_3_at_the_test_and_two_reference_temperatures(masses, expected):
    empty, with_soil, with_both, with_water = grams(*masses)
    found = [
        gs(with_soil - empty, with_water, with_both, astm(27), astm(t)) for t in (27, 27.5, 20)
    ]
    assert found == pytest.approx(expected, abs=5e-5)


def test_gs_4_round_numbers():
    assert gs(*grams(500 - 125, 625, 850)) == 2.5


def test_gs_cal_1_calibration():
    assert float(astm(27.9)) == pytest.approx(0.99627047, abs=5e-9)
    volume = pycnometer.pycnometer_volume(*grams(183.49, 680.7), astm(27.9))
    assert float(volume.value) == pytest.approx(499.0713, abs=5e-5)


@pytest.mark.parametrize(("temperature", "density"), [(15, 0.99912), (20, 0.99823), (30, 0.99567)])
def test_the_iso_water_density_table(temperature, density):
    assert float(pycnometer.water_density_iso(Fraction(temperature))) == pytest.approx(
        density, abs=5e-6
    )


def test_wax_1_displacement():
    volume = waxed_volume(*grams(350, 7.6, 0.89), ONE).value
    values = solve({"V": volume / 10**6, "M": "683 g", "w": "17 %", "Gs": "2.73"}).values
    found = [float(x) for x in (volume, values["rho"], values["rho_d"], values["e"], values["S"])]
    assert found == pytest.approx([341.461, 2.0002, 1.7096, 0.5969, 0.7776], rel=1e-4)


def test_wax_3_immersion():
    soil, coated, loaded, unloaded, wax_density = grams(190.2, 192.31, 2193.85, 2109.56, 0.92)
    volume = waxed_volume(coated - (loaded - unloaded), coated - soil, wax_density, ONE).value
    w = water_content(*grams(22.13, 16.05)).value
    values = solve({"V": volume / 10**6, "M": "190.2 g", "w": w, "Gs": "2.7"}).values
    found = [float(x) for x in (volume, w, values["Vs"], values["rho"], values["S"])]
    assert found == pytest.approx([105.727, 0.37882, 51.091e-6, 1.799, 0.9564], rel=1e-4)
