"""First-order uncertainties against a Monte Carlo run on textbook formulas."""

import math
from random import Random
from statistics import stdev

import pytest

from labtests.models import CertificateFile, Laboratory
from labtests.services import derive_phase_properties
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.site.projects import update_project
from tests.laboratory import TIN, amount, pdf_text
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


def saturation_finding(lab, gs, *, measured):
    """Of the textbook cylinder, which is saturated at Gs 2.680."""
    sample = lab.cylinder(gs=None if measured else gs)
    if measured:  # 100 g of soil in water of 0.99823 Mg/m³
        masses = {"empty": 50, "with_soil": 150, "with_water": 550, "temperature": 20}
        full = f"{650 - 99.823 / float(gs):.3f}"
        lab.test(sample, "particle_density", masses | {"with_soil_and_water": full})
    return next(f for f in derive_phase_properties(sample).findings if f.code == "oversaturated")


@pytest.mark.parametrize(
    ("gs", "measured", "length", "level", "verdict"),
    [
        ("2.65", True, "0.001 mm", "note", "is more than"),  # S = 101.5 %
        ("2.62", True, "0.001 mm", "warning", "is more than"),  # 103.1 %
        ("2.62", True, "0.2 mm", "note", "lies within"),
        ("2.59", True, "0.3 mm", "note", "lies within"),  # 104.7 %
        ("2.58", True, "0.3 mm", "warning", "lies within"),  # 105.3 %
        ("2.55", False, "0.001 mm", "note", "is more than"),  # 107.1 %
    ],
)
def test_saturation_warns_sooner_when_it_is_beyond_its_uncertainty(
    lab, gs, measured, length, level, verdict
):
    update_laboratory(actor=lab.manager, length_uncertainty=amount(length))
    finding = saturation_finding(lab, gs, measured=measured)
    assert (finding.level, verdict in str(finding)) == (level, True)


def certified(lab, *percentages):
    """The certificate's text, for tins of 100 g of dry soil."""
    rows = [{"tare": "20.00", "wet": f"{120 + each:.2f}", "dry": "120.00"} for each in percentages]
    lab.test(sample := lab.sample(), "water_content", *rows)
    return pdf_text(lab.certify(sample)[0].file.pdf)


@pytest.mark.parametrize(
    ("standard", "tins", "printed"),
    [
        # s = 6.22, and 2 s / √2 = 8.8. The balance adds a little, and the ± is rounded up.
        ("ISO", (57.5, 48.7), "53.1 ± 8.9 %"),
        ("ASTM", (57.5, 48.7), "53.1 ± 8.9 %"),
        ("BS", (57.5, 48.7), "53 ± 9 %"),
        ("ASTM", (380.8, 385.0), "382.9 ± 4.3 %"),
    ],
)
def test_the_scatter_of_the_repeats_is_in_it_whatever_the_rounding(lab, standard, tins, printed):
    update_project(actor=lab.engineer, project=lab.project, standard=standard)
    text = certified(lab, *tins)
    assert printed in text
    assert "measured once" not in text


def test_one_determination_covers_the_instruments_alone_and_is_not_padded(lab):
    # 2 × 0.01 g × √(1² + 1.25² + 0.25²) / 100 g is 0.032 %, which is rounded up.
    text = certified(lab, 25)
    assert "25.0 ± 0.1 %" in text
    assert ["spread:w_natural", "0.032"] in [
        row[::3] for row in CertificateFile.objects.get().statements
    ]
    assert (
        "The water content was measured once, so its uncertainty covers the balance "
        "but not the scatter between repeats."
    ) in text


def test_a_stated_repeatability_counts_where_it_is_larger(lab):
    update_laboratory(actor=lab.manager, water_content_repeatability=amount("0.5 %"))
    # The balance adds a little to each of these, and the ± is rounded up.
    assert "25.0 ± 1.1 %" in (alone := certified(lab, 25))
    assert "measured once" not in alone
    assert "25.1 ± 1.1 %" in certified(lab, 25, 25.2)
    assert "26.0 ± 2.1 %" in certified(lab, 25, 27)


def test_repeatability_is_carried_into_what_is_derived(lab):
    exact = {"weighing_uncertainty": amount("0 g"), "volume_uncertainty": amount("0 %")}
    update_laboratory(actor=lab.manager, density_repeatability=amount("0.02 Mg/m³"), **exact)
    lab.test(sample := lab.sample(), "water_content", TIN | {"wet": 116}, TIN | {"wet": 124})
    lab.test(sample, "density", {"volume": 100, "mass": 200}, procedure="volume", water="natural")
    # ρd = 2 / 1.25, with ρ ± 1 % and 1 + w ± 0.05 / 1.25 = 4 %.
    dry = derive_phase_properties(sample).phases.whole.uncertain["rho_d"]
    assert dry.expanded_uncertainty == pytest.approx(2 * 1.6 * (0.01**2 + 0.04**2) ** 0.5)
    assert dry.dominant_source == "the scatter of the repeats"


def test_a_new_laboratory_prints_none_until_a_manager_confirms_its_figures(lab):
    Laboratory.objects.update(uncertainties_confirmed=Laboratory().uncertainties_confirmed)
    assert "±" not in pdf_text(lab.certify(lab.cylinder(gs="2.65"))[0].file.pdf)
    update_laboratory(actor=lab.manager, uncertainties_confirmed=True)
    assert "±" in certified(lab, 25, 26)
