"""The review page shows the certificates that it will issue, and asks for every answer."""

from datetime import date, timedelta

from django.utils import timezone

from labtests.exchange.ags.exporting import project_ags
from labtests.models import Certificate, Role
from labtests.services.bench.scheduling import describe_test
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.review.submission import reopen_test
from labtests.services.site.samples import update_sample
from tests.exchange.files import ags_rows
from tests.laboratory import CYLINDER, PYCNOMETER, TIN, opened_form, page_text, pdf_text
from tests.methods.compaction.test_laboratory_compaction import compacted

# 23 g of soil displace 10 g of water, so Gs is 2.30.
LIGHT_SOLIDS = PYCNOMETER | {"with_soil": 73, "with_soil_and_water": 163}


def approve(web, address, answer=""):
    form = opened_form(web, address)
    form.pop("return", None)
    return web.post(
        address, form | dict.fromkeys(web.get(address).context["approval"].fields, answer)
    )


def test_a_later_gs_that_puts_certified_points_beyond_zero_air_voids_needs_answers(lab, web):
    (first,) = lab.certify(sample := compacted(lab).sample)
    lab.test(sample, "particle_density", LIGHT_SOLIDS)
    address = f"/review/{lab.submit(sample).pk}/"
    shown = page_text(web.get(address))
    # With Gs 2.30, the air voids 1 − ρd (1 / Gs + w) are negative at the four wettest points.
    beyond = [each.number for each in lab.review(sample).warnings if each.code == "beyond_zero_air"]
    assert sorted(beyond) == [3, 4, 5, 6]
    assert shown.index("New certificate") < shown.index(f"New issue of certificate {first}")
    assert "Every warning needs an answer" in page_text(approve(web, address))

    approve(web, address, "The pycnometer leaked")
    printed = pdf_text(Certificate.objects.get(replaces=first).file.pdf)
    assert "Gs for the air voids: 2.30, measured" in printed
    assert "31.0, 17.7, 8.3, 3.4, 3.0, 3.5 % 21." in printed  # the air voids, among the changes
    (row,) = ags_rows(project_ags(lab.project)[0], "CMPG")
    assert "The pycnometer leaked" in row["CMPG_REM"]
    assert "which is impossible. Answer from engineer: The pycnometer leaked" in printed


def test_a_second_engineer_sees_the_remarks_of_a_test_that_the_first_approved(lab, client):
    water = lab.test(sample := lab.sample(), "water_content", TIN, TIN | {"wet": "140"})
    describe_test(actor=lab.technician, test=water, options={}, deviations="Microwave dried")
    lab.certify(sample)
    lab.test(sample, "density", {"diameter": 38, "length": 76, "mass": 160}, water="natural")
    client.force_login(second := lab.user(Role.ENGINEER, "second"))
    shown = page_text(client.get(f"/review/{lab.submit(sample).pk}/"))
    (certificate,) = lab.approve(sample, by=second)
    deviation, _, warning = certificate.file.data["remarks"]
    assert "Microwave dried" in deviation
    assert warning.endswith("Answer from engineer: Accepted")
    assert deviation in shown
    assert warning in shown


def test_the_page_leads_with_the_water_content_that_is_being_approved(lab, web):
    lab.certify(sample := lab.cylinder())
    lab.test(sample, "water_content", TIN)
    shown = page_text(web.get(f"/review/{lab.submit(sample).pk}/")).partition("This sample and")[0]
    assert "Natural water content wn 25.0 ± 0.1 %" in shown
    assert "28.7" not in shown


def test_a_reissue_keeps_the_approver_and_names_the_reissuer(lab, web):
    lab.certify(sample := lab.cylinder())
    update_sample(actor=lab.engineer, sample=sample, ref="U1", reason="Left out")
    (again,) = lab.reissue(sample, by=lab.manager)
    assert "Approved by engineer Reissued by manager" in pdf_text(again.file.pdf)
    assert "by engineer, and reissued by manager" in page_text(web.get(again.get_absolute_url()))


def test_each_block_names_its_approver_if_they_differ(lab):
    water = lab.test(sample := lab.cylinder(), "water_content", TIN)
    lab.certify(sample)
    reopen_test(actor=lab.engineer, test=water, reason="Checked")
    (again,) = lab.certify(sample, by=lab.manager)
    lines = {each["title"]: each["provenance"][0] for each in again.file.data["blocks"]}
    assert lines["Water content"].endswith("Approved by manager.")
    assert lines["Density"].endswith("Approved by engineer.")


def test_a_return_after_a_colleagues_approval_says_so_and_keeps_the_comment(lab, web):
    test = lab.submit(sample := lab.cylinder()).tests.get()
    lab.approve(sample, by=lab.manager)
    late = {"return": "", "tests": test.pk, "reason": "Measure it again"}
    page = web.post(f"/review/{sample.pk}/", late)
    assert "Your return came too late" in page_text(page)
    assert "is now approved by manager. Your comment was: “Measure it again”" in page_text(page)
    link = f"/tests/{test.pk}/reopen/?reason=Measure%20it%20again"
    assert link in page.content.decode()
    assert opened_form(web, link)["reason"] == "Measure it again"


def test_ticked_samples_are_shown_as_certificates_before_they_are_approved(lab, web):
    samples = [lab.submit(lab.cylinder(top=f"{depth} m")) for depth in (1, 2)]
    seen = [f"{each} {lab.review(each).fingerprint}" for each in samples]
    shown = page_text(web.post("/review/together/", {"seen": seen, "look": ""}))
    assert shown.count("Void ratio e 0.803") == 2
    assert not Certificate.objects.exists()
    web.post("/review/together/", {"seen": seen})
    assert Certificate.objects.count() == 2


def test_a_receipt_after_the_test_is_queried_once_and_a_reissue_must_answer_it(lab, web):
    lab.test(sample := lab.cylinder(), "water_content", TIN)
    lab.certify(sample)
    tomorrow = timezone.localdate() + timedelta(days=1)
    update_sample(actor=lab.engineer, sample=sample, received_on=tomorrow, reason="Left out")
    assert "Answer its warnings to reissue it" in page_text(web.get("/reissue/"))
    address = f"/review/{sample.pk}/?reissue"
    assert len(web.get(address).context["approval"].fields) == 1
    approve(web, address, "It was tested on site")
    (remark,) = Certificate.objects.get(status="current").file.data["remarks"]
    assert "The sample is recorded as received on" in remark
    assert remark.endswith("It was tested on site")


def test_correcting_such_a_date_is_not_work_on_the_test(lab):
    sample = lab.submit(lab.cylinder(sampled_on=timezone.localdate() + timedelta(days=9)))
    assert [each.code for each in lab.review(sample).warnings] == ["date_after_testing"]
    update_sample(actor=lab.engineer, sample=sample, sampled_on=date(2020, 1, 1))
    assert lab.review(sample).is_routine


def test_an_answered_warning_looks_answered_and_no_unordered_test_is_asked_for(lab, web):
    lab.test(sample := lab.sample(), "water_content", TIN, TIN | {"wet": "140"})
    lab.certify(sample)
    page = web.get(sample.get_absolute_url())
    assert [each.level for each in page.context["report"].findings] == ["answered"]
    assert "Answer from engineer: Accepted" in page_text(page)
    assert "To do" not in page_text(page)
    project = web.get(lab.project.get_absolute_url())
    assert ("Certified, warning answered" in page_text(project), project.context["doubtful"]) == (
        True,
        0,
    )


def test_the_equipment_is_named_with_or_without_the_readings(lab):
    test = lab.test(sample := lab.sample(), "density", CYLINDER)
    sample.tests.filter(pk=test.pk).update(oven_temperature="105 °C")
    assert "Equipment: dried at 105 °C" in pdf_text(lab.certify(sample)[0].file.pdf)
    update_laboratory(actor=lab.manager, omits_readings=True)
    reopen_test(actor=lab.engineer, test=test, reason="Checked")
    assert "Equipment: dried at 105 °C" in pdf_text(lab.certify(sample)[0].file.pdf)
