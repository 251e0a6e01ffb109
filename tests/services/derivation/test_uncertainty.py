"""First-order uncertainties against a Monte Carlo run on textbook formulas."""

import math
from random import Random
from statistics import stdev

import pytest

from labtests.services import derive_phase_properties
from labtests.services.laboratory.settings import update_laboratory
from tests.laboratory import amount
from tests.mechanics.soils import textbook

SIGMA = {"diameter": 0.1, "length": 0.1, "Gs": 0.05}  # the defaults; a weighing has 0.01 g


def phases(r):
    volume = r.get("volume") or math.pi * r["diameter"] ** 2 * r["length"] / 4000
    mass = r["mass"] if "mass" in r else r["ring_and_soil"] - r["ring_mass"]
    dry = r["dry"] - r["tare"]
    w = (r["wet"] - r["dry"] if "wet" in r else mass - dry) / dry
    e = r["Gs"] * (1 + w) * volume / mass - 1
    return textbook(r["Gs"], e, w * r["Gs"] / e, volume / 1e6)


@pytest.mark.parametrize(
    ("options", "readings"),
    [
        pytest.param(
            {},
            {"diameter": 38, "length": 76, "mass": 168, "tare": 20, "dry": 150.5, "Gs": 2.73},
            id="clay dried whole",
        ),
        pytest.param(
            {"procedure": "ring", "water": "trimmings"},
            {"diameter": 70, "length": 50, "ring_mass": 140, "ring_and_soil": 338}
            | {"tare": 18, "wet": 48, "dry": 23.5, "Gs": 1.55},
            id="peat in a ring",
        ),
        pytest.param(
            {"procedure": "volume"},
            {"volume": 585, "mass": 1013, "tare": 100, "dry": 1004, "Gs": 2.65},
            id="sand of known volume",
        ),
    ],
)
def test_every_uncertainty_is_within_5_percent_of_monte_carlo(lab, options, readings):
    sample = lab.sample(gs=str(readings["Gs"]))
    lab.test(sample, "density", {k: v for k, v in readings.items() if k != "Gs"}, **options)
    ours = derive_phase_properties(sample).phases.whole.uncertain

    random, sigma = Random(1), SIGMA | {"volume": 0.005 * readings.get("volume", 0)}
    runs = [
        phases({name: random.gauss(x, sigma.get(name, 0.01)) for name, x in readings.items()})
        for _ in range(6000)
    ]
    assert {name: value.expanded_uncertainty for name, value in ours.items()} == pytest.approx(
        {name: 2 * stdev(run[name] for run in runs) for name in runs[0]}, rel=0.05, abs=0
    )


def test_the_dominant_input_is_named(lab):
    ours = derive_phase_properties(lab.cylinder()).phases.whole.uncertain
    assert [ours[name].dominant_source for name in ("e", "rho", "w")] == [
        "the assumed Gs",
        "the diameter",
        "the weighings",
    ]


def test_the_saturation_finding_compares_the_excess_with_the_uncertainty(lab):
    sample = lab.cylinder(gs="2.65")  # S = 101.5 %
    assert "lies within" in lab.findings(sample)["note", "oversaturated"]
    fine = {"assumed_gs_uncertainty": amount("0.001"), "length_uncertainty": amount("0.01 mm")}
    update_laboratory(actor=lab.manager, **fine)
    assert "is more than" in lab.findings(sample)["note", "oversaturated"]
