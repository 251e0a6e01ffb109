import hashlib
from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command
from openpyxl import load_workbook
from pypdf import PdfReader

from labtests.exchange.job_report_files import render_job_report
from labtests.models import JobReport, JobReportFile
from labtests.selectors.job_reports import ReportStanding, Scope, job_reports
from labtests.services.bench.scheduling import describe_test
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.review.job_reports import issue_job_report
from labtests.services.review.submission import reopen_test
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.boreholes import create_borehole
from tests.exchange.ags.test_ags import SITE
from tests.exchange.files import ags_errors, ags_rows, import_file
from tests.laboratory import TIN, opened_form, page_text, pdf_text, tins
from tests.methods.compaction.test_field_density import gauged, specify

pytestmark = pytest.mark.real_pdfs


def certified(lab, top="1.50 m", wet="120.00", **fields):
    """With a water content of `wet` less 100, in 80."""
    test = lab.test(lab.sample(top, **fields), "water_content", TIN | {"wet": wet})
    return lab.certify(test.sample)[0]


def standing(report):
    return ReportStanding(job_reports().get(pk=report.pk)).words


def sheet(report, title):
    rows = list(load_workbook(BytesIO(report.file.workbook))[title].values)
    headings, *rest = rows[rows.index((None,) * len(rows[0])) + 1 :]
    return [dict(zip(headings, row, strict=True)) for row in rest]


def test_it_binds_the_certificates_as_issued_behind_its_own_pages(lab):
    update_laboratory(actor=lab.manager, public_address="https://lab.example", statement="Ours")
    deeper, shallower = certified(lab, "4 m"), lab.certify(lab.cylinder())[0]
    report = lab.issue_report(comment="= #x *y*\r\nSecond line")
    pdf = PdfReader(BytesIO(report.file.pdf))

    assert (report.number, report.sha256) == (
        "R-00001",
        hashlib.sha256(report.file.pdf).hexdigest(),
    )
    assert b"<pdfaid:part>2</pdfaid:part>" in pdf.root_object["/Metadata"].get_data()
    assert "/OutputIntents" in pdf.root_object
    *_, marks = pdf.outline
    text = pdf_text(report.file.pdf)
    for certificate, mark in zip((shallower, deeper), marks, strict=True):
        (issued,) = PdfReader(BytesIO(certificate.file.pdf)).pages
        at = pdf.get_destination_page_number(mark)
        assert mark.title.startswith(certificate.number)
        assert pdf.pages[at].get_contents().get_data() == issued.get_contents().get_data()
        tests = "Density" if certificate == shallower else "Water content"
        assert f"{certificate.sample.title} {tests} {at + 1}" in text
    for said in ("Interim report R-00001", "= #x *y* Second line", "Ours", "ISO 17892-1"):
        assert said in text
    assert f"Page 1 of {len(pdf.pages)}" in text


def test_its_tables_and_files_hold_what_is_certified_and_nothing_else(lab, web):
    import_file(SITE, project="P1")  # another laboratory's
    sample = lab.cylinder(top="3 m", description="=cmd")
    describe_test(actor=lab.technician, test=sample.tests.get(), options={}, deviations="Cracked")
    lab.certify(sample)
    lab.test(sample, "plastic_limit", TIN)
    lab.certify(sample)
    lab.test(sample, "water_content", TIN | {"wet": "150"})
    report = lab.issue_report(is_final=True)

    (row,) = sheet(report, "Classification tests")
    assert row.items() >= {
        ("Description", "=cmd"),
        ("Bulk density ρ (Mg/m³)", 1.95),
        ("Void ratio e", 0.803),
        ("Plastic limit PL (%)", 25),
        ("Certificate", "C-00001, C-00002"),
        ("Rests on an assumed value", "e, S"),
    }
    assert "Natural water content wn (%)" not in row
    assert [each["Deviation"] for each in sheet(report, "Deviations")] == ["Cracked"]
    assert [each["Tests"] for each in sheet(report, "Not reported")] == ["Water content"]

    archive = ZipFile(BytesIO(web.get(f"/job-reports/{report.pk}/files.zip").content))
    assert archive.namelist() == [f"P1 R-00001 issue 1.{each}" for each in ("pdf", "ags", "xlsx")]
    content = archive.read("P1 R-00001 issue 1.ags")
    assert not ags_errors(content)
    assert [each["LDEN_BDEN"] for each in ags_rows(content, "LDEN")] == ["1.95"]
    assert not ags_rows(content, "LNMC")
    assert not ags_rows(content, "GEOL")  # which could change without outdating the report


def test_a_figure_that_no_certificate_states_is_in_no_table(lab):
    lab.test(sample := lab.sample(), "plastic_limit", TIN)
    trials = tins(
        penetration=[16, 19, 22, 24], tare=[0] * 4, wet=[146, 149, 152, 154], dry=[100] * 4
    )
    lab.test(sample, "liquid_limit", *trials)
    lab.certify(sample)
    lab.test(sample, "water_content", TIN)
    lab.certify(sample)  # with the limits it gives a liquidity index, which is on neither
    (row,) = sheet(lab.issue_report(), "Classification tests")
    assert (row["Plasticity index PI (%)"], row["Natural water content wn (%)"]) == (25, 25)
    assert not [heading for heading in row if "Liquidity" in heading]


def test_field_densities_have_a_table_of_their_own_and_name_the_specification(lab):
    specify(lab, least_compaction=95)
    lab.certify(gauged(lab, stated_max="1.91").sample)
    report = lab.issue_report()
    (row,) = sheet(report, "Field density")
    headings = ("Water content w (%)", "Relative compaction (%)", "Against the specification")
    assert [row[each] for each in headings] == [12.5, 95.9, "Pass"]
    assert "Specification: relative compaction at least 95 %" in pdf_text(report.file.pdf)
    (sent,) = ags_rows(report.file.ags, "TRAN")
    assert (sent["TRAN_ISNO"], sent["TRAN_STAT"]) == ("1", "Interim")


def test_a_revision_lists_what_was_added_amended_withdrawn_and_held_back(lab, client):
    kept, amended, withdrawn, reopened = (certified(lab, f"{n} m") for n in range(4))
    first = lab.issue_report()
    before = bytes(first.file.pdf)
    certified(lab, "9 m")
    assert standing(first) == "current"  # more was expected

    for each in (amended, reopened):
        reopen_test(actor=lab.engineer, test=each.tests.get(), reason="Tin misread")
    assert standing(first) == "out of date"
    assert "C-00002 is being amended" in page_text(client.get(f"/verify/{first.token}/"))
    lab.enter(amended.tests.get(), {"wet": "124.00"}, reason="Misread")
    lab.review(lab.submit(amended.sample))
    lab.approve(amended.sample)
    withdraw_certificate(actor=lab.engineer, certificate=withdrawn, reason="Wrong bag")

    second = lab.issue_report(is_final=True)
    assert [(what, number, why) for what, number, _, why in second.changes] == [
        ("Withdrawn", "C-00003", "Wrong bag"),
        ("Held back", "C-00004", "The certificate is to be reissued"),
        ("Amended", "C-00006", "Replaces C-00002: Tin misread"),
        ("Added", "C-00005", ""),
    ]
    assert (str(second), standing(first), standing(second)) == (
        *("R-00001, issue 2", "superseded", "current"),
    )
    rows = sheet(second, "Classification tests")
    assert [(row["Certificate"], row["Natural water content wn (%)"]) for row in rows] == [
        *((kept.number, 25), ("C-00006", 30), ("C-00005", 25))
    ]
    assert "Changes from issue 1" in pdf_text(second.file.pdf)
    (sent,) = ags_rows(second.file.ags, "TRAN")
    assert (sent["TRAN_ISNO"], sent["TRAN_STAT"]) == ("2", "Final")
    assert sent["TRAN_DESC"] == "Job report R-00001, issue 2"
    assert JobReportFile.objects.get(report=first).pdf == before
    checked = client.post(f"/verify/{second.token}/", {"pdf": BytesIO(before)})
    assert "different job report: it is R-00001, exactly as it was issued. Superseded" in page_text(
        checked
    )


def test_a_final_one_is_outdated_by_later_results_and_the_project_says_so(lab, web):
    certified(lab)
    report = lab.issue_report(is_final=True)
    with pytest.raises(Refusal, match="Nothing has changed since R-00001"):
        lab.issue_report(is_final=True)
    certified(lab, "3 m")
    assert "Job report R-00001 is out of date" in page_text(web.get(lab.project.get_absolute_url()))
    name = web.get(f"/job-reports/{report.pk}/report.pdf").headers["Content-Disposition"]
    assert "out of date.pdf" in name


def test_when_all_is_withdrawn_a_revision_can_still_say_so(lab):
    certificate = certified(lab)
    lab.issue_report()
    withdraw_certificate(actor=lab.engineer, certificate=certificate, reason="Wrong site")
    assert "Withdrawn C-00001" in pdf_text(lab.issue_report().file.pdf)


def test_chosen_boreholes_and_a_delivery_each_have_a_number_of_their_own(lab):
    other = create_borehole(actor=lab.engineer, project=lab.project, name="BH2")
    march = date(2026, 3, 4)
    one, two = certified(lab, received_on=march), certified(lab, borehole=other)
    reports = [lab.issue_report(other), lab.issue_report(delivery=march), lab.issue_report()]
    assert [(r.number, r.covers, list(r.certificates.all())) for r in reports] == [
        ("R-00001", "BH2", [two]),
        ("R-00002", "The delivery of 4 Mar 2026", [one]),
        ("R-00003", "The whole project", [one, two]),
    ]
    assert [row["LOCA_ID"] for row in ags_rows(reports[0].file.ags, "LOCA")] == ["BH2"]


def test_the_page_previews_it_and_issues_only_what_was_seen(lab, web):
    certified(lab)
    lab.test(lab.sample("7 m"), "density")
    address = f"/projects/{lab.project.pk}/job-reports/new/"
    assert "26-0002 BH1 · 7 m Density Not yet approved" in page_text(web.get(address))
    form = opened_form(web, address) | {"comment": "Typed with care"}
    assert "This draft has not been issued" in pdf_text(
        web.post(address, form | {"preview": ""}).content
    )

    certified(lab, "3 m")
    refused = web.post(address, form | {"issue": ""})
    assert "changed after you opened" in page_text(refused)
    assert "Typed with care" in page_text(refused)
    form = opened_form(web, address)
    unprintable = web.post(address, form | {"issue": "", "comment": "\uf0b7 Note"}, follow=True)
    assert "U+F0B7), in the comment" in page_text(unprintable)
    assert not JobReport.objects.exists()
    for _ in range(2):  # a double click
        web.post(address, form | {"issue": ""})
    assert [str(each) for each in JobReport.objects.all()] == ["R-00001"]


def test_a_withdrawal_while_it_is_being_set_stops_it(lab):
    certificate, scope = certified(lab), Scope(lab.project)

    def slowly(edition):
        files = render_job_report(edition)
        withdraw_certificate(actor=lab.engineer, certificate=certificate, reason="Wrong bag")
        return files

    seen = {"scope": scope, "fingerprint": Contents(scope).fingerprint, "render": slowly}
    with pytest.raises(PermissionDenied):
        issue_job_report(actor=lab.technician, is_final=True, comment="", **seen)
    with pytest.raises(Refusal, match="its contents changed"):
        issue_job_report(actor=lab.engineer, is_final=True, comment="", **seen)
    assert not JobReport.objects.exists()


def test_verify_finds_one_that_was_altered(lab):
    certified(lab)
    JobReportFile.objects.filter(report=lab.issue_report()).update(pdf=b"%PDF")
    with pytest.raises(CommandError, match="PDF of job report R-00001 is missing, or has changed"):
        call_command("verify")
