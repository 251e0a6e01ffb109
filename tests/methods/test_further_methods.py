"""Sedimentation by density and pipette, the one-point cone, the gas jar and loss on ignition."""

from decimal import Decimal

import pytest

from labtests.mechanics.formulas.liquid_limit import SUGGESTED_CONE_FACTORS
from labtests.mechanics.formulas.sedimentation import scale_readings
from labtests.models import Container, Test
from labtests.services import derive_phase_properties
from labtests.services.bench.containers import register_container
from labtests.services.bench.equipment import use_equipment
from labtests.services.bench.scheduling import describe_test
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import confirm_cone_factors
from labtests.services.site.projects import update_project
from tests.exchange.files import ags_errors, ags_rows, export, exported_samples, import_file
from tests.laboratory import amount, opened_form, page_text, pdf_text
from tests.validation.examples import HYD_4, LOI_1, PIP_1

# w is 40 % at 18 mm, for which the suggested factor is 1.039.
CONE = {"penetration": ["17.9", "18.1"], "tare": 0, "wet": 140, "dry": 100}


def result(test):
    return derive_phase_properties(test.sample).of_test(test.pk)


def points(test):
    return [[float(point[at]) for point in result(test).points] for at in (0, 1)]


def sent(lab, sample):
    lab.certify(sample)
    content, remarks = export("ags", project="P1")
    assert (ags_errors(content), remarks) == ({}, "")
    return content


def test_hyd_4_reading_by_reading_however_it_is_written(lab):
    as_rh = [
        row | {"reading": rh, "blank": 1}
        for row, rh in zip(HYD_4, (30, 28, 27, 26, 23), strict=True)
    ]
    as_rh[0] |= {"meniscus": 1}
    without_zeros = [row | {"reading": f"{float(row['reading']):g}"} for row in HYD_4]
    for rows in (HYD_4, as_rh, without_zeros):
        sizes, finer = points(
            lab.test(lab.sample(gs="2.49"), "hydrometer", *rows, instrument="151H")
        )
        assert sizes == pytest.approx(
            [0.026027, 0.01699, 0.0099586, 0.0071458, 0.0052674], rel=5e-5
        )
        assert finer == pytest.approx([0.96926, 0.90242, 0.86899, 0.83557, 0.7353], abs=5e-6)


def test_a_bare_1_is_read_as_its_neighbour_is_written():
    assert scale_readings(Decimal("1.03"), Decimal(1)) == [30, 0]
    assert scale_readings(Decimal(30), Decimal(1)) == [30, 1]


def test_sedimentation_that_is_of_no_whole_sample_is_still_checked_and_accounted_for(lab):
    rows = [HYD_4[0] | {"reading": "1.005"}, *HYD_4[1:]]
    test = lab.test(lab.sample(gs="2.49"), "hydrometer", *rows, instrument="151H")
    assert ("warning", "curve_falls") in lab.findings(test.sample)
    lab.certify(test.sample)
    assert "left out: hydrometer of 26-0001" in export("ags", project="P1")[1]


@pytest.mark.parametrize(("stated", "warns"), [(75, False), (55, True)])
def test_the_share_passing_0_425_mm_is_compared_with_the_grading(lab, stated, warns):
    masses = {"tare": 0, "dry": 100, "on_2000": 0, "on_425": 20, "on_63": 40, "pan": 40}
    sample = lab.test(lab.sample(), "sieving", masses, procedure="dry").sample
    trials = [CONE | {"penetration": [mm], "wet": 120 + mm} for mm in (16, 19, 22, 24)]
    trials[0] |= {"passing_425": stated}
    lab.test(sample, "liquid_limit", *trials, preparation="washed")
    assert (("warning", "shares_differ") in lab.findings(sample)) == warns


def test_a_density_hydrometer_takes_its_calibration_from_the_register(lab, web):
    register_container(actor=lab.technician, number="H1", kind="hydrometer", meniscus=amount("0.5"))
    container = Container.objects.get()
    sizes = {"bulb_volume": 60, "bulb_length": 160, "neck_to_0": 130, "neck_to_30": 10}
    web.post(f"/containers/{container.pk}/calibrate/", sizes | {"scale_length": 300})
    container.refresh_from_db()
    # Each mark's distance, and (160 − 60 × 300 / 900) / 2.
    assert container.other_figures == "200.0 mm, 80.0 mm, 0.5"

    reading = {"time": 4, "reading": "19.5", "temperature": 20, "blank": "0.5"}
    reading |= {"soil": 40, "instrument_number": "H1", "share": 100}
    test = lab.test(lab.sample(gs="2.65"), "hydrometer", reading, instrument="density")
    # H = 200 − 4 × 20 = 120 mm, and water at 20 °C has 1.002 mPa·s.
    size = 0.005531 * (1.002 * 120 / (1.65 * 4)) ** 0.5
    assert points(test) == [[pytest.approx(size, rel=1e-3)], [pytest.approx(2.65 * 19 / 66)]]
    assert result(test).reference == "ISO 17892-4:2016"


def test_a_hint_is_shown_at_the_bench_and_is_no_part_of_the_label(lab, web):
    test = lab.test(lab.sample(), "hydrometer", separated="0.425")
    page = web.get(test.get_absolute_url())
    assert "Only needed if the sample has no sieving test." in page_text(page)
    assert 'aria-label="Passing 0.425 mm"' in page.content.decode()


def test_readings_in_grams_a_litre_do_not_become_densities(lab):
    test = lab.test(lab.sample(gs="2.65"), "hydrometer", {"reading": 30})
    with pytest.raises(Refusal, match="no place for the readings saved under “Reading"):
        describe_test(actor=lab.technician, test=test, options={"instrument": "151H"})


def test_pip_1_sampling_by_sampling_and_in_ags4(lab):
    rows = [PIP_1[0] | {"share": 100}, *PIP_1[1:]]
    test = lab.test(lab.sample(), "pipette", *rows, specimen="parallel", sizes="stated")
    assert points(test)[1] == pytest.approx([0.27071, 0.54837, 0.66406, 0.87692], abs=5e-6)
    assert not result(test).assumed
    curve = ags_rows(sent(lab, test.sample), "GRAT")
    assert [(row["GRAT_PERP"], row["GRAT_TYPE"]) for row in curve[1:3]] == [
        ("88", "PP"),
        ("66", "PP"),
    ]


def test_the_pipettes_size_is_the_standards_at_its_own_time(lab):
    # BS 1377 samples 0.02 mm at 100 mm after 4 min 5 s, for 2.65 Mg/m³ at 25 °C.
    row = {"soil": 10, "suspension": 500, "pipette_volume": 10, "depth": 100, "temperature": 25}
    row |= {
        "blank_bottle": 0,
        "blank_dry": "0.02",
        "time": "245 s",
        "bottle_mass": 0,
        "residue": "0.12",
    }
    sizes, finer = points(lab.test(lab.sample(gs="2.65"), "pipette", row))
    assert (sizes, finer) == ([pytest.approx(0.02, rel=0.01)], [0.5])


def test_activity_is_of_the_clay_in_the_soil_under_0_425_mm(lab):
    rows = [PIP_1[0] | {"share": 50}, *PIP_1[1:]]
    options = {"specimen": "parallel", "sizes": "stated", "separated": "0.425"}
    sample = lab.test(lab.sample(), "pipette", *rows, **options).sample
    lab.test(
        sample,
        "liquid_limit",
        {"blows": 25, "tare": 0, "wet": 160, "dry": 100},
        procedure="one_point",
    )
    lab.test(sample, "plastic_limit", {"tare": 0, "wet": 120, "dry": 100})
    assert exported_samples("P1")[0]["other_values"]["activity"] == pytest.approx(
        40 / 54.837, rel=1e-4
    )


def test_the_one_point_cone_waits_for_a_manager_and_keeps_its_factor(lab, client):
    options = {"procedure": "cone_one_point", "preparation": "washed"}
    test = lab.test(lab.sample(), "liquid_limit", CONE | {"passing_425": 82}, **options)
    assert not result(test).values
    with pytest.raises(Refusal, match="a manager to confirm"):
        lab.submit(test.sample)

    client.force_login(lab.manager)
    address = "/laboratory/cone-factors/"
    form = opened_form(client, address)
    assert "cannot be more" in page_text(client.post(address, form | {"18-1": "1.093"}))
    assert client.post(address, form).status_code == 302
    assert float(result(test).values["LL"].value) == pytest.approx(0.4 * 1.039)
    (row,) = ags_rows(sent(lab, test.sample), "LLPL")
    assert [row[f"LLPL_{each}"] for each in ("LL", "425", "TYPE", "POIN", "1PRE", "1PCF")] == [
        *("42", "82", "FALL CONE", "ONE", "18.0", "1.039")
    ]
    assert "One-point factor: 1.039" in pdf_text(test.certificates.get().file.pdf)
    confirm_cone_factors(actor=lab.manager, table=SUGGESTED_CONE_FACTORS.replace("1.039", "1.030"))
    assert float(result(test).values["LL"].value) == pytest.approx(0.4 * 1.039)


def test_the_one_point_cone_has_no_factor_beyond_its_table(lab):
    confirm_cone_factors(actor=lab.manager, table=SUGGESTED_CONE_FACTORS)
    with pytest.raises(Refusal, match="no factor outside that range"):
        lab.test(
            lab.sample(), "liquid_limit", CONE | {"penetration": 26}, procedure="cone_one_point"
        )


def test_the_gas_jar_has_no_term_for_temperature(lab):
    update_project(actor=lab.engineer, project=lab.project, standard="ASTM")
    jar = {"empty": 900, "with_soil": 1300, "with_water": 2100, "with_soil_and_water": 2350}
    test = lab.test(lab.sample(), "particle_density", jar, filling="gas_jar")
    assert lab.values(test.sample)["Gs"] == 400 / 150
    (row,) = ags_rows(sent(lab, test.sample), "LPDN")
    assert (row["LPDN_PDEN"], row["LPDN_TYPE"], row["LPDN_METH"]) == (
        "2.67",
        "GAS JAR",
        "BS 1377-2:1990",
    )


def test_loi_1_with_its_temperatures_and_through_ags4(lab):
    test = lab.test(lab.sample(), "loss_on_ignition", *LOI_1, furnace="550")
    losses = [
        float(each.outcome.values["loss_on_ignition"].value) for each in result(test).determinations
    ]
    assert losses == pytest.approx([0.57863, 0.64438], abs=5e-6)
    with pytest.raises(Refusal, match="the oven's temperature"):
        lab.submit(test.sample)
    use_equipment(
        actor=lab.technician, test=test, balance=None, oven=None, oven_temperature=amount("50 °C")
    )
    assert [each.code for each in result(test).findings] == ["repeats_differ"]
    content = sent(lab, test.sample)
    printed = pdf_text(test.certificates.get().file.pdf)
    assert "Ignited at 550 °C" in printed
    assert "Dried at: 50 °C" in printed
    import_file(content)
    assert exported_samples()[0]["other_values"] == {"loss_on_ignition": 0.612}
    assert ags_rows(export("ags")[0], "GCHM") == ags_rows(content, "GCHM")


def test_a_laboratory_cites_its_own_edition_and_approved_tests_keep_theirs(lab, client):
    update_project(actor=lab.engineer, project=lab.project, standard="IS")
    threads = {"tare": 0, "wet": 12, "dry": 10}
    before = lab.test(lab.sample(), "plastic_limit", threads)
    lab.certify(before.sample)
    client.force_login(lab.manager)
    address = "/laboratory/references/?standards=IS"
    own = "IS 2720 (Part 5): 1985, clause 7"
    assert (
        client.post(address, opened_form(client, address) | {"plastic_limit/IS": own}).status_code
        == 302
    )
    after = lab.test(lab.sample(), "plastic_limit", threads)
    assert own in pdf_text(lab.certify(after.sample)[0].file.pdf)
    assert result(before).reference == "IS 2720-5"


def test_a_file_that_an_earlier_version_stored_is_not_revised_by_itself(lab):
    confirm_cone_factors(actor=lab.manager, table=SUGGESTED_CONE_FACTORS)
    content = sent(
        lab, lab.test(lab.sample(), "liquid_limit", CONE, procedure="cone_one_point").sample
    )
    import_file(content)
    theirs = Test.objects.get(status="reported")
    del theirs.source["row"]["LLPL_TYPE"]
    theirs.save()
    assert "Revised" not in import_file(content)
    assert Test.objects.get(status="reported").source["row"]["LLPL_TYPE"] == "FALL CONE"
