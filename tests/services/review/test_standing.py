"""Withdrawal, amendment and reissue, as every page and file shows them."""

import io
from zipfile import ZipFile

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from labtests.models import Certificate, Sample
from labtests.reports.sample.certificate import render_certificate
from labtests.selectors.standing import certificate_standing, certificates
from labtests.services.bench.scheduling import void_test
from labtests.services.guards import Refusal
from labtests.services.review.reissuing import reissue_certificates
from labtests.services.review.submission import reopen_test, submit_test
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.boreholes import create_borehole, update_borehole
from labtests.services.site.projects import update_project
from labtests.services.site.samples import update_sample
from labtests.services.site.strata import set_strata
from tests.exchange.files import ags_rows, export, exported_samples, import_file
from tests.laboratory import CYLINDER, PYCNOMETER, TIN, amount, opened_form, page_text, pdf_text

BORROWING = {"procedure": "volume", "water": "natural"}


def standings():
    return {each.number: certificate_standing(each).words for each in certificates()}


def zipped(web, lab):
    response = web.get(f"/projects/{lab.project.pk}/certificates.zip")
    return [name.split()[0] for name in ZipFile(io.BytesIO(response.getvalue())).namelist()]


def headline(web, sample):
    report = web.get(sample.get_absolute_url()).context["report"]
    return {each.name: (each.number, each.standing) for each in report.headline if each.number}


def withdraw(lab, certificate):
    return withdraw_certificate(actor=lab.engineer, certificate=certificate, reason="Mixed up")


def reopen(lab, test):
    reopen_test(actor=lab.engineer, test=test, reason="Checked")


@pytest.fixture
def chain(lab):
    """Water content on C-00001, and a density that borrows it on C-00002."""
    water = lab.test(sample := lab.sample(), "water_content", TIN)
    (first,) = lab.certify(sample)
    lab.test(sample, "density", {"volume": 100, "mass": 200}, **BORROWING)
    return water, first, lab.certify(sample)[0]


def test_withdrawn_results_leave_every_report_and_stay_on_their_sample(lab, web):
    rows = {1: {"top": amount("0 m"), "base": amount("2 m")}}
    set_strata(actor=lab.engineer, borehole=lab.borehole, rows=rows)
    (certificate,) = lab.certify(sample := lab.cylinder())
    assert web.get(lab.borehole.get_absolute_url()).context["report"].overburden.stresses
    withdraw(lab, certificate)

    assert not web.get(lab.borehole.get_absolute_url()).context["report"].overburden.stresses
    project = web.get(lab.project.get_absolute_url())
    assert not project.context["statistics"].rows
    assert "depth" not in project.context["report"].charts
    assert "28.7" not in web.get(f"/projects/{lab.project.pk}/results.csv").content.decode()
    assert "28.7" not in pdf_text(web.get(f"/samples/{sample.pk}/draft.pdf").content)
    assert not {"w", "rho"} & exported_samples("P1")[0]["values"].keys()
    assert not ags_rows(export("ags", "--unapproved", project="P1")[0], "LDEN")
    page = web.get(sample.get_absolute_url())
    assert "w 28.7" in page_text(page)
    assert b"test-result struck" in page.content
    assert not headline(web, sample)

    lab.test(sample, "plastic_limit", TIN)
    assert "28.7" not in pdf_text(lab.certify(sample)[0].file.pdf)


def test_they_return_only_when_reopened_and_approved(lab):
    withdraw(lab, lab.certify(sample := lab.cylinder())[0])
    reopen(lab, test := sample.tests.get())
    assert "w" not in lab.values(sample)
    lab.enter(test, {"dry": "200"}, reason="Misread")
    with pytest.raises(Refusal, match="heavier than the wet"):
        submit_test(actor=lab.technician, test=test)
    lab.enter(test, {"dry": "140"}, reason="Misread")
    assert "w" not in lab.values(lab.submit(sample))
    lab.approve(sample)
    assert lab.values(sample)["w"] == 0.2


def test_a_withdrawn_test_is_voided_by_an_engineer_alone(lab):
    withdraw(lab, lab.certify(sample := lab.cylinder())[0])
    with pytest.raises(PermissionDenied):
        void_test(actor=lab.technician, test=sample.tests.get(), reason="Wrong bag")
    void_test(actor=lab.engineer, test=sample.tests.get(), reason="Wrong bag")
    assert sample.tests.get().status == "void"


def test_those_that_rest_on_it_are_shown_first_and_fall_with_it(lab, web, chain):
    water, first, second = chain
    alone = page_text(web.get(f"/certificates/{second.pk}/withdraw/"))
    assert "No other certificate depends on C-00002." in alone
    address = f"/certificates/{first.pk}/withdraw/"
    assert "and their results will be withdrawn too. C-00002" in page_text(web.get(address))
    seen = opened_form(web, address) | {"reason": "Mixed up"}
    lab.test(water.sample, "particle_density", PYCNOMETER)
    lab.certify(water.sample)
    assert "have just changed" in page_text(web.post(address, seen))
    web.post(address, opened_form(web, address) | {"reason": "Mixed up"})
    assert set(standings().values()) == {"withdrawn"}
    assert {test.status for test in water.sample.tests.all()} == {"withdrawn"}
    with pytest.raises(Refusal, match="withdrawn already"):
        withdraw(lab, first)


def test_an_earlier_certificate_that_does_not_rest_on_it_stands(lab, chain):
    water, _, second = chain
    withdraw(lab, second)
    assert standings() == {"C-00001": "current", "C-00002": "withdrawn"}
    assert lab.values(water.sample) == {"w": 0.25}


def test_a_reopening_leaves_them_all_being_amended(lab, web, client, chain):
    water, _, second = chain
    sample = Sample.objects.get()
    assert f"C-00001 {sample}: Water content C-00002 {sample}: Density" in page_text(
        web.get(f"/tests/{water.pk}/reopen/")
    )
    reopen(lab, water)
    assert set(standings().values()) == {"being amended"}
    assert headline(web, water.sample)["rho"] == ("2.000", "amending")
    assert zipped(web, lab) == ["Not"]
    sent, remarks = export("ags", project="P1")
    assert not ags_rows(sent, "LDEN")
    assert "being amended are left out" in remarks
    client.logout()
    assert "C-00002 is being amended" in page_text(client.get(f"/verify/{second.token}/"))


def test_one_whose_tests_are_open_does_not_stay_current_beside_other_figures(lab, chain):
    water, _, second = chain
    density = water.sample.tests.get(method="density")
    for test in (water, density):
        reopen(lab, test)
    lab.enter(water, {"wet": "140.00"}, reason="Misread")
    submit_test(actor=lab.technician, test=water)
    lab.approve(water.sample)
    assert list(standings().values()) == ["superseded", "superseded", "current"]
    assert [each.replaces for each in lab.certify(water.sample)] == [second]


def test_a_client_checks_a_pdf_against_the_hash(lab, client, chain):
    def said(content):
        file = SimpleUploadedFile("mine.pdf", content)
        return page_text(client.post(f"/verify/{first.token}/", {"pdf": file}))

    _, first, second = chain
    pdf = bytes(first.file.pdf)
    assert "is certificate C-00001, exactly as it was issued" in said(pdf)
    assert "is not certificate C-00001" in said(pdf[:-1] + b"!")
    assert "is not certificate C-00001" in said(pdf * 100)
    assert "a different certificate: it is C-00002" in said(bytes(second.file.pdf))
    assert "Choose a file first" in page_text(client.post(f"/verify/{first.token}/"))


def test_an_approval_that_changes_a_certified_figure_says_so_and_reissues_it(lab, web):
    lab.certify(sample := lab.cylinder())
    lab.test(sample, "particle_density", PYCNOMETER)
    assert headline(web, sample)["e"] == ("0.803", "")
    assert "Gs = 2.764 is not used until this test is approved" in page_text(
        web.get(sample.get_absolute_url())
    )
    assert headline(web, lab.submit(sample))["e"] == ("0.803", "")

    shown = page_text(web.get(f"/review/{sample.pk}/"))
    assert "New issue of certificate C-00001" in shown
    assert "Void ratio e 0.803* 0.826 ± " in shown
    assert "Void ratio 0.803* 0.826" in shown
    again, new = lab.approve(sample)
    assert zipped(web, lab) == [again.number, new.number]
    assert "also use a later test (particle density)" in pdf_text(again.file.pdf)
    assert "Void ratio 0.803* 0.826" in pdf_text(again.file.pdf)
    assert headline(web, sample)["e"] == ("0.826", "")


def test_an_approval_that_only_adds_figures_reissues_nothing(lab):
    lab.test(sample := lab.sample(gs="2.65"), "water_content", TIN)
    for method, readings in (("particle_density", PYCNOMETER), ("density", CYLINDER)):
        lab.certify(sample)
        lab.test(sample, method, readings)
    lab.certify(sample)
    assert list(standings().values()) == ["current"] * 3


@pytest.mark.parametrize("step", ["submit", "certify"])
def test_a_test_at_the_bench_displaces_nothing_that_has_got_further(lab, web, step):
    lab.test(sample := lab.sample(), "water_content", TIN)
    getattr(lab, step)(sample)
    lab.test(sample, "water_content", TIN | {"wet": "140.00"})
    assert headline(web, sample)["w"][0] == "25.0"
    lab.test(sample, "density", CYLINDER)
    text = page_text(web.get(sample.get_absolute_url()))
    own = "Density specimen's water content w 28.7 % Not approved"
    assert text.index("Natural water content wn 25.0") < text.index(own)


def test_a_test_that_is_held_back_still_shows_what_would_be_impossible(lab):
    lab.certify(sample := lab.cylinder())
    test = lab.test(sample, "particle_density", PYCNOMETER | {"with_soil_and_water": "155"})
    assert lab.values(sample)["e"] == pytest.approx(0.803, abs=5e-4)
    with pytest.raises(Refusal, match="no room for voids"):
        submit_test(actor=lab.technician, test=test)


def move(lab, sample, **how):
    hole = create_borehole(actor=lab.engineer, project=lab.project, name=f"BH{id(how)}")
    update_sample(sample=sample, borehole=hole, top=amount("12.00 m"), **how)


RESTATEMENTS = {
    "sample": move,
    "borehole": lambda lab, sample, **how: update_borehole(
        borehole=lab.borehole, name="BH9", **how
    ),
    "kind": lambda lab, sample, **how: update_borehole(
        borehole=lab.borehole, kind="trial_pit", **how
    ),
    "project": lambda lab, sample, **how: update_project(
        project=lab.project, client="Other", **how
    ),
    "sampling": lambda lab, sample, **how: update_project(
        project=lab.project, sampling="Augered", **how
    ),
}


@pytest.mark.parametrize("change", RESTATEMENTS.values(), ids=RESTATEMENTS)
def test_changing_what_is_certified_takes_an_engineer_a_reason_and_a_reissue(lab, web, change):
    (old,) = lab.certify(sample := lab.cylinder())
    with pytest.raises((Refusal, PermissionDenied), match="engineer"):
        change(lab, sample, actor=lab.technician, reason="Mislabelled")
    for reason in ("", "."):
        with pytest.raises(Refusal, match="reason"):
            change(lab, sample, actor=lab.engineer, reason=reason)
    assert standings() == {"C-00001": "current"}

    change(lab, sample, actor=lab.engineer, reason="Mislabelled")
    sample.refresh_from_db()
    pages = [sample, old, sample.borehole, lab.project]
    for address in [*(each.get_absolute_url() for each in pages), f"/verify/{old.token}/"]:
        assert "awaiting reissue" in page_text(web.get(address)).lower(), address
    assert "must be reissued" in page_text(web.get("/"))
    assert "e" in exported_samples("P1")[0]["awaiting_reissue"]
    assert zipped(web, lab) == ["Not"]
    assert not ags_rows(export("ags", project="P1")[0], "LDEN")
    (row,) = ags_rows(export("ags", "--unapproved", project="P1")[0], "LDEN")
    assert row["LDEN_REM"] == "PRELIMINARY: awaiting reissue"

    (new,) = lab.reissue(sample)
    assert standings() == {"C-00001": "superseded", "C-00002": "current"}
    assert "Reason: Mislabelled" in pdf_text(new.file.pdf)
    assert all(was != now for _, was, now in new.file.data["amendment"]["changes"])
    assert ags_rows(export("ags", project="P1")[0], "LDEN")


def test_what_no_certificate_states_is_free_and_a_change_that_is_undone_needs_no_reissue(lab):
    lab.certify(sample := lab.cylinder())
    update_borehole(actor=lab.technician, borehole=lab.borehole, water_depth=amount("1 m"))
    update_sample(actor=lab.technician, sample=sample, assumed_gs=amount("2.60"))
    for ref in ("U9", ""):
        update_sample(actor=lab.engineer, sample=sample, ref=ref, reason="Typing slip")
    assert standings() == {"C-00001": "current"}


def test_an_import_adds_nothing_to_what_a_certificate_states(lab):
    lab.certify(lab.cylinder())
    said = import_file("Borehole,Depth,Description\nBH1,1.50,Clay\n", project="P1")
    assert "is certified, so only an engineer's edit can add Description: Clay" in said
    assert Sample.objects.get().description == ""


def test_many_are_reissued_in_one_step_but_not_one_that_changed_meanwhile(lab, web):
    samples = [lab.cylinder(top=f"{depth} m") for depth in range(7)]
    for sample in samples:
        lab.certify(sample)
    address = f"/projects/{lab.project.pk}/edit/"
    web.post(address, opened_form(web, address) | {"client": "Other", "reason": "Client renamed"})
    pending = web.get("/reissue/").context["pending"]
    update_sample(actor=lab.engineer, sample=samples[0], ref="U1", reason="Omitted")
    reopen(lab, samples[1].tests.get())

    page = web.post("/reissue/", {"seen": [f"{e.sample} {e.fingerprint}" for e, _ in pending]})
    rest = {
        name: page.context[key]
        for name, key in (("seen", "rest"), ("issued", "issued"), ("refused", "refusals"))
    }
    said = page_text(web.post("/reissue/", rest, follow=True))
    assert "The certificates of 5 samples are reissued" in said
    assert f"{samples[0]} changed after you opened it" in said
    assert f"{samples[1]} has a reopened test" in said
    with pytest.raises(PermissionDenied):
        reissue_certificates(
            actor=lab.technician, sample=samples[0], fingerprint="", render=render_certificate
        )
    assert "Client renamed; Checked" in pdf_text(lab.certify(samples[1])[0].file.pdf)


def test_verify_finds_a_certificate_that_the_record_has_left_behind(lab):
    lab.certify(lab.cylinder())
    Sample.objects.update(ref="U9")
    with pytest.raises(CommandError, match="C-00001 disagrees with the sample's current details"):
        call_command("verify")
    call_command("verify", "--rebuild")
    assert Certificate.objects.get().reissue_because


def test_a_certificate_is_withdrawn_once_and_keeps_its_first_reason(lab):
    (certificate,) = lab.certify(lab.cylinder())
    withdraw(lab, certificate)
    with pytest.raises(Refusal, match="is withdrawn already"):
        withdraw_certificate(actor=lab.engineer, certificate=certificate, reason="Another")
    assert Certificate.objects.get().withdrawn_because == "Mixed up"
