"""Published sieve, hydrometer and limit tests, and what follows from them."""

from fractions import Fraction

import pytest

from labtests.methods import METHODS
from labtests.methods.framework.method import Aspect
from labtests.models import Change
from labtests.reports.bench.live_results import bench_test
from labtests.selectors.bench import oven_contents
from labtests.services import derive_phase_properties
from labtests.services.bench.entries import Entry
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.bench.readings import record_readings
from labtests.services.bench.scheduling import describe_test
from labtests.services.derivation.results.to_do import to_do
from tests.exchange.files import ags_rows, export, exported_samples
from tests.laboratory import TIN, form_data, page_text, pdf_text, tins
from tests.validation.examples import HYD_1, LL_1, LL_3, PL_1, PL_3, SIEVE_1, SIEVE_2, on


def sieve_1(lab, sample, **changes):
    row = {"tare": 0, "dry": 729, "pan": 12} | on(SIEVE_1) | changes
    return lab.test(sample, "sieving", row, procedure="dry", sieves="ASTM", more="0,18")


def sieve_2(lab, sample):
    row = {"tare": 154.5, "wet": 909.18, "dry": 889.63, "washed": 760.87, "pan": 1.8}
    return lab.test(sample, "sieving", row | on(SIEVE_2), sieves="ASTM")


def passing(sample):
    return [
        float(100 * share)
        for _, share in reversed(derive_phase_properties(sample).soil.curve.points)
    ]


def result(sample, method, name):
    return 100 * float(
        derive_phase_properties(sample).in_use[METHODS[method].aspect].values[name].value
    )


def warnings(lab, sample):
    return {code for level, code in lab.findings(sample) if level != "note"}


def test_sieve_1(lab):
    sieve_1(lab, sample := lab.sample())
    assert passing(sample) == pytest.approx(
        [100, 94.513, 86.283, 74.074, 54.87, 38.134, 9.328, 1.646], abs=5e-4
    )
    soil = derive_phase_properties(sample).soil
    sizes = [1000 * float(soil.values[name]) for name in ("D10", "D30", "D60")]
    assert sizes == pytest.approx([0.1506, 0.171, 0.2881], abs=5e-5)
    assert [float(soil.values[name]) for name in ("Cu", "Cc")] == pytest.approx(
        [1.912, 0.674], abs=5e-4
    )
    assert str(soil.classes["uscs"]) == "SP, poorly graded sand"
    assert not warnings(lab, sample)


def test_sieve_2(lab):
    sieve_2(lab, sample := lab.sample())
    expected = [100, 93.7, 82.99, 73.87, 62.94, 51.44, 40.53, 32.17, 25.3, 21.26, 17.81]
    assert passing(sample) == pytest.approx(expected, abs=5e-3)
    assert result(sample, "sieving", "sieving_loss") == pytest.approx(0.05305, abs=5e-6)
    values = derive_phase_properties(sample).soil.values
    assert "D10" not in values
    assert [1000 * float(values[name]) for name in ("D30", "D60")] == pytest.approx(
        [0.2128, 1.6067], abs=5e-5
    )


def test_an_unused_sieve_differs_from_an_empty_one(lab):
    sieve_1(lab, unused := lab.sample())
    sieve_1(lab, empty := lab.sample(), on_106=0)
    assert passing(empty)[-3:] == pytest.approx([9.328, 9.328, 1.646], abs=5e-4)
    assert len(passing(unused)) == len(passing(empty)) - 1


def test_the_sizes_of_own_sieves_are_in_the_history_and_not_in_the_procedure(lab):
    test = lab.test(lab.sample(), "sieving", sieves="own", more="19 2")
    assert METHODS["sieving"].procedure(test.options) == "Wet sieving"
    describe_test(actor=lab.technician, test=test, options={"more": "19 9.5 2"})
    change = Change.objects.latest("pk")
    assert change.old.endswith("sieves of 19, 2 mm")
    assert change.new.endswith("sieves of 19, 9.5, 2 mm")


def test_a_split_with_cumulative_masses(lab):
    # 60 % passes 10 mm; of the 200 g subsample, 75 % passes 2 mm and 25 % passes 0.063 mm.
    row = {"tare": 0, "dry": 5000, "finer_part": 2995, "subsample": 200, "washed": 152, "pan": 152}
    row |= on({37.5: 0, 20: 500, 10: 2000, 2: 50, 0.063: 150})
    lab.test(sample := lab.sample(), "sieving", row, masses="cumulative", split="10")
    assert passing(sample) == [100, 90, 60, 45, 15]
    assert not warnings(lab, sample)


@pytest.mark.parametrize(
    ("changes", "code"), [({"pan": 2}, "mass_balance"), ({"on_150": 2100}, "more_than_the_whole")]
)
def test_the_mass_balance_is_checked(lab, changes, code):
    sieve_1(lab, sample := lab.sample(), **changes)
    assert warnings(lab, sample) == {code}


def test_a_washed_tray_goes_through_the_oven_twice(lab):
    test = lab.test(lab.sample(), "sieving", {"tin": "TRAY", "tare": 100})
    record_dry_weighing(actor=lab.technician, tin="TRAY", mass="600")
    lab.enter(test, {"washed_tin": "TRAY"})
    record_dry_weighing(actor=lab.technician, tin="TRAY", mass="500")
    lab.enter(test, on({2: 0, 0.063: 399}) | {"pan": 1})
    assert passing(test.sample) == [100, 20.2]


def test_a_second_mass_of_a_tray_that_is_to_be_washed_is_queried(lab, web):
    test = lab.test(lab.sample(), "sieving", {"tin": "TRAY", "tare": 100})
    record_dry_weighing(actor=lab.technician, tin="TRAY", mass="600")
    _, results = record_dry_weighing(actor=lab.technician, tin="TRAY", mass="500")
    (mend,) = bench_test(results, results.tests[0]).rows[1].mends
    assert mend.question == "Is 500 g the mass after washing? If not, dry the soil further."
    taken = [
        Entry(1, e["cell"], e["text"], e["position"], e["seen"], mend.reason) for e in mend.entries
    ]
    record_readings(actor=lab.technician, test=test, entries=taken)
    lab.enter(test, on({2: 0, 0.063: 399}) | {"pan": 1})
    assert passing(test.sample) == [100, 20.2]
    assert not oven_contents()


def test_each_drying_of_a_washed_sieving_comes_to_constant_mass_by_itself(lab):
    def in_oven():
        return {each.tin.number: each.tin.drying for each in oven_contents()}

    test = lab.test(lab.sample(), "sieving", {"tin": "A", "tare": 100, "dry": [610, 600]})
    assert in_oven() == {"A": "again"}
    lab.enter(test, {"washed_tin": "B"})
    record_dry_weighing(actor=lab.technician, tin="B", mass="510")
    assert in_oven() == {}  # the first drying's warning is not the washed soil's
    record_dry_weighing(actor=lab.technician, tin="B", mass="500")
    assert in_oven() == {"B": "again"}


def test_hyd_1_through_the_form_and_joined_to_a_sieve_curve(lab, web):
    sample = lab.sample(gs="2.65")
    web.post(
        lab.test(sample, "hydrometer").get_absolute_url(),
        form_data(HYD_1[0] | {"soil": 50}, *HYD_1[1:]),
    )
    results = derive_phase_properties(sample)
    sizes, finer = (
        [float(x) for x in each]
        for each in zip(*results.in_use[Aspect.SEDIMENTATION].points, strict=True)
    )
    assert sizes == pytest.approx(
        [0.0509, 0.03066, 0.01997, 0.01201, 0.00855, 0.00612, 0.00358], abs=5e-6
    )
    assert finer == [0.74, 0.62, 0.54, 0.42, 0.40, 0.36, 0.32]
    assert to_do(results)[0].text.startswith("Add a sieving test down to 2 mm, so that")

    row = {"tare": 0, "dry": 100, "pan": 40} | on({10: 0, 2: 50, 0.063: 10})
    lab.test(sample, "sieving", row, procedure="dry")
    assert passing(sample) == pytest.approx([100, 50, 40, 37, 31, 27, 21, 20, 18, 16])


def test_a_hydrometer_waits_for_a_gs(lab):
    lab.test(sample := lab.sample(), "hydrometer", HYD_1[0] | {"soil": 50})
    assert "Hydrometer: Measure or assume a Gs for the sample." in [
        each.text for each in to_do(derive_phase_properties(sample))
    ]


def test_ll_1_and_the_classes_that_follow_with_sieve_2(lab, web):
    sample = lab.sample()
    lab.test(sample, "liquid_limit", *LL_1, procedure="casagrande")
    lab.test(sample, "plastic_limit", *PL_1)
    lab.test(sample, "water_content", TIN)
    assert result(sample, "liquid_limit", "LL") == pytest.approx(25.67, abs=5e-3)
    assert result(sample, "plastic_limit", "PL") == pytest.approx(16.394, abs=5e-4)
    soil = derive_phase_properties(sample).soil
    assert (soil.values["PI"], soil.values["LI"]) == (Fraction("0.10"), Fraction("0.9"))
    assert str(soil.classes["uscs"]) == "The class cannot be decided without sieving."
    assert not warnings(lab, sample)

    sieve_2(lab, sample)
    shown = page_text(web.get(sample.get_absolute_url()))
    for text in ("SC, clayey sand with gravel", "A-2-4 (0)", "ClL, clay of low plasticity"):
        assert text in shown
    printed = pdf_text(lab.certify(sample)[0].file.pdf)
    assert "ClL, clay of low plasticity" in printed
    assert not [system for system in ("USCS", "AASHTO", "USDA") if system in printed]


def test_ll_3_gives_its_results_with_warnings(lab):
    sample = lab.sample()
    lab.test(sample, "liquid_limit", *LL_3, procedure="casagrande")
    lab.test(sample, "plastic_limit", *PL_3)
    assert result(sample, "liquid_limit", "LL") == pytest.approx(43.647, abs=5e-4)
    assert result(sample, "plastic_limit", "PL") == pytest.approx(22.576, abs=5e-4)
    assert derive_phase_properties(sample).soil.percent("PI") == 21
    assert warnings(lab, sample) == {"out_of_range", "small_specimen", "repeats_differ"}


def test_ll_4_by_one_point(lab):
    trial = {"blows": 28, "tare": 12.561, "wet": 38.789, "dry": 33.3}
    lab.test(sample := lab.sample(), "liquid_limit", trial, procedure="one_point")
    assert result(sample, "liquid_limit", "LL") == pytest.approx(26.832, abs=5e-4)


def cone(*contents):
    return [
        {"penetration": [mm - 0.125, mm + 0.125], "tare": 0, "wet": 100 + w, "dry": 100}
        for mm, w in zip((16, 18, 22, 24), contents, strict=True)
    ]


def test_the_fall_cone_and_an_organic_soil(lab):
    sample = lab.sample()
    lab.test(sample, "liquid_limit", *cone(56, 58, 62, 64))
    lab.test(sample, "liquid_limit_dried", *cone(40, 42, 46, 48))
    lab.test(sample, "plastic_limit", TIN)
    lab.test(
        sample, "sieving", {"tare": 0, "dry": 100, "washed": 5, "pan": 0} | on({2: 0, 0.063: 5})
    )
    assert result(sample, "liquid_limit", "LL") == 60
    classes = derive_phase_properties(sample).soil.classes
    assert (classes["group"].symbol, str(classes["uscs"])) == ("organic", "OH, organic clay")


def test_a_flow_line_that_runs_the_wrong_way_is_an_error(lab):
    lab.test(sample := lab.sample(), "liquid_limit", *cone(64, 62, 58, 56))
    assert ("error", "flow_line") in lab.findings(sample)


def test_non_plastic_is_a_result_that_can_be_certified(lab):
    sample = lab.sample()
    lab.test(sample, "plastic_limit", {"attempts": 2}, procedure="none")
    soil = derive_phase_properties(sample).soil
    assert (soil.words, soil.values) == ({"PL": "NP", "PI": "NP"}, {})
    assert "Plastic limit PL NP" in pdf_text(lab.certify(sample)[0].file.pdf)


def test_the_texture_page_needs_no_login(db, client):
    def ask(**shares):
        return page_text(client.get("/calculator/texture/", shares))

    assert "Clay loam" in ask(sand="30", silt="40,0", clay="30 %")
    assert "add up to 90 %" in ask(sand="20", silt="40", clay="30")


def test_a_hydrometer_above_the_last_sieve_is_named_and_the_sieves_still_count(lab, web):
    sample = lab.sample(gs="2.65")
    masses = {"tare": 0, "dry": 100, "pan": 30} | on({6.3: 0, 2: 0, 0.15: 70, 0.063: 0})
    lab.test(sample, "sieving", masses, procedure="dry")
    lab.test(sample, "liquid_limit", {"attempts": 1}, procedure="none")
    # With Gs 2.65, a reading of 45 over a blank of 5 is 80 % of 50 g.
    settling = tins(time=[1, 30, 1440], reading=[45, 30, 15], temperature=[20] * 3, blank=[5] * 3)
    lab.test(sample, "hydrometer", settling[0] | {"soil": 50}, *settling[1:])
    said = lab.findings(sample)["warning", "curve_falls"]
    assert "does not join the sieving. It shows that 80.0 % passes" in said
    assert "the sieving shows that only 30.0 % passes 0.063 mm" in said
    (exported,) = exported_samples("P1")
    assert (exported["words"]["uscs"], exported["other_values"]["fines"]) == ("SM", 0.3)
    assert not {"usda", "clay", "silt", "D10"} & {*exported["words"], *exported["other_values"]}
    assert "incomplete" not in page_text(web.get(sample.get_absolute_url()))
    lab.certify(sample)
    sent, _ = export("ags", project="P1")
    assert [(row["GRAG_FINE"], row["GRAG_CLAY"]) for row in ags_rows(sent, "GRAG")] == [
        ("30.0", "")
    ]
    assert ags_rows(sent, "GRAT")[-1]["GRAT_SIZE"] == "0.0630"
