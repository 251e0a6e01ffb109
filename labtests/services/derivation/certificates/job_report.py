"""What a job report would hold if it were issued now."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.functional import cached_property

from labtests.mechanics.findings import listed
from labtests.methods import METHODS
from labtests.models import IN_HAND, Certificate, CertificateStatus, JobReport, Sample, Status, Test
from labtests.selectors.job_reports import Scope
from labtests.selectors.samples import natural_order
from labtests.selectors.standing import Standing, certificate_standing, certificates

from .identity import day


class Outstanding(NamedTuple):
    sample: Sample
    tests: str
    state: str


class Revision(NamedTuple):
    """Stored with the issue that it leads to."""

    what: str  # Added, Amended, Withdrawn or Held back
    certificate: str
    sample: str
    why: str


def in_report_order(sample: Sample) -> tuple[list[str], bool, float, int]:
    return natural_order(sample.borehole.name), sample.top_m is None, sample.top_m or 0, sample.pk


@dataclass
class Contents:
    scope: Scope

    @cached_property
    def _current(self) -> dict[Any, Standing]:
        found = self.scope.certificates.select_related("sample__borehole__project")
        ordered = sorted(found, key=lambda each: (in_report_order(each.sample), each.pk))
        return {each: certificate_standing(each) for each in ordered}

    @cached_property
    def certificates(self) -> list[Certificate]:
        """Those that are to be replaced are outstanding, and not bound in."""
        return [each for each, standing in self._current.items() if standing is Standing.GOOD]

    @cached_property
    def samples(self) -> list[Sample]:
        return list(dict.fromkeys(each.sample for each in self.certificates))

    @cached_property
    def previous(self) -> JobReport | None:
        return self.scope.last_report

    @cached_property
    def covers(self) -> str:
        scope = self.scope
        names = scope.project.boreholes.filter(pk__in=scope.boreholes).values_list(
            "name", flat=True
        )
        holes = listed(sorted(names, key=natural_order)) if scope.boreholes else ""
        if scope.delivery:
            return f"The delivery of {day(scope.delivery)}" + (f", from {holes}" if holes else "")
        return holes or "The whole project"

    @cached_property
    def outstanding(self) -> list[Outstanding]:
        standings = {each.pk: standing for each, standing in self._current.items()}
        on_certificate = dict(self.scope.certificates.values_list("tests", "pk"))
        tests = Test.objects.filter(
            sample__in=self.scope.samples, status__in=[*IN_HAND, Status.APPROVED]
        )
        titles: dict[tuple[Sample, str], dict[str, None]] = defaultdict(dict)
        for test in tests.select_related("sample__borehole").order_by("pk"):
            standing = standings.get(on_certificate.get(test.pk, 0))
            if standing is not Standing.GOOD:
                state = standing.words if standing else "not yet approved"
                titles[test.sample, state][METHODS[test.method].title] = None
        found = (Outstanding(s, ", ".join(names), state) for (s, state), names in titles.items())
        return sorted(found, key=lambda each: in_report_order(each.sample))

    @cached_property
    def changes(self) -> list[Revision]:
        order = ["Withdrawn", "Held back", "Amended", "Added"]
        found = self._changes(self.previous) if self.previous else ()
        return sorted(found, key=lambda each: order.index(each.what))

    def _changes(self, previous: JobReport) -> Iterator[Revision]:
        before, now = {each.pk for each in previous.certificates.all()}, set(self.certificates)
        of_project = certificates().filter(sample__borehole__project=self.scope.project)
        everything = {each.pk: each for each in of_project.select_related("sample__borehole")}
        successors = {each.replaces_id: each for each in everything.values() if each.replaces_id}
        amended = set()
        for old in (everything[pk] for pk in sorted(before) if everything[pk] not in now):
            issues = [old]
            while issues[-1].pk in successors:
                issues.append(successors[issues[-1].pk])
            if issues[-1] in now:
                amended.add(issues[-1])
                reasons = dict.fromkeys(
                    each.file.data["amendment"]["reason"] for each in issues[1:]
                )
                yield _revision("Amended", issues[-1], f"Replaces {old}: {'; '.join(reasons)}")
            elif issues[-1].status == CertificateStatus.WITHDRAWN:
                yield _revision("Withdrawn", old, issues[-1].withdrawn_because)
            else:
                yield _revision("Held back", old, _why_held_back(issues[-1]))
        for each in self.certificates:
            if each.pk not in before and each not in amended:
                yield _revision("Added", each, "")

    @cached_property
    def fingerprint(self) -> str:
        """Of all that the engineer was shown."""
        said = (
            self.covers,
            self.previous.pk if self.previous else None,
            [each.pk for each in self.certificates],
            [(each.sample.pk, each.tests, each.state) for each in self.outstanding],
            self.changes,
        )
        return hashlib.sha256(repr(said).encode()).hexdigest()


def _revision(what: str, certificate: Certificate, why: str) -> Revision:
    sample = certificate.sample
    return Revision(what, certificate.number, f"{sample} · {sample.title}", why)


def _why_held_back(certificate: Certificate) -> str:
    standing = certificate_standing(certificate)
    if standing is Standing.GOOD:
        return "Its sample is no longer among those that this report covers"
    return "Its next issue is awaited"
