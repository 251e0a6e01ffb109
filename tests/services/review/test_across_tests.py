"""Certificates and summaries where one test of a sample bears on another."""

from dataclasses import replace

import pytest

from labtests.methods import METHODS
from labtests.methods.framework.oven_drying import TIN_CELLS
from labtests.models import Summary
from labtests.services import derive_phase_properties
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.bench.scheduling import describe_test
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.review.submission import reopen_test, submit_test
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.projects import update_project
from labtests.services.site.samples import update_sample
from tests.exchange.files import ags_rows, export
from tests.laboratory import CYLINDER, TIN, amount, page_text, pdf_text, tins

SETTLING = tins(time=[1, 30, 1440], reading=[45, 30, 15], temperature=[20] * 3, blank=[5] * 3)


def hydrometer(lab, sample, specimen="dry", **tin):
    first = SETTLING[0] | {"soil": 50, "share": 100} | tin
    return lab.test(sample, "hydrometer", first, *SETTLING[1:], specimen=specimen)


def pycnometer(lab, sample, full="161.0"):
    masses = {"empty": 50, "with_soil": 68, "with_water": 150, "with_soil_and_water": full}
    return lab.test(sample, "particle_density", masses | {"temperature": 20})


def reopen(lab, test, reason="Checked"):
    reopen_test(actor=lab.engineer, test=test, reason=reason)


def summary(sample):
    return Summary.objects.get(sample=sample).data


def test_a_test_that_needs_one_still_at_the_bench_cannot_be_approved(lab):
    pycnometer(lab, sample := lab.sample())
    submit_test(actor=lab.technician, test=hydrometer(lab, sample))
    assert not lab.review(sample).is_routine
    with pytest.raises(Refusal, match="Hydrometer: Measure or assume a Gs"):
        lab.approve(sample)


def test_sedimentation_is_marked_as_its_gs_is(lab):
    hydrometer(lab, sample := lab.sample(gs="2.65"))
    lab.certify(sample)
    assert ("clay" in summary(sample)["assumed"], summary(sample)["unapproved"]) == (True, "")
    pycnometer(lab, sample)  # which counts only once it is approved
    assert ("clay" in summary(sample)["assumed"], summary(sample)["unapproved"]) == (True, "")
    assert len(lab.certify(sample)) == 2
    assert (summary(sample)["assumed"], summary(sample)["unapproved"]) == ("", "")


def test_excluding_the_first_reading_does_not_hide_a_fault_of_the_specimen(lab, web):
    test = hydrometer(lab, sample := lab.sample(gs="2.65"), "moist", tare="20.00", wet="50.00")
    lab.enter(test, {"dry": "55.00"})
    exclude_determination(actor=lab.technician, test=test, number=1, reason="Foam")
    assert ("error", "dry_above_wet") in lab.findings(sample)
    assert web.get(test.get_absolute_url()).status_code == 200


def test_two_warnings_of_one_kind_each_need_an_answer(lab, web):
    lab.test(sample := lab.sample(), "density", CYLINDER, CYLINDER | {"mass": "150"})
    warnings = lab.review(lab.submit(sample)).warnings
    assert [each.code for each in warnings] == ["repeats_differ"] * 2
    assert all(each.message in page_text(web.get(f"/review/{sample.pk}/")) for each in warnings)
    with pytest.raises(Refusal, match="needs an answer"):
        lab.approve(sample, **{warnings[0].key: "Layered"})


def test_a_later_certificate_prints_the_answer_that_was_given_to_those_figures(lab):
    def approve_with(answer):
        (warning,) = lab.review(lab.submit(sample)).warnings
        lab.approve(sample, **{warning.key: answer})

    sample = lab.cylinder(gs="2.40")
    approve_with("Gs is assumed")
    pycnometer(lab, sample, "160.8")
    approve_with("Gs was measured")
    update_sample(actor=lab.engineer, sample=sample, description="Clay", reason="Left out")
    (remark,) = lab.reissue(sample)[-1].file.data["remarks"]
    assert remark.endswith("Answer from engineer: Gs was measured")
    lab.test(sample, "water_content", TIN)
    assert lab.certify(sample)[0].file.data["remarks"] == []  # it gives none of those figures


def test_a_certificate_gives_the_deviations_of_a_test_that_it_draws_on(lab):
    test = lab.test(sample := lab.sample(), "water_content", TIN)
    describe_test(actor=lab.technician, test=test, options={}, deviations="Microwave dried")
    lab.certify(sample)
    lab.test(sample, "density", {"diameter": 38, "length": 76, "mass": 160}, water="natural")
    assert "Microwave dried" in pdf_text(lab.certify(sample)[0].file.pdf)


@pytest.mark.parametrize(
    ("method", "readings"), [("density", CYLINDER), ("water_content", TIN | {"wet": "122.00"})]
)
def test_every_new_issue_that_prints_a_changed_water_content_lists_it(lab, method, readings):
    test = lab.test(sample := lab.sample(gs="2.73"), "water_content", TIN)
    if method == "density":
        lab.certify(sample)
    lab.test(sample, method, readings)
    lab.certify(sample)
    reopen(lab, test)
    lab.enter(test, {"wet": "130.00"}, reason="Misread")  # 30 g of water on 80 g
    for certificate in lab.certify(sample):
        changes = certificate.file.data["amendment"]["changes"]
        assert ("25.0 %", "37.5 %") in [tuple(change[1:]) for change in changes]


def test_new_issues_cite_each_other_and_not_those_that_they_replace(lab):
    lab.certify(sample := lab.cylinder())
    pycnometer(lab, sample, "161.4")
    lab.certify(sample)
    reopen(lab, sample.tests.get(method="density"))
    assert {each.number: each.file.data["also_uses"] for each in lab.certify(sample)} == {
        "C-00004": ["particle density (certificate C-00005)"],
        "C-00005": ["density (certificate C-00004)"],
    }


def test_a_withdrawn_certificate_is_shown_so_and_named_by_its_next_issue(lab):
    (old,) = lab.certify(sample := lab.cylinder())
    withdraw_certificate(actor=lab.engineer, certificate=old, reason="Wrong sample")
    assert summary(sample)["tests"] == ["withdrawn"]
    reopen(lab, sample.tests.get())
    (new,) = lab.certify(sample)
    old.refresh_from_db()
    assert (new.issue, new.replaces, old.status) == (2, old, "withdrawn")
    assert summary(sample)["tests"] == ["approved"]


def test_a_reason_for_reopening_that_no_font_prints_does_not_block_approval(lab):
    lab.certify(sample := lab.cylinder())
    reopen(lab, sample.tests.get(), "\uf0b7 Wrong tare")
    assert "? Wrong tare" in pdf_text(lab.certify(sample)[0].file.pdf)


def test_a_sample_marked_as_peat_between_two_approvals_is_classed_as_peat(lab):
    sieves = {"tare": 0, "dry": 100, "on_2000": 0, "on_63": 10, "pan": 90}
    lab.test(sample := lab.sample(), "sieving", sieves, procedure="dry")
    lab.certify(sample)
    update_sample(actor=lab.engineer, sample=sample, organic="peat", reason="Fibrous")
    assert ("note", "mark_changed") in lab.findings(sample)
    lab.test(sample, "plastic_limit", {"tare": "20.00", "wet": "32.00", "dry": "30.00"})
    lab.certify(sample)
    assert derive_phase_properties(sample).soil.classes["uscs"].symbol.upper() == "PT"


def test_a_tin_that_is_still_drying_keeps_its_weighing_from_a_test_that_only_names_it(lab):
    drying = lab.sample()
    lab.test(drying, "water_content", TIN | {"tin": "7", "dry": ["101.00", "100.00"]})
    lab.test(lab.sample("2 m"), "water_content", {"tin": "7"})
    assert record_dry_weighing(actor=lab.technician, tin="7", mass="99.99")[1].sample == drying


def test_rewording_detaches_no_answer_and_is_no_change(lab, monkeypatch):
    tins = lab.test(sample := lab.sample(gs="2.73"), "water_content", TIN, TIN | {"wet": "140"})
    density = lab.test(sample, "density", CYLINDER)
    lab.certify(sample)
    monkeypatch.setattr(METHODS[tins.method], "title", "Moisture")
    monkeypatch.setattr(METHODS[tins.method], "noun", "Can")
    reworded = tuple(replace(cell, label=cell.label.upper()) for cell in TIN_CELLS)
    monkeypatch.setattr("labtests.methods.phases.water_content.TIN_CELLS", reworded)
    reopen(lab, density)
    data = lab.certify(sample)[0].file.data
    assert data["amendment"]["changes"] == []
    assert data["remarks"][0].startswith("Moisture: The water contents differ")
    assert data["remarks"][0].endswith("Answer from engineer: Accepted")


def test_an_answer_outlives_a_change_of_units(lab):
    lab.test(sample := lab.sample(), "density", CYLINDER | {"mass": "400", "dry": "390"})
    lab.certify(sample)
    update_project(actor=lab.engineer, project=lab.project, units="us")
    update_sample(actor=lab.engineer, sample=sample, description="Clay", reason="Left out")
    remarks = lab.reissue(sample)[-1].file.data["remarks"]
    assert any(
        "lb/ft³ is not believable for a soil. Answer from engineer: Accepted" in r for r in remarks
    )


@pytest.mark.parametrize(("wet", "warns"), [("120.50", False), ("160.00", True)])
def test_a_second_test_that_would_overrule_a_certified_one_needs_an_answer(lab, wet, warns):
    sample = lab.sample()
    lab.test(sample, "water_content", TIN)
    lab.certify(sample)
    lab.test(sample, "water_content", TIN | {"wet": wet})
    review = lab.review(lab.submit(sample))
    assert [each.code for each in review.warnings] == ["tests_disagree"] * warns
    for certificate in lab.certify(sample) if warns else ():
        (remark,) = certificate.file.data["remarks"]
        assert "75.0 % and 25.0 %. The result of 75.0 % is the one reported." in remark
        assert remark.endswith("Answer from engineer: Accepted")


def test_changing_the_uncertainties_or_the_soils_class_is_work_on_it(lab):
    first, second = lab.submit(lab.cylinder()), lab.submit(lab.cylinder(organic="peat"))
    update_laboratory(actor=lab.manager, length_uncertainty=amount("0.001 mm"))
    update_sample(actor=lab.engineer, sample=second, organic="")
    assert lab.review(first, lab.manager).own_work
    assert not lab.review(first, lab.engineer).own_work
    assert lab.review(second, lab.engineer).own_work


def test_results_that_are_still_withdrawn_are_not_printed_as_changes(lab, web):
    sample = lab.cylinder()
    water = lab.test(sample, "water_content", TIN)
    (first,) = lab.certify(sample)
    withdraw_certificate(actor=lab.engineer, certificate=first, reason="Mixed up")
    page = page_text(web.get(sample.get_absolute_url()))
    assert "was withdrawn: Mixed up. Withdrawn results are left out" in page
    assert "To do" not in page
    reopen_test(actor=lab.engineer, test=water, reason="This one was right")
    (second,) = lab.certify(sample)
    printed = pdf_text(second.file.pdf)
    assert "The other results on that certificate Withdrawn" in printed
    assert "Bulk density" not in printed


def test_a_test_that_is_passed_over_is_not_delivered_while_its_rival_is_held_back(lab):
    def delivered():
        return [row["LDEN_BDEN"] for row in ags_rows(export("ags", project="P1")[0], "LDEN")]

    lab.certify(sample := lab.cylinder())
    lab.test(sample, "density", CYLINDER | {"mass": "166"})
    lab.certify(sample)
    solids = pycnometer(lab, sample)
    lab.certify(sample)
    assert delivered() == ["1.93"]
    reopen(lab, solids)
    assert delivered() == []
