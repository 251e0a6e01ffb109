import pytest

from labtests.exchange.report_files import report_file
from labtests.models import Certificate, Sample
from labtests.selectors.certificates import awaiting_reissue, falling_with, resting_on
from labtests.selectors.result_rows import result_rows
from labtests.selectors.standing import certificate_standing, certificates
from labtests.services import derive_phase_properties
from labtests.services.bench.reference_tests import set_reference
from labtests.services.bench.scheduling import void_test
from labtests.services.guards import Refusal
from labtests.services.review.submission import reopen_test
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.boreholes import create_borehole
from labtests.services.site.projects import create_project, set_specification
from tests.exchange.files import ags_errors, ags_rows, export, exported_samples, import_file
from tests.laboratory import CYLINDER, amount, page_text, pdf_text
from tests.validation.examples import CUTTER_1, OVERSIZE_1, SAND_3

# ρd = 2.061 / 1.125 = 1.832, which is 95.9 % of 1.91. At Gs 2.7 it has 9.2 % of air.
GAUGE = {"gauge": "2.061", "w": "12.5"}
CURVE = [{name: row[name] for name in row if "oversize" not in name} for row in OVERSIZE_1]


def gauged(lab, reference=None, sample=None, **cells):
    sample = sample or lab.sample("0.30 m", gs="2.7")
    test = lab.test(sample, "field_density", GAUGE | cells, procedure="gauge")
    if reference:
        set_reference(actor=lab.technician, test=test, reference_id=reference.pk)
    return test


def curve(lab, sample=None):
    return lab.test(sample or lab.sample(), "compaction", *CURVE, tins="none")


def specify(lab, reason="", **limits):
    limits = {name: amount(f"{percent} %") for name, percent in limits.items()}
    set_specification(actor=lab.engineer, project=lab.project, reason=reason, **limits)


def row(test):
    """As stored, which is what reports show."""
    return result_rows(Sample.objects.filter(pk=test.sample_id))[0]


def standing(certificate):
    return certificate_standing(certificates().get(pk=certificate.pk))


@pytest.fixture
def certified(lab):
    """A field density, and the compaction test that it rests on, each with its certificate."""
    reference = curve(lab)
    (of_curve,) = lab.certify(reference.sample)
    test = gauged(lab, reference)
    return reference, of_curve, test, lab.certify(test.sample)[0]


def test_cutter_1_tin_by_tin(lab):
    test = lab.test(lab.sample(), "field_density", *CUTTER_1, procedure="cutter")
    found = derive_phase_properties(test.sample).of_test(test.pk).determinations
    densities = [float(each.outcome.values["rho_d"].value) for each in found]
    assert densities == pytest.approx([1.4725, 1.3822, 1.4026], abs=5e-5)


def test_sand_poured_into_its_can_in_three_runs(lab):
    # The cone holds 400 g, and the 1,000 cm³ can 1,500 g, so 1,800 g fill a hole of 1,200 cm³.
    cells = {"cone_before": 6000, "cone_after": 5600, "can_volume": 1000, "can_before": 6000}
    cells |= {"can_after": [4090, 4100, 4110], "before": 6000, "after": 3800, "empty": 100}
    cells |= {"full": 2500, "tare": 0, "wet": 125, "dry": 100}
    sample = lab.test(lab.sample(gs="2.7"), "field_density", cells, procedure="sand_poured").sample
    values = lab.values(sample)
    assert [values[name] for name in ("V", "rho", "rho_d", "e")] == [0.0012, 2, 1.6, 0.6875]
    assert ("warning", "runs_differ") in lab.findings(sample)


def test_a_gauge_that_gives_the_water_by_volume(lab):
    test = gauged(lab, gauge=["2.0", "2.2"], w="", water="0.35")
    assert [lab.values(test.sample)[name] for name in ("rho_d", "w")] == [1.75, 0.2]


@pytest.mark.parametrize(
    ("limits", "verdict"),
    [
        ({"least_compaction": 95.9}, "Pass"),
        ({"least_compaction": 96}, "Fail"),
        ({"driest": -1.2, "wettest": 2}, "Pass"),
        ({"driest": -1.1}, "Fail"),
        ({"most_air_voids": 9.2}, "Pass"),
        ({"most_air_voids": 9.1}, "Fail"),
    ],
)
def test_it_passes_or_fails_against_a_stated_maximum(lab, limits, verdict):
    test = gauged(lab, stated_max="1.91", stated_optimum="13.7")
    specify(lab, **limits)
    assert row(test).words["verdict"] == verdict
    assert ("verdict" in row(test).assumed) == ("most_air_voids" in limits)


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        (
            {"least_compaction": 96, "most_air_voids": 9},
            "relative compaction is 95.9 %, and at least 96 % is required; "
            "air voids are 9.2 %, and at most 9 % is allowed",
        ),
        (
            {"driest": 0, "wettest": 2},
            "water content is 1.2 % below the optimum (the driest allowed is the optimum)",
        ),
        (
            {"least_compaction": 95, "driest": -4, "wettest": -2},
            "water content is 1.2 % below the optimum "
            "(the wettest allowed is 2 % below the optimum)",
        ),
    ],
)
def test_a_failure_gives_each_figure_and_its_limit(lab, limits, reason):
    specify(lab, **limits)
    test = gauged(lab, stated_max="1.91", stated_optimum="13.7")
    last = derive_phase_properties(test.sample).of_test(test.pk).whole.details[-1]
    assert (last.label, last.text) == ("Fails", reason)


def test_an_exported_table_keeps_the_headings_that_programs_read(lab, web):
    gauged(lab, stated_max="1.91", stated_optimum="13.7")
    page = web.get(lab.project.get_absolute_url())
    assert "Difference from optimum water content" in page_text(page)
    sent = report_file(page.context["report"], "field-densities", "csv").decode()
    assert "Optimum used (%),Relative compaction (%),w less the optimum (%)" in sent
    assert "Difference from" not in sent


def test_one_that_cannot_be_judged_says_what_it_lacks(lab):
    specify(lab, least_compaction=95, wettest=2)
    test = gauged(lab, stated_max="1.91")
    assert row(test).words["verdict"] == "Not judged"
    assert "without an optimum" in lab.findings(test.sample)["warning", "not_judged"]


def test_a_density_that_cannot_be_does_not_pass(lab):
    specify(lab, least_compaction=95, most_air_voids=5)
    test = gauged(lab, gauge="2.5", w="13", stated_max="1.89")  # −10.7 % of air
    assert row(test).words["verdict"] == "Not judged"
    assert ("warning", "cannot_pass") in lab.findings(test.sample)


@pytest.mark.parametrize(("water", "warns"), [("0.229", False), ("0.48", True)])
def test_a_gauges_two_water_readings_are_compared(lab, water, warns):
    findings = lab.findings(gauged(lab, water=water).sample)  # 2.061 − 1.832 = 0.229
    assert (("warning", "waters_differ") in findings) == warns


def test_its_certificate_says_where_it_was_made_and_cites_its_reference(lab, web):
    lab.certify((reference := curve(lab)).sample)
    printed = pdf_text(lab.certify(gauged(lab, reference).sample)[0].file.pdf)
    assert "compaction of sample 26-0001 (certificate C-00001)" in printed
    assert "Tested in the field" in printed
    assert "as received" not in printed
    reopen_test(actor=lab.engineer, test=reference, reason="Checked")
    review = web.get(f"/review/{lab.submit(reference.sample).pk}/")
    assert "will await reissue: C-00002" in page_text(review)


def test_it_is_approved_only_after_its_reference(lab):
    reference = curve(lab)
    test = gauged(lab, reference)
    assert "relative_compaction" not in row(test).values
    with pytest.raises(Refusal, match="An engineer must first approve the compaction test"):
        lab.certify(test.sample)
    lab.certify(reference.sample)
    assert row(test).values["relative_compaction"] == pytest.approx(1.832 / 1.91)
    text = pdf_text(lab.certify(test.sample)[0].file.pdf)
    assert "95.9" in text
    assert f"compaction test of {reference.sample}, 2.5 kg rammer" in text


def test_a_sample_with_its_own_curve_is_approved_in_one_go(lab):
    reference = curve(lab)
    gauged(lab, reference, reference.sample)
    (certificate,) = lab.certify(reference.sample)
    assert "95.9" in pdf_text(certificate.file.pdf)
    assert standing(certificate) == "good"


def test_a_reference_is_of_the_same_project_and_is_the_only_maximum(lab):
    other = create_project(actor=lab.engineer, code="P2", name="Another")
    elsewhere = lab.sample(borehole=create_borehole(actor=lab.engineer, project=other, name="A"))
    with pytest.raises(Refusal, match="cannot be a reference"):
        gauged(lab, curve(lab, elsewhere))
    test = gauged(lab, curve(lab), stated_max="1.91")
    assert ("error", "two_references") in lab.findings(test.sample)
    scheduled = lab.test(lab.sample(), "compaction")
    gauged(lab, scheduled)
    with pytest.raises(Refusal, match="is the reference for tests on"):
        void_test(actor=lab.technician, test=scheduled, reason="Not needed")


def test_amending_the_reference_reaches_the_tests_that_rest_on_it(lab, certified):
    reference, _, test, certificate = certified
    assert certificate in resting_on(reference)
    reopen_test(actor=lab.engineer, test=reference, reason="A wrong volume")
    assert (standing(certificate), row(test).tests) == ("amending", ["amending"])
    assert not ags_rows(export("ags", project="P1")[0], "IDEN")
    lab.enter(reference, {"volume": 980}, reason="Typing slip")
    lab.certify(reference.sample)
    assert list(awaiting_reissue()) == [test.sample]
    assert row(test).values["relative_compaction"] == pytest.approx(0.98 * 1.832 / 1.91)
    (new,) = lab.reissue(test.sample)
    assert ["Relative compaction", "95.9 %", "94.0 %"] in map(
        list, new.file.data["amendment"]["changes"]
    )


def test_a_reference_that_is_approved_again_unchanged_leaves_them_current(lab, certified):
    reference, _, _, certificate = certified
    reopen_test(actor=lab.engineer, test=reference, reason="To look again")
    lab.certify(reference.sample)
    assert standing(certificate) == "good"


def test_withdrawing_the_reference_withdraws_them_and_stops_those_at_the_bench(lab, certified):
    reference, of_curve, test, certificate = certified
    at_the_bench = gauged(lab, reference)
    assert falling_with(of_curve) == [certificate]
    withdraw_certificate(actor=lab.engineer, certificate=of_curve, reason="Samples mixed up")
    assert Certificate.objects.get(pk=certificate.pk).status == "withdrawn"
    assert not row(test).values
    assert "relative_compaction" not in row(at_the_bench).values
    with pytest.raises(Refusal, match="Choose another test to compare with"):
        lab.certify(at_the_bench.sample)


def test_a_new_specification_leaves_a_certified_verdict_to_be_reissued(lab):
    specify(lab, least_compaction=95)
    test = gauged(lab, stated_max="1.91")
    (certificate,) = lab.certify(test.sample)
    with pytest.raises(Refusal, match="reason"):
        specify(lab, least_compaction=98)
    specify(lab, "The client's revision B", least_compaction=98)
    assert (standing(certificate), row(test).words["verdict"]) == ("reissue", "Fail")


def test_the_project_shows_them_on_the_curve_and_in_one_table(lab, certified, web):
    specify(lab, least_compaction=95)
    gauged(lab, certified[0], gauge="1.9")
    gauged(lab, stated_max="1.8")
    response = web.get(lab.project.get_absolute_url())
    assert [line[-1].text for line in response.context["field_densities"].rows] == [
        "Pass",
        "Fail",
        "Pass",
    ]
    assert {"compaction-1", "compaction-2"} <= response.context["report"].charts.keys()
    assert "no allowance is made for uncertainty" in page_text(response)


def test_a_field_and_a_laboratory_density_are_two_results(lab):
    test = gauged(lab)
    lab.test(test.sample, "density", CYLINDER)
    assert sorted(round(each.values["rho"], 3) for each in result_rows(Sample.objects.all())) == [
        1.949,
        2.061,
    ]


def test_it_goes_out_under_its_location_and_comes_back(lab):
    lab.test(sample := lab.sample(ref="F1"), "field_density", SAND_3, procedure="sand_weighed")
    lab.certify(sample)
    sent, remarks = export("ags", project="P1")
    assert not ags_errors(sent)
    assert "left out" not in remarks
    (line,) = ags_rows(sent, "IDEN")
    warning, _, figures = line["IDEN_REM"].rpartition(" Answer from engineer: Accepted; ")
    assert warning.startswith("Field density")
    assert figures == "Dry density 1.32 Mg/m3, relative compaction 88.7 %"
    cells = [line[f"IDEN_{each}"] for each in ("DPTH", "TESN", "TYPE", "IDEN", "MC")]
    assert cells == ["1.50", "F1", "SAND", "1.59", "20.2"]
    import_file(sent)
    (back,) = exported_samples()
    assert back["values"]["rho"] == 1.59
    assert "adds nothing" in import_file(sent)
    again, _ = export("ags")
    assert (ags_rows(again, "IDEN"), ags_errors(again)) == ([line], {})
