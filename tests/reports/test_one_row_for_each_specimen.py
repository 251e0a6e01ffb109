"""Every table, chart and file shows a result under its own specimen, and names its source."""

import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from labtests.exchange.ags.exporting import project_ags
from labtests.models import Sample
from labtests.reports.job.tables import JobTables
from labtests.selectors.job_reports import Scope
from labtests.services.bench.project_schedule import name_specimen
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.review.submission import reopen_test
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.projects import update_project
from tests.exchange.files import ags_errors, ags_rows, group, import_file
from tests.laboratory import PYCNOMETER, TIN, amount, page_text, pdf_text
from tests.methods.test_grading_and_limits import sieve_2
from tests.services.derivation.results.test_specimens import of_specimen
from tests.services.review.test_job_reports import sheet
from tests.validation.examples import PL_1

NATURAL = "Natural water content wn (%)"
WEIGHINGS = "Borehole,Depth (m),Tare (g),Wet + tare (g),Dry + tare (g)\nBH1,1.5,20,120,100\n"


def csv_rows(lab, web):
    table = web.get(f"/projects/{lab.project.pk}/results.csv").content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(table)))


@pytest.mark.real_pdfs
def test_a_water_content_on_a_and_a_density_on_b_are_two_rows_everywhere(lab, web):
    sample = lab.sample("12.00 m", base=amount("12.45 m"))
    of_specimen(lab, sample, "A", "12.05 m", "water_content", TIN)
    density = lab.test(
        sample, "density", {"volume": 100, "mass": 190}, procedure="volume", water="natural"
    )
    name_specimen(actor=lab.technician, test=density, ref="B", depth=amount("12.40 m"))
    (certificate,) = lab.certify(sample)
    assert "The water content is that of Specimen A at 12.05 m." in pdf_text(certificate.file.pdf)

    report, headings = lab.issue_report(), ("Depth (m)", NATURAL, "Bulk density ρ (Mg/m³)")
    rows = sheet(report, "Classification tests")
    assert [(r["Specimen"], *map(r.get, headings)) for r in rows] == [
        ("A", 12.05, 25, None),
        ("B", 12.4, None, 1.9),
    ]
    assert "12.40 B 26-0001 1.90 1.52 C-00001" in pdf_text(report.file.pdf)
    assert [[*map(r.get, headings)] for r in csv_rows(lab, web)] == [
        ["12.05", "25.0", ""],
        ["12.40", "", "1.900"],
    ]
    (row,) = ags_rows(bytes(report.file.ags), "LDEN")
    assert (row["SPEC_REF"], row["SPEC_DPTH"], row["LDEN_DDEN"], row.get("LDEN_MC", "")) == (
        "B",
        "12.40",
        "1.52",
        "",
    )
    assert "the water content of Specimen A" in row["LDEN_REM"]


@pytest.mark.real_pdfs
def test_a_density_that_a_sound_certificate_prints_is_in_the_ags_file_too(lab):
    sample = lab.cylinder()
    amended = lab.test(sample, "plastic_limit", *PL_1)
    lab.certify(sample)
    lab.test(sample, "particle_density", PYCNOMETER)
    lab.certify(sample)
    amended.refresh_from_db()
    reopen_test(actor=lab.engineer, test=amended, reason="A tin was misread")
    report = lab.issue_report()
    (row,) = sheet(report, "Classification tests")
    (sent,) = ags_rows(bytes(report.file.ags), "LDEN")
    assert (row["Bulk density ρ (Mg/m³)"], sent["LDEN_BDEN"]) == (1.95, "1.95")


def test_a_withdrawn_water_content_leaves_the_charts_of_natural_water_content(lab, web):
    lab.certify(sample := lab.cylinder())
    lab.test(sample, "water_content", TIN)
    withdraw_certificate(actor=lab.engineer, certificate=lab.certify(sample)[0], reason="Spilt")
    (row,) = JobTables(Contents(Scope(lab.project))).plotted_rows()
    assert ("w_natural" in row.values, round(row.values["w"], 3)) == (False, 0.287)
    report = web.get(lab.project.get_absolute_url()).context["report"]
    assert report.charts["depth"].title == "Density specimen's water content against depth"


def test_another_laboratorys_second_specimen_has_a_row_and_the_laboratory_is_named(lab, web):
    limits = [
        {
            "SPEC_REF": ref,
            "SPEC_DPTH": depth,
            "LLPL_LL": ll,
            "LLPL_PL": "20",
            "LLPL_LAB": "Other Lab",
        }
        for ref, depth, ll in (("1", "1.55", "45"), ("2", "1.80", "62"))
    ]
    import_file(group("LLPL", *limits), project="P1")
    found = [
        (r["Depth (m)"], r["Liquid limit LL (%)"], r["Plasticity index PI (%)"])
        for r in csv_rows(lab, web)
    ]
    assert found == [("1.55", "45", "25"), ("1.80", "62", "42")]
    said = "reported by another laboratory (Other Lab)."
    assert said in page_text(web.get(lab.project.get_absolute_url()))
    assert said in pdf_text(web.get(f"/projects/{lab.project.pk}/report.pdf").content)


@pytest.mark.real_pdfs
def test_an_astm_jobs_pdf_and_ags_file_both_say_that_their_fractions_differ(lab):
    update_project(actor=lab.engineer, project=lab.project, standard="ASTM")
    lab.certify(sieve_2(lab, lab.sample()).sample)
    report = lab.issue_report()
    (row,) = ags_rows(bytes(report.file.ags), "GRAG")
    for text in (row["GRAG_REM"], pdf_text(report.file.pdf), *project_ags(lab.project)[1]):
        assert "The AGS4 file divides the fractions at 0.002, 0.063, 2 and 63 mm" in text
        assert "ASTM sizes of 0.005, 0.075, 4.75 and 75 mm" in text
    assert not ags_errors(report.file.ags)


def test_readings_that_a_command_imports_have_no_tester(lab):
    import_file(WEIGHINGS, project="P1")
    printed = pdf_text(lab.certify(Sample.objects.get())[0].file.pdf)
    assert "No tester was recorded." in printed
    assert "Command line" not in printed


@pytest.mark.parametrize(
    ("is_named", "said"), [(True, "Tested by technician, "), (False, "No tester was recorded.")]
)
def test_the_import_page_asks_for_the_tester(lab, web, is_named, said):
    file = SimpleUploadedFile("tins.csv", WEIGHINGS.encode())
    address = web.post(f"/projects/{lab.project.pk}/import/", {"file": file}).url
    assert "Who took these readings?" in page_text(web.get(address))
    web.post(address, {"tester": lab.technician.pk if is_named else ""})
    sample = lab.submit(Sample.objects.get())
    assert lab.review(sample).own_work
    printed = pdf_text(lab.certify(sample, by=lab.manager)[0].file.pdf)
    assert said in printed
    assert "Transcribed by engineer." in printed
