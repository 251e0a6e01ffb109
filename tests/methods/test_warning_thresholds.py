"""Each warning's limit of docs/methods.md, from just inside and just outside."""

import pytest

from labtests.services import derive_phase_properties
from tests.laboratory import TIN, tins

BY_VOLUME = {"procedure": "volume", "water": "natural"}
PYCNOMETER = {"empty": 50, "with_soil": 77, "with_water": 150, "temperature": 4}


def threads(*wet):
    return tins(tare=[0] * 2, wet=wet, dry=[10] * 2)


def pycnometers(*full):
    return [PYCNOMETER | {"with_soil_and_water": mass} for mass in full]


@pytest.mark.parametrize(
    ("method", "options", "code", "inside", "outside"),
    [
        (  # 0.10 Mg/m³
            "density",
            BY_VOLUME,
            "repeats_differ",
            tins(volume=[100] * 2, mass=[190, 200]),
            tins(volume=[100] * 2, mass=[190, 200.1]),
        ),
        (  # 27 / 10 against 27 / 9.9 and 27 / 9.88: 0.027 and 0.033
            "particle_density",
            {},
            "repeats_differ",
            pycnometers(167, 167.1),
            pycnometers(167, 167.12),
        ),
        ("plastic_limit", {}, "repeats_differ", threads(12, 12.14), threads(12, 12.15)),
        (
            "liquid_limit",
            {},
            "drops_differ",
            [TIN | {"penetration": [20, 20.5]}],
            [TIN | {"penetration": [20, 20.6]}],
        ),
        (
            "liquid_limit",
            {},
            "drops_differ",
            [TIN | {"penetration": [20, 20.6, 21]}],
            [TIN | {"penetration": [20, 20.6, 21.1]}],
        ),
    ],
)
def test_a_warning_starts_just_past_its_limit(lab, method, options, code, inside, outside):
    def warns(rows):
        return ("warning", code) in lab.findings(
            lab.test(lab.sample(), method, *rows, **options).sample
        )

    assert (warns(inside), warns(outside)) == (False, True)


def test_a_hydrometers_meniscus_and_moist_specimen_by_hand(lab):
    def point(specimen, **cells):
        reading = {"time": 1, "reading": 45, "temperature": 20, "blank": 5}
        test = lab.test(lab.sample(gs="2.65"), "hydrometer", reading | cells, specimen=specimen)
        return map(float, derive_phase_properties(test.sample).tests[0].points[0])

    size, finer = point("dry", soil=50)
    # 62.5 g at w = 25 % is the same 50 g, and the meniscus shortens the fall by 0.164 cm.
    shallower, from_moist = point("moist", soil=62.5, meniscus=1, **TIN)
    assert finer == from_moist == 0.8
    assert (shallower / size) ** 2 == pytest.approx((8.915 - 0.164) / 8.915)
