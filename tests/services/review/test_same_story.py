"""Checks, on a seeded walk, that what is signed was seen and that all the documents agree.

The walk takes retests, named specimens, later Gs values, reissues and revisions of a job report.
It approves through the review page, and it reads the real PDFs, workbook and AGS4 file.
"""

import html
import re
from collections import Counter
from io import BytesIO, StringIO

import pytest
from django.core.management import call_command
from django.test import Client
from openpyxl import load_workbook

from labtests.models import Certificate, JobReport
from labtests.reports.pdf import rendering
from labtests.selectors.job_reports import Scope
from labtests.services.bench.project_schedule import name_specimen
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.guards import Refusal
from tests.exchange.files import ags_rows
from tests.laboratory import amount, form_in, pdf_text, without_isolates
from tests.services.review.walks import Walk, seeds, steps_that_change_something

pytestmark = pytest.mark.real_pdfs

ANSWER = "Accepted on inspection"
# By name: its heading in the workbook, and its group and heading in AGS4.
RESULTS = {
    "w_natural": ("Natural water content wn (%)", "LNMC", "LNMC_MC"),
    "w": ("Water content w (%)", "LDEN", "LDEN_MC"),
    "rho": ("Bulk density ρ (Mg/m³)", "LDEN", "LDEN_BDEN"),
    "rho_d": ("Dry density ρd (Mg/m³)", "LDEN", "LDEN_DDEN"),
    "rho_s": ("Particle density ρs (Mg/m³)", "LPDN", "LPDN_PDEN"),
    "Gs": ("Specific gravity of solids Gs", "LPDN", "LPDN_PDEN"),
    "PL": ("Plastic limit PL (%)", "LLPL", "LLPL_PL"),
}


class WalkThroughTheReviewPage(Walk):
    def __init__(self, lab, seed):
        super().__init__(lab, seed)
        self.web, self.choices = Client(), Counter()

    def enter(self, sample):
        super().enter(sample)
        ref, below = self.random.choice([("", 0), ("", 0), ("A", 0.05), ("B", 0.4)])
        depth = amount(f"{float(sample.top.base) + below:.2f} m") if ref else None
        name_specimen(actor=self.lab.technician, test=sample.tests.last(), ref=ref, depth=depth)

    def approve(self, test):
        self.sign(f"/review/{test.sample_id}/")

    def reissue(self, sample):
        self.sign(f"/review/{sample.pk}/?reissue")

    def sign(self, address):
        self.web.force_login(self.an_engineer())
        page = self.web.get(address)
        if not (page.context and page.context["has_work"]):
            raise Refusal("There is nothing to sign.")
        pick, options = self.random.choice, ["replaces", "stands", "specimens"]
        chosen = {
            f"retest-{each.second.pk}": pick(options) for each in page.context["review"].retests
        }
        if chosen:
            page = self.web.post(address, form_in(page) | chosen | {"show": ""})
        answers = dict.fromkeys(page.context["approval"].fields, ANSWER)
        form = form_in(page) | answers
        form.pop("return", None)
        before = set(Certificate.objects.all())
        response = self.web.post(address, form)
        if response.status_code != 302:
            (refusal,) = response.context["approval"].non_field_errors()
            assert "changed after" not in refusal
            raise Refusal(refusal)
        self.choices.update(chosen.values())
        new = set(Certificate.objects.all()) - before
        assert len(new) == len(page.context["certificates"])
        for each in new:
            check_that_it_was_seen(each, page)


def squeezed(text):
    return re.sub(r"[\s*’']", "", without_isolates(text))


def check_that_it_was_seen(certificate, page):
    seen = html.unescape(re.sub(r"<[^>]+>", " ", page.content.decode().partition("<main")[2]))
    printed, data = pdf_text(certificate.file.pdf), certificate.file.data
    numbers = re.compile(r"[0-9]+\.[0-9]+")
    assert {*numbers.findall(printed)} <= {*numbers.findall(seen)}
    for block in data["blocks"]:
        for each in block["leading"] + block["further"]:
            spread = f"±{each['uncertainty']}" if each["uncertainty"] else ""
            figure = squeezed(each["number"] + spread + each["label"]["unit"])
            assert figure in squeezed(printed)
            assert figure in squeezed(seen)
    for remark in data["remarks"]:
        assert squeezed(remark) in squeezed(printed)
        assert squeezed(remark.partition(" Answer from ")[0]) in squeezed(seen)
    review = page.context["review"]
    warnings = (f for f in review.results.findings if f.level == "warning")
    for each in (f.message for f in warnings if any(f.message in r for r in data["remarks"])):
        assert any(each in remark and ANSWER in remark for remark in data["remarks"])


def on_certificates(report):
    """Return the value of each result that they lead with, by lab number, specimen and depth."""
    found = {}
    for certificate in report.certificates.all():
        sample, printed = certificate.sample, squeezed(pdf_text(certificate.file.pdf))
        for block in certificate.file.data["blocks"]:
            ref, depth = re.fullmatch(
                r"(?:Specimen (\w+)(?: at (.*) m)?)?", block["specimen"]
            ).groups()
            assert squeezed(block["title"] + ("·" if ref else "") + block["specimen"]) in printed
            for each in block["leading"]:
                if (block["subject"], each["name"]) != ("phases", "w_natural"):  # it is borrowed
                    key = (
                        sample.lab_number,
                        ref or "",
                        float(depth or sample.top.base),
                        each["name"],
                    )
                    assert found.setdefault(key, each["number"]) == each["number"]
    return found


def in_the_workbook(report):
    book = load_workbook(BytesIO(report.file.workbook))
    if "Classification tests" not in book:
        return
    rows = list(book["Classification tests"].values)
    headings, *rest = rows[rows.index((None,) * len(rows[0])) + 1 :]
    yield from (dict(zip(headings, row, strict=True)) for row in rest)


def check_the_report(report):
    stated = on_certificates(report)
    own_pages = pdf_text(report.file.pdf).partition("Index of certificates Certificate")[0]
    tabled, assumed = {}, set()
    for row in in_the_workbook(report):
        place = row["Lab number"], row.get("Specimen") or "", row["Depth (m)"]
        figures = {(*place, n): row[each[0]] for n, each in RESULTS.items() if row.get(each[0])}
        tabled |= figures
        symbols = (row.get("Rests on an assumed value") or "").split(", ")
        assumed |= {
            (*place, name) for name, symbol in (("w", "w"), ("rho_d", "ρd")) if symbol in symbols
        }
        start = rf"{place[2]:.2f} (?:U1 )?{place[1] and place[1] + ' '}{place[0]} ([^C]*) C-"
        (line,) = re.findall(start, own_pages)
        assert {stated.get(key) for key in figures} <= {*line.replace("*", "").split()}
    assert tabled == {key: float(text) for key, text in stated.items()}

    numbers = {
        f"{float(c.sample.top.base):.2f}": c.sample.lab_number for c in report.certificates.all()
    }
    sent = {}
    for name, (_, group, heading) in RESULTS.items():
        for row in (each for each in ags_rows(bytes(report.file.ags), group) if each[heading]):
            number = numbers[row["SAMP_TOP"]]
            key = number, row["SPEC_REF"].removeprefix(number), float(row["SPEC_DPTH"]), name
            assert key not in sent
            sent[key] = float(row[heading])
    for key, value in tabled.items():  # AGS4 has the particle density where ASTM reports Gs
        if key in assumed:  # AGS4 cannot mark it as assumed, so it is left out
            assert key not in sent
            continue
        assert sent[key] == pytest.approx(value, abs=0.011 if key[3] == "Gs" else 0)
    twins = {"Gs": "rho_s", "rho_s": "Gs", "w": "w_natural"}  # LDEN repeats its specimen's w
    assert all(key in tabled or (*key[:3], twins.get(key[3])) in tabled for key in sent)


def check_the_revision(report):
    """Each certificate of the last issue is still there, or the changes account for it."""
    now, listed = set(report.certificates.all()), " ".join(map(" ".join, report.changes))
    for each in set(report.replaces.certificates.all()) - now:
        assert each.number in listed
    earlier = Certificate.objects.filter(job_reports__issue__lt=report.issue)
    for what, number, *_ in report.changes:
        assert what != "Added" or not earlier.filter(tests__certificates__number=number).exists()


@pytest.mark.parametrize("seed", seeds(1, in_quick=False))
def test_what_is_signed_was_seen_and_every_document_tells_the_same_story(lab, seed, monkeypatch):
    monkeypatch.setattr("labtests.reports.job.report.render_long_pdf", rendering.render_pdf)
    walk = WalkThroughTheReviewPage(lab, seed)
    for _ in steps_that_change_something(walk, 100):
        contents = Contents(Scope(lab.project))
        if contents.changes or (contents.certificates and not contents.previous):
            report = lab.issue_report()
            check_the_report(report)
            if report.replaces:
                check_the_revision(report)
    call_command("verify", stdout=StringIO())
    assert JobReport.objects.count() > 5, "the walk should get somewhere"
    assert walk.choices.total() > 0, "the walk should meet a retest"
