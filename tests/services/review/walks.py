"""Seeded walks through all that people can do to a few samples.

Set WALKS to the number of seeds to try, if you want more than the suite has.
"""

import os
from random import Random

import pytest
from django.core.exceptions import PermissionDenied

from labtests.models import Certificate, Change, Project, Role, Test
from labtests.selectors.certificates import awaiting_reissue
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.readings import record_readings
from labtests.services.bench.scheduling import schedule_test, void_test
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.review import submission
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.boreholes import update_borehole
from labtests.services.site.projects import update_project
from labtests.services.site.samples import update_sample
from tests.installation import POSTGRESQL
from tests.laboratory import amount, entries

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
            (self.reopen, self.tests("approved", "withdrawn", "set aside"), 3),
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
        foreseen = {each.certificate for each in review.outdated}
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


def seeds(count, *, in_quick=True):
    """Return that many seeds, or as many as WALKS asks for. `make quick` takes the first at most.

    SQLite takes the even seeds and PostgreSQL the odd ones, so that CI never repeats a walk.
    """
    first, *others = range(bool(POSTGRESQL), 2 * int(os.environ.get("WALKS", count)), 2)
    if not in_quick:
        first = pytest.param(first, marks=pytest.mark.slow)
    return [first, *(pytest.param(seed, marks=pytest.mark.slow) for seed in others)]


def steps_that_change_something(walk, steps=90):
    """Take the walk, and yield the name of each step that leaves a line in the history."""
    for _ in range(steps):
        before = Change.objects.count()
        name = walk.step()
        if Change.objects.count() > before:
            yield name
    yield None  # in case a step has changed the record without saying so
