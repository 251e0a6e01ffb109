"""A small laboratory for tests, built through the services."""

import html
import re
from functools import cache
from html.parser import HTMLParser
from io import BytesIO

from django.contrib.auth.hashers import make_password
from django.utils.html import strip_tags
from pypdf import PdfReader

from labtests.exchange.job_report_files import render_job_report
from labtests.mechanics.measurement.units import Amount
from labtests.models import Laboratory, Project, Role, User
from labtests.reports.sample.certificate import render_certificate
from labtests.selectors.job_reports import Scope
from labtests.selectors.samples import samples
from labtests.services import derive_phase_properties
from labtests.services.bench.entries import Entry
from labtests.services.bench.readings import record_readings
from labtests.services.bench.scheduling import schedule_test
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.derivation.certificates.review import reissues_of, reviews_of
from labtests.services.review.approval import approve
from labtests.services.review.job_reports import issue_job_report
from labtests.services.review.reissuing import reissue_certificates
from labtests.services.review.submission import submit_test
from labtests.services.site.boreholes import create_borehole
from labtests.services.site.projects import create_project
from labtests.services.site.samples import register_sample
from tests.deferred_pdfs import typeset_now

PASSWORD = "a test password"
amount = Amount.from_stored

# 20 g of water on 80 g of dry soil.
TIN = {"tare": "20.00", "wet": "120.00", "dry": "100.00"}
# The textbook's 38 × 76 mm cylinder, which with Gs 2.73 has w 28.7 %, e 0.803 and S 97.7 %.
CYLINDER = {"diameter": "38", "length": "76", "mass": "168", "tare": "0", "dry": "130.5"}
# 18 g of soil displace 6.5 g of water: Gs 2.764, which makes the cylinder's e 0.826 and not 0.803.
PYCNOMETER = {"empty": 50, "with_soil": 68, "with_water": 150, "with_soil_and_water": "161.5"}
PYCNOMETER |= {"temperature": 20}


def entries(*rows, reason=""):
    return [
        Entry(number, cell, str(text), position, reason=reason)
        for number, row in enumerate(rows, 1)
        for cell, texts in row.items()
        for position, text in enumerate(texts if isinstance(texts, list) else [texts], 1)
    ]


def tins(**columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def form_data(*rows):
    return {entry.key: entry.text for entry in entries(*rows)}


def opened_form(client, address):
    """What a browser would send from that page's form if nothing were touched."""
    return form_in(client.get(address))


def form_in(response):
    """Return what a browser would send from the form of a page that it has been given."""
    reader = _FormReader()
    reader.feed(response.content.decode().partition("<main")[2])
    return reader.data


class _FormReader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.data, self.within = {}, None

    def handle_starttag(self, tag, attributes):
        has = dict(attributes)
        if tag in ("select", "textarea") and "disabled" not in has:
            self.within = tag, has["name"]
        elif tag == "option" and self.within:
            if "selected" in has or self.within[1] not in self.data:
                self.data[self.within[1]] = has["value"]
        elif tag == "input" and "name" in has and has.get("type") != "file":
            if has.get("type") not in ("checkbox", "radio"):
                self.data[has["name"]] = has.get("value") or ""
            elif "checked" in has:
                self.data[has["name"]] = has.get("value") or "on"

    def handle_data(self, data):
        if self.within and self.within[0] == "textarea":
            self.data[self.within[1]] = data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.within = None


def page_text(response):
    return without_isolates(html.unescape(strip_tags(response.content.decode())))


def without_isolates(text):
    return " ".join(re.sub("[\u2068\u2069\u200b]", "", text).split())


def pdf_text(content):
    text = " ".join(page.extract_text() for page in PdfReader(BytesIO(typeset_now(content))).pages)
    return without_isolates(text)


@cache
def _hashed_password():
    return make_password(PASSWORD)


class Lab:
    def __init__(self):
        Laboratory(
            pk=1, name="Example Soils", address="1 Example Road", uncertainties_confirmed=True
        ).save()
        self.technician, self.engineer, self.manager = (self.user(role) for role in Role)
        self.project = create_project(actor=self.engineer, code="P1", name="Example quay")
        self.borehole = create_borehole(actor=self.engineer, project=self.project, name="BH1")

    @classmethod
    def stored(cls):
        """Return the laboratory that another process has already created."""
        lab = cls.__new__(cls)
        people = (User.objects.get(username=role.label.lower()) for role in Role)
        lab.technician, lab.engineer, lab.manager = people
        lab.project = Project.objects.get(code="P1")
        lab.borehole = lab.project.boreholes.get(name="BH1")
        return lab

    def user(self, role, name=None):
        return User.objects.create(
            username=name or role.label.lower(), role=role, password=_hashed_password()
        )

    def sample(self, top="1.50 m", gs=None, **fields):
        return register_sample(
            actor=self.technician,
            **{"borehole": self.borehole} | fields,
            top=amount(top) if top else None,
            assumed_gs=amount(gs) if gs else None,
        )

    def test(self, sample, method, *rows, **options):
        test = schedule_test(actor=self.technician, sample=sample, method=method, options=options)
        self.enter(test, *rows)
        return test

    def enter(self, test, *rows, reason=""):
        typed = entries(*rows, reason=reason)
        return record_readings(actor=self.technician, test=test, entries=typed)

    def cylinder(self, **fields):
        sample = self.sample(**{"gs": "2.73"} | fields)
        self.test(sample, "density", CYLINDER)
        return sample

    def submit(self, sample):
        for test in sample.tests.filter(status="testing"):
            submit_test(actor=self.technician, test=test)
        return sample

    def review(self, sample, by=None, decisions=None):
        return reviews_of([samples().get(pk=sample.pk)], by or self.engineer, decisions)[0]

    def approve(self, sample, review=None, by=None, decisions=None, **answers):
        fingerprint = (review or self.review(sample, by, decisions)).fingerprint
        actor, render = by or self.engineer, render_certificate
        return approve(
            actor=actor,
            sample=sample,
            fingerprint=fingerprint,
            answers=answers,
            decisions=decisions,
            render=render,
        )

    def certify(self, sample, by=None, decisions=None):
        review = self.review(self.submit(sample), by, decisions)
        answers = {each.key: "Accepted" for each in review.warnings}
        return self.approve(sample, review, by, decisions, **answers)

    def values(self, sample):
        return {name: float(v) for name, v in derive_phase_properties(sample).values.items()}

    def findings(self, sample):
        return {(f.level, f.code): f.message for f in derive_phase_properties(sample).findings}

    def reissue(self, sample, by=None):
        (pending,) = reissues_of([samples().get(pk=sample.pk)])
        seen, render = pending.fingerprint, render_certificate
        return reissue_certificates(
            actor=by or self.engineer,
            sample=sample,
            fingerprint=seen,
            render=render,
            answers={each.key: "Accepted" for each in pending.warnings},
        )

    def issue_report(self, *boreholes, delivery=None, is_final=False, comment=""):
        scope = Scope(self.project, frozenset(each.pk for each in boreholes), delivery)
        return issue_job_report(
            actor=self.engineer,
            scope=scope,
            is_final=is_final,
            comment=comment,
            fingerprint=Contents(scope).fingerprint,
            render=render_job_report,
        )
