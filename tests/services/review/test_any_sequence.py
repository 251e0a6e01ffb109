"""Seeded walks through all that people can do to a few samples, checked after every step.

Set WALKS to the number of seeds to try, if you want more than the suite has.
"""

import csv
import hashlib
import io
import json
import os
from collections import Counter
from itertools import combinations
from random import Random

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import call_command

from labtests.exchange.ags.exporting import project_ags
from labtests.exchange.json_export import project_json
from labtests.models import Certificate, CertificateFile, Change, Project, Role, Sample, Test
from labtests.selectors.certificates import awaiting_reissue
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.project_schedule import name_specimen
from labtests.services.bench.readings import record_readings
from labtests.services.bench.scheduling import schedule_test, void_test
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.review import submission
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.boreholes import update_borehole
from labtests.services.site.projects import update_project
from labtests.services.site.samples import update_sample
from tests.exchange.files import ags_rows
from tests.installation import POSTGRESQL
from tests.laboratory import amount, entries

STEPS = 90
WORST_FIRST = ["not approved", "being amended", "awaiting reissue", ""]
# By method: its options, its readings, and the cell that varies with its range.
TESTS = [
    ("water_content", {}, {"tare": "20.00", "dry": "100.00"}, ("wet", 116, 126)),
    ("density", {"procedure": "volume", "water": "natural"}, {"volume": 100}, ("mass", 180, 196)),
    (
        "density",
        {"procedure": "volume"},
        {"volume": 100, "tare": 0, "dry": 150},
        ("mass", 180, 192),
    ),
    (
        "particle_density",
        {},
        {"empty": 50, "with_soil": 77, "with_water": 150, "temperature": 20},
        ("with_soil_and_water", 166.8, 167.2),
    ),
    ("plastic_limit", {}, {"tare": "20.00", "dry": "30.00"}, ("wet", 31.8, 32.6)),
]
# By name: its CSV heading and symbol, the factor from base units, and its AGS4 group and heading.
FIGURES = {
    "w_natural": ("Natural water content wn (%)", "wn", 100, None),
    "w": ("Water content w (%)", "w", 100, ("LDEN", "LDEN_MC")),
    "rho": ("Bulk density ρ (Mg/m³)", "ρ", 1, ("LDEN", "LDEN_BDEN")),
    "rho_d": ("Dry density ρd (Mg/m³)", "ρd", 1, ("LDEN", "LDEN_DDEN")),
    "e": ("Void ratio e", "e", 1, None),
    "Gs": ("Specific gravity of solids Gs", "Gs", 1, ("LPDN", "LPDN_PDEN")),
    "PL": ("Plastic limit PL (%)", "PL", 100, ("LLPL", "LLPL_PL")),
}


class Walk:
    def __init__(self, lab, seed):
        self.lab, self.random = lab, Random(seed)
        self.engineers = [lab.engineer, lab.manager, lab.user(Role.ENGINEER, "second")]
        self.people = [lab.technician] * 6 + self.engineers
        self.samples = [lab.sample("1.00 m", gs="2.65"), lab.sample("2.00 m")]
        self.varying = {}

    def step(self):
        """The name of what was done, or None if it was refused."""
        open_tests, submitted = self.tests("testing"), self.tests("submitted")
        current = list(Certificate.objects.filter(status="current"))
        choices = [
            (self.enter, self.samples, 5 if len(open_tests + submitted) < 3 else 1),
            (self.correct, open_tests, 3),
            (self.exclude, open_tests, 1),
            (self.submit, open_tests, 9),
            (self.take_back, submitted, 1),
            (self.send_back, submitted, 1),
            (self.approve, submitted, 12),
            (self.reopen, self.tests("approved", "withdrawn"), 3),
            (self.withdraw, current, 1),
            (self.void, self.tests("testing", "withdrawn"), 1),
            (self.edit, self.samples, 2),
            (self.change_settings, [None], 2),
            (self.reissue, list(awaiting_reissue()), 4),
        ]
        possible = [each for each in choices if each[1]]
        action, subjects, _ = self.random.choices(possible, [each[2] for each in possible])[0]
        subject = self.random.choice(subjects)
        print(action.__name__, subject, getattr(subject, "pk", ""))  # shown if the walk fails
        try:
            action(subject)
        except (Refusal, PermissionDenied) as refusal:
            print("  refused:", refusal)
            return None
        return action.__name__

    def tests(self, *statuses):
        return list(Test.objects.filter(status__in=statuses))

    def anyone(self):
        return self.random.choice(self.people)

    def an_engineer(self):
        return self.random.choice(self.engineers)

    def reading(self, test):
        cell, low, high = self.varying[test.pk]
        return {cell: f"{self.random.uniform(low, high):.2f}"}

    def enter(self, sample):
        method, options, fixed, varying = self.random.choice(TESTS)
        test = schedule_test(actor=self.anyone(), sample=sample, method=method, options=options)
        self.varying[test.pk] = varying
        rows = [fixed | self.reading(test) for _ in range(self.random.randint(1, 2))]
        record_readings(actor=self.anyone(), test=test, entries=entries(*rows))

    def correct(self, test):
        typed = entries(self.reading(test), reason="Misread")
        record_readings(actor=self.anyone(), test=test, entries=typed)

    def exclude(self, test):
        reason = self.random.choice(["Spilt", ""])
        exclude_determination(actor=self.anyone(), test=test, number=2, reason=reason)

    def submit(self, test):
        submission.submit_test(actor=self.anyone(), test=test)

    def take_back(self, test):
        submission.take_back_test(actor=self.anyone(), test=test)

    def send_back(self, test):
        submission.return_test(actor=self.an_engineer(), test=test, reason="Check it")

    def approve(self, test):
        by = self.an_engineer()
        review = self.lab.review(test.sample, by)
        foreseen = {each.certificate for each in review.reissues}
        before = set(Certificate.objects.filter(status="current"))
        self.lab.approve(test.sample, review, by, **{w.key: "Accepted" for w in review.warnings})
        assert before - set(Certificate.objects.filter(status="current")) == foreseen

    def reopen(self, test):
        submission.reopen_test(actor=self.an_engineer(), test=test, reason="Check it")

    def withdraw(self, certificate):
        withdraw_certificate(actor=self.an_engineer(), certificate=certificate, reason="Mixed up")

    def void(self, test):
        void_test(actor=self.anyone(), test=test, reason="Wrong bag")

    def edit(self, sample):
        pick, why = self.random.choice, {"reason": "Mislabelled"}
        how = {"actor": pick([self.lab.technician, *self.engineers])} | why
        match pick(["ref", "gs", "saturated", "borehole", "client"]):
            case "ref":
                update_sample(sample=sample, ref=pick(["", "U1"]), **how)
            case "gs":
                update_sample(sample=sample, assumed_gs=pick([None, amount("2.72")]), **how)
            case "saturated":
                update_sample(sample=sample, saturated=pick([False, False, True]), **how)
            case "borehole":
                update_borehole(borehole=self.lab.borehole, name=pick(["BH1", "BH2"]), **how)
            case "client":
                update_project(project=self.lab.project, client=pick(["", "Other"]), **how)

    def change_settings(self, _):
        pick = self.random.choice
        name, values = pick(
            [
                ("assumed_gs", [None, amount("2.60"), amount("2.70")]),
                ("gamma_w", [None, amount("10 kN/m³")]),
                ("standard", ["ISO", "ASTM", "BS"]),
                ("water_content_repeatability", [None, amount("0.4 %")]),
                ("uncertainties_confirmed", [True, False]),
                ("may_approve_own_work", [True, False]),
            ]
        )
        change = {"actor": self.lab.manager, name: pick(values)}
        if hasattr(Project, name):
            update_project(project=self.lab.project, **change)
        else:
            update_laboratory(**change)

    def reissue(self, sample):
        self.lab.reissue(sample)


def near(text, value):
    """Whether the text is the value, rounded to its own places."""
    places = len(text.partition(".")[2])
    return abs(float(text) - value) <= 0.5 * 10**-places + 1e-9


def in_json(exported):
    """By name: the value in its shown unit, its standing, and whether it is assumed."""
    found = {}
    for name, value in (exported["values"] | exported["other_values"]).items():
        if name in FIGURES:
            standing = "not approved" if name in exported["unapproved"] else ""
            for words in ("being amended", "awaiting reissue"):
                standing = words if name in exported[words.replace(" ", "_")] else standing
            found[name] = (value * FIGURES[name][2], standing, name in exported["assumed"])
    return found


def check_page(report, truth):
    figures = [each for group in report.groups + report.parts for each in group.figures]
    shown = {each.name: each for each in figures if each.name in FIGURES}
    if natural := report.natural_w or shown.get("w"):
        shown["w_natural"] = natural
    assert shown.keys() == truth.keys()
    for name, each in [*shown.items(), *((f.name, f) for f in report.headline if f.number)]:
        if name in truth:
            value, standing, assumed = truth[name]
            assert near(each.number, value), name
            assert (each.standing_words, each.assumed) == (standing, assumed), name


def check_csv(row, truth):
    for name, (heading, symbol, _, _) in FIGURES.items():
        value, standing, assumed = truth.get(name, (None, "", False))
        if value is None or (assumed and "e" not in truth):
            assert not row.get(heading), name
            continue
        assert near(row[heading], value), name
        columns = ("Not approved", "Being amended", "Awaiting reissue", "Assumed")
        expected = (
            bool(standing),
            standing == "being amended",
            standing == "awaiting reissue",
            assumed,
        )
        assert tuple(symbol in row[each].split(", ") for each in columns) == expected, name


def check_ags(rows, truth, *, preliminary):
    """`rows` has the sample's row of each group."""
    measured = {name: each for name, each in truth.items() if not each[2]}
    has_density = "rho" in measured
    for name, (_, _, _, place) in FIGURES.items():
        if not place or (name == "w" and not has_density):
            continue
        text = rows.get(place[0], {}).get(place[1], "")
        if name == "w" and "rho" in measured and measured["rho"][1] and not preliminary:
            assert not text
        elif name in measured and (preliminary or not measured[name][1]):
            assert near(text, measured[name][0]), name
        else:
            assert not text, name
    if "LNMC" in rows:
        assert near(rows["LNMC"]["LNMC_MC"], truth["w_natural"][0])
    elif "w_natural" in truth and not has_density:
        assert truth["w_natural"][1]
        assert not preliminary
    for group, row in rows.items():
        names = [n for n, each in FIGURES.items() if each[3] and row.get(each[3][1])]
        standings = [truth[name][1] for name in (["w_natural"] if group == "LNMC" else names)]
        worst = min(standings, key=WORST_FIRST.index)
        assert row[f"{group}_REM"] == (f"PRELIMINARY: {worst}" if worst else ""), group


def printed(certificate):
    """What its PDF was made from: each figure by name."""
    blocks = certificate.file.data["blocks"]
    counting = (block for block in blocks if block["counts"])
    return {f["name"]: f for block in counting for f in block["leading"] + block["further"]}


def check_certificates(sample, exported, truth):
    current = list(sample.certificates.filter(status="current"))
    for one, other in combinations(current, 2):
        assert one.file.data["report"]["facts"] == other.file.data["report"]["facts"]
        first, second = printed(one), printed(other)
        for name in first.keys() & second.keys():
            a, b = first[name], second[name]
            assert (a["number"], a["assumed"]) == (b["number"], b["assumed"]), (one, other, name)
            assert (
                "" in (a["uncertainty"], b["uncertainty"]) or a["uncertainty"] == b["uncertainty"]
            )

    good = {each["number"] for each in exported["certificates"] if each["standing"] == "current"}
    certified = {}
    for each in current:
        assert not each.rests_on.filter(is_withdrawn=True).exists()
        if each.number in good:
            assert {test.status for test in each.rests_on.all()} == {"approved"}
            assert each.file.data["report"]["facts"][0][1] == sample.borehole.name
            certified |= printed(each)
    for name, (value, standing, assumed) in truth.items():
        if not standing and not (assumed and "e" not in truth):
            twin = {"w": "w_natural", "w_natural": "w", "Gs": "rho_s"}.get(name)
            assert near((certified.get(name) or certified[twin])["number"], value), name
    for test in sample.tests.filter(status="approved"):
        assert test.certificates.filter(status="current").count() == 1


def seeds(count):
    """Return that many seeds, or as many as WALKS asks for. `make quick` takes only the first.

    SQLite takes the even seeds and PostgreSQL the odd ones, so that CI never repeats a walk.
    """
    first, *others = range(bool(POSTGRESQL), 2 * int(os.environ.get("WALKS", count)), 2)
    return [first, *(pytest.param(seed, marks=pytest.mark.slow) for seed in others)]


def steps_that_change_something(walk):
    """Take the walk, and yield the name of each step that leaves a line in the history."""
    for _ in range(STEPS):
        before = Change.objects.count()
        name = walk.step()
        if Change.objects.count() > before:
            yield name
    yield None  # in case a step has changed the record without saying so


def check(lab, web, issued):
    project = Project.objects.get()
    exported = {each["lab_number"]: each for each in json.loads(project_json(project))["samples"]}
    sheet = web.get(f"/projects/{project.pk}/results.csv").content.decode("utf-8-sig")
    rows = {row["Lab number"]: row for row in csv.DictReader(io.StringIO(sheet))}
    files = {flag: project_ags(project, unapproved=flag)[0] for flag in (False, True)}
    for sample in Sample.objects.order_by("pk"):
        number = sample.lab_number
        truth = in_json(exported[number])
        check_page(web.get(sample.get_absolute_url()).context["report"], truth)
        check_csv(rows[number], truth)
        for preliminary, content in files.items():
            groups = {
                group: row
                for group in ("LNMC", "LDEN", "LPDN", "LLPL")
                for row in ags_rows(content, group)
                if row["SPEC_REF"] == number
            }
            check_ags(groups, truth, preliminary=preliminary)
        check_certificates(sample, exported[number], truth)
        if not sample.tests.exclude(status="void").filter(is_withdrawn=False).exists():
            assert all(assumed for _, _, assumed in truth.values())
    for pk, pdf in CertificateFile.objects.values_list("pk", "pdf"):
        digest = hashlib.sha256(pdf).hexdigest()
        assert issued.setdefault(pk, digest) == digest
    assert issued.keys() == set(Certificate.objects.values_list("pk", flat=True))
    call_command("verify", stdout=io.StringIO())


@pytest.mark.parametrize("seed", seeds(2))
def test_no_sequence_of_steps_makes_the_record_mislead(lab, web, seed):
    walk, issued, done = Walk(lab, seed), {}, Counter()
    for step in steps_that_change_something(walk):
        done[step] += 1
        check(lab, web, issued)
    assert done["approve"] > 2, "the walk should get somewhere"


class WalkWithSpecimens(Walk):
    def correct(self, test):
        super().correct(test)
        self.name(test)

    def enter(self, sample):
        super().enter(sample)
        self.name(sample.tests.last())

    def name(self, test):
        ref = self.random.choice(["", "A", "B"])
        name_specimen(actor=self.lab.technician, test=test, ref=ref, depth=None)


@pytest.mark.parametrize("seed", seeds(1))
def test_nor_do_certificates_disagree_where_a_sample_has_specimens(lab, web, seed):
    walk = WalkWithSpecimens(lab, seed)
    for _ in steps_that_change_something(walk):
        for sample in walk.samples:
            said = {}
            for each in sample.certificates.filter(status="current"):
                for key, _, _, value in each.file.statements:
                    if key.startswith("figure:"):
                        assert said.setdefault(key, value) == value, (each, key)
            assert web.get(sample.get_absolute_url()).status_code == 200
        content, _ = project_ags(lab.project, unapproved=True)
        for group in ("LNMC", "LDEN", "LPDN", "LLPL"):
            rows = ags_rows(content, group)
            assert len({(row["SAMP_TOP"], row["SPEC_REF"]) for row in rows}) == len(rows)
        call_command("verify", stdout=io.StringIO())
