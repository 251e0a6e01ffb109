"""Withdrawal, amendment and reissue, as every page and file shows them."""

import io
from zipfile import ZipFile

import pytest

from labtests.selectors.standing import certificate_standing, certificates
from labtests.services.review.submission import reopen_test
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.strata import set_strata
from tests.exchange.files import ags_rows, export, exported_samples
from tests.laboratory import TIN, amount, page_text, pdf_text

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


def test_a_certificate_is_withdrawn_once_and_keeps_its_first_reason(lab):
    (certificate,) = lab.certify(lab.cylinder())
    withdraw(lab, certificate)
    with pytest.raises(Refusal, match="is withdrawn already"):
        withdraw_certificate(actor=lab.engineer, certificate=certificate, reason="Another")
    assert Certificate.objects.get().withdrawn_because == "Mixed up"
