import pytest

from labtests.services import derive_phase_properties
from labtests.services.bench.containers import calibrate_volume, register_container
from labtests.services.site.projects import update_project
from tests.laboratory import TIN, amount, form_data, page_text
from tests.validation.examples import GS_3

# 80 g of dry soil displace 32 g of water, so Gs is 2.5 at the test temperature.
FLASK = {"empty": 100, "with_soil_and_water": 398, "with_water": 350, "temperature": 27}


def test_gs_3_through_the_form_in_an_astm_project(lab, web):
    update_project(actor=lab.engineer, project=lab.project, standard="ASTM")
    sample = lab.sample()
    url = lab.test(sample, "particle_density").get_absolute_url()
    page = web.post(url, form_data(*GS_3), follow=True)
    rows = derive_phase_properties(sample).tests[0].determinations
    assert [float(r.outcome.values["Gs"].value) for r in rows] == pytest.approx(
        [2.6125, 2.7347], abs=5e-5
    )
    assert "Warning" + "Particle density: The repeats differ by 0.122" in page_text(page)


@pytest.mark.parametrize(
    ("standard", "gs"), [("IS", 2.5), ("ASTM", 2.5 * 0.99831), ("ISO", 2.5 * 0.99655)]
)
@pytest.mark.parametrize(
    ("specimen", "soil"),
    [
        ("dry", {"with_soil": 180}),
        ("dried_after", {"tare": 200, "dry": 280}),
        ("moist", {"with_soil": 200} | TIN),
    ],
)
def test_each_kind_of_specimen_under_each_standards_correction(lab, standard, gs, specimen, soil):
    update_project(actor=lab.engineer, project=lab.project, standard=standard)
    sample = lab.sample()
    lab.test(sample, "particle_density", FLASK | soil, specimen=specimen)
    assert lab.values(sample)["Gs"] == pytest.approx(gs, abs=2e-5)


def test_a_pycnometer_calibrated_once_fills_in_its_mass_and_volume(lab):
    update_project(actor=lab.engineer, project=lab.project, standard="ASTM")
    flask = register_container(
        actor=lab.technician, number="F1", kind="pycnometer", tare=amount("183.49 g")
    )
    full = {"with_water": amount("680.7 g"), "temperature": amount("27.9 °C")}
    assert (
        str(calibrate_volume(actor=lab.technician, container=flask, **full).volume)
        == "499.0713 cm³"
    )
    sample = lab.sample()
    row = {
        "pycnometer": "f1",
        "with_soil": 263.49,
        "with_soil_and_water": 728.7,
        "temperature": 27.9,
    }
    lab.test(sample, "particle_density", row, filling="calibrated")
    assert lab.values(sample)["Gs"] == pytest.approx(2.5 * 0.99627047 / 0.998205, abs=2e-5)


def test_a_measured_gs_replaces_the_assumed_one_and_a_declared_saturation(lab):
    update_project(actor=lab.engineer, project=lab.project, standard="IS")
    sample = lab.cylinder(saturated=True)
    lab.test(sample, "particle_density", FLASK | {"with_soil": 180})
    assert lab.values(sample)["e"] == pytest.approx(2.5 / 1.5140487 - 1)
    assert not derive_phase_properties(sample).assumed


@pytest.mark.parametrize(
    ("procedure", "row", "volume"),
    [
        (
            "displaced",
            {"mass": 683, "coated": 690.6, "receiver": 50, "receiver_full": 400},
            341.461,
        ),
        ("immersed", {"mass": 683, "coated": 690.6, "submerged": 340.6}, 341.461),
        ("immersed", {"mass": 680, "filled": 683, "coated": 690.6, "submerged": 340.6}, 341.461),
        (
            "immersed",
            {"mass": 683, "coated": 690.6, "submerged": 340.6, "temperature": 20},
            342.081,
        ),
    ],
)
def test_a_waxed_lump(lab, procedure, row, volume):
    sample = lab.sample()
    lab.test(sample, "density", row | {"wax_density": 0.89}, procedure=procedure)
    assert lab.values(sample)["rho"] == pytest.approx(row["mass"] / volume, rel=1e-5)
