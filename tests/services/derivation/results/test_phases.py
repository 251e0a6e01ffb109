import pytest

from labtests.models import Summary
from labtests.services import derive_phase_properties
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.scheduling import void_test
from labtests.services.derivation.results.to_do import to_do
from labtests.services.site.projects import update_project
from tests.laboratory import CYLINDER, TIN, amount
from tests.problems import PROBLEMS, assert_exact

EXACT = {problem["id"]: problem for problem in PROBLEMS}


def block(lab, sample, *masses, dry=None):
    """Specimens of 100 cm³."""
    rows = [{"volume": 100, "mass": m} | ({"tare": 0, "dry": dry} if dry else {}) for m in masses]
    return lab.test(
        sample, "density", *rows, procedure="volume", water="whole" if dry else "natural"
    )


def test_a_cylinder_gives_all_31_quantities(lab):
    assert_exact(derive_phase_properties(lab.cylinder()).values, EXACT["cylinder-38x76"])


def test_there_is_no_silent_gs_and_the_report_says_what_to_give(lab):
    results = derive_phase_properties(lab.cylinder(gs=None))
    assert not results.values.keys() & {"Gs", "e", "S", "gamma_sat"}
    assert [each.text for each in to_do(results)] == [
        "To get the void ratio, porosity and saturation, measure or assume Gs, "
        "or declare that the specimen is saturated."
    ]


def test_only_what_rests_on_the_assumed_gs_is_marked(lab):
    results = derive_phase_properties(lab.cylinder())
    assert {"Gs", "e", "S", "Vs", "gamma_sat"} <= results.assumed
    assert not {"w", "rho", "rho_d", "theta", "Ms"} & results.assumed


def test_the_samples_gs_comes_before_the_projects_and_summaries_follow(lab):
    own, inherited = lab.cylinder(), lab.cylinder(gs=None)
    update_project(actor=lab.engineer, project=lab.project, assumed_gs=amount("2.65"))
    for sample, gs in ((own, 2.73), (inherited, 2.65)):
        sample.refresh_from_db()
        assert lab.values(sample)["Gs"] == sample.summary.data["values"]["Gs"] == gs


def test_declared_saturation_gives_gs_ahead_of_an_assumed_one(lab):
    sample = lab.sample(gs="2.70", saturated=True)
    lab.test(
        sample, "density", {"volume": 150, "mass": 250, "tare": 0, "dry": 162}, procedure="volume"
    )
    assert_exact(lab.values(sample), EXACT["saturated-gives-gs"])


def test_a_saturated_sample_needs_no_density(lab):
    sample = lab.sample(gs="2.70", saturated=True)
    lab.test(sample, "water_content", TIN)
    assert lab.values(sample)["e"] == pytest.approx(0.25 * 2.70)


def test_a_specimen_uses_its_own_water_content_and_the_natural_one_stands_beside_it(lab):
    sample = lab.cylinder()
    lab.test(sample, "water_content", TIN)
    results = derive_phase_properties(sample)
    assert float(results.values["w"]) == pytest.approx(37.5 / 130.5)
    assert results.phases.natural_w.value == 0.25


def test_without_its_own_it_borrows_the_natural_one_and_says_so(lab):
    sample = lab.sample()
    lab.test(sample, "water_content", TIN)
    block(lab, sample, 200)
    assert lab.values(sample)["rho_d"] == 1.6
    assert ("note", "borrowed_w") in lab.findings(sample)


def test_several_specimens_give_ratios_from_the_means_and_sizes_for_each(lab):
    sample = lab.sample(gs="2.70")
    block(lab, sample, 190, 194, dry=160)
    results = derive_phase_properties(sample)
    assert (float(results.values["rho"]), float(results.values["w"])) == pytest.approx((1.92, 0.2))
    assert "V" not in results.values
    assert [float(s.values["Mw"]) for s in results.phases.specimens.values()] == [0.030, 0.034]


@pytest.mark.parametrize(
    ("options", "row", "rho"),
    [
        ({"procedure": "prism"}, {"length": [49, 51], "width": 40, "height": 50, "mass": 190}, 1.9),
        (
            {"procedure": "ring"},  # π × 5² × 13 = 1021.018 cm³
            {"diameter": 100, "length": 130, "ring_mass": 995, "ring_and_soil": 2834},
            1839 / 1021.018,
        ),
        ({"procedure": "volume"}, {"volume": "1 L", "mould_mass": "4 kg", "mass": 6100}, 2.1),
    ],
)
def test_each_way_of_measuring_a_volume(lab, options, row, rho):
    sample = lab.sample()
    lab.test(sample, "density", row, **options)
    assert lab.values(sample)["rho"] == pytest.approx(rho, rel=1e-6)


def test_the_last_dry_weighing_counts_and_an_excluded_tin_does_not(lab):
    sample = lab.sample()
    test = lab.test(sample, "water_content", TIN | {"dry": ["101", "100"]}, TIN | {"dry": "60"})
    assert {("warning", "not_constant_mass"), ("warning", "repeats_differ")} <= {
        *lab.findings(sample)
    }
    exclude_determination(actor=lab.technician, test=test, number=2, reason="Spilt")
    assert lab.values(sample) == {"w": 0.25}


def test_routine_work_raises_nothing(lab):
    sample = lab.cylinder()
    lab.test(sample, "water_content", TIN, TIN | {"dry": "99.50"})
    assert lab.findings(sample) == {}


def test_no_water_is_a_value(lab):
    sample = lab.sample(gs="2.65")
    block(lab, sample, 160, dry=160)
    assert (lab.values(sample)["w"], lab.values(sample)["S"]) == (0, 0)


def test_a_dry_density_above_the_particle_density_withholds_what_needs_gs(lab):
    sample = lab.sample(gs="2.65")
    block(lab, sample, 290, dry=270)
    assert "no room for voids" in lab.findings(sample)["error", "impossible_phases"]
    assert lab.values(sample)["rho_d"] == 2.7
    assert "e" not in lab.values(sample)


@pytest.mark.parametrize(("mass", "level"), [(202, "note"), (203.9, "note"), (204.1, "warning")])
def test_saturation_with_an_assumed_gs_warns_above_110_percent(lab, mass, level):
    sample = lab.sample(gs="2.5")  # 160 g of solids leave 36 cm³ of voids
    block(lab, sample, round(mass - 4.4, 1), dry=160)
    assert (level, "oversaturated") in lab.findings(sample)


def test_a_specimen_too_small_for_its_largest_particle_is_a_warning(lab):
    sample = lab.sample(largest_particle=amount("10 mm"))
    lab.test(sample, "water_content", TIN)
    assert "at least 500 g" in lab.findings(sample)["warning", "small_specimen"]


def test_two_tests_are_never_averaged_and_a_void_one_does_not_count(lab):
    sample = lab.sample()
    lab.test(sample, "water_content", TIN)
    later = lab.test(sample, "water_content", TIN | {"wet": "140"})
    assert lab.values(sample)["w"] == 0.5
    assert "w = 50.0 % and 25.0 %" in lab.findings(sample)["warning", "tests_disagree"]
    void_test(actor=lab.technician, test=later, reason="Wrong bag")
    assert lab.values(sample)["w"] == 0.25


def test_a_half_done_test_says_what_it_waits_for(lab):
    sample = lab.sample(gs="2.7")
    lab.test(sample, "density", CYLINDER | {"dry": ""})
    results = derive_phase_properties(sample)
    assert [each.text for each in to_do(results)] == [
        "Density: Specimen 1 has no value for “Dry + tare”."
    ]
    assert "rho" in results.values


@pytest.mark.parametrize(
    ("setting", "gamma"), [({"gamma_w": amount("10 kN/m³")}, 20), ({"units": "us"}, 19.6133)]
)
def test_stored_unit_weights_follow_the_projects_water(lab, setting, gamma):
    lab.test(sample := lab.sample(), "density", {"volume": 100, "mass": 200}, procedure="volume")
    update_project(actor=lab.engineer, project=lab.project, **setting)
    assert Summary.objects.get(sample=sample).data["values"]["gamma"] == pytest.approx(gamma)
