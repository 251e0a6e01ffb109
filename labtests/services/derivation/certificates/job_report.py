"""This module works out what a job report would hold if it were issued now."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto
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
    """Lists those tests of a sample that the report cannot give yet, all for the same cause."""

    sample: Sample
    methods: tuple[str, ...]
    standing: Standing  # of their certificate, or UNAPPROVED if they have none

    @property
    def tests(self) -> str:
        return ", ".join(METHODS[key].title for key in self.methods)

    @property
    def state(self) -> str:
        return "not yet approved" if self.standing is Standing.UNAPPROVED else self.standing.words


class RevisionKind(IntEnum):
    """Says what became of a certificate since the last issue. A report lists them in this order."""

    WITHDRAWN = auto()
    HELD_BACK = auto()
    AMENDED = auto()
    ADDED = auto()


REVISION_WORDS = {
    RevisionKind.WITHDRAWN: "Withdrawn",
    RevisionKind.HELD_BACK: "Held back",
    RevisionKind.AMENDED: "Amended",
    RevisionKind.ADDED: "Added",
}


class Revision(NamedTuple):
    """A Revision is one difference between a job report and its last issue."""

    kind: RevisionKind
    certificate: Certificate
    why: str

    @property
    def printed(self) -> tuple[str, str, str, str]:
        """Return the row of the report's table of changes, which `JobReport.changes` keeps."""
        sample, number = self.certificate.sample, self.certificate.number
        return REVISION_WORDS[self.kind], number, f"{sample} · {sample.title}", self.why


def in_report_order(sample: Sample) -> tuple[list[str], bool, float, int]:
    """Return a key that sorts samples by borehole and then by depth."""
    return natural_order(sample.borehole.name), sample.top_m is None, sample.top_m or 0, sample.pk


@dataclass
class Contents:
    """Holds what a job report of that scope would contain now."""

    scope: Scope

    @cached_property
    def _current(self) -> dict[Any, Standing]:
        found = self.scope.certificates.select_related("sample__borehole__project")
        ordered = sorted(found, key=lambda each: (in_report_order(each.sample), each.pk))
        return {each: certificate_standing(each) for each in ordered}

    @cached_property
    def certificates(self) -> list[Certificate]:
        """Return those to bind in. One that is about to be replaced is outstanding instead."""
        return [each for each, standing in self._current.items() if standing is Standing.GOOD]

    @cached_property
    def samples(self) -> list[Sample]:
        return list(dict.fromkeys(each.sample for each in self.certificates))

    @cached_property
    def previous(self) -> JobReport | None:
        return self.scope.last_report

    @cached_property
    def _borehole_names(self) -> list[str]:
        chosen = self.scope.project.boreholes.filter(pk__in=self.scope.boreholes)
        return sorted(chosen.values_list("name", flat=True), key=natural_order)

    @property
    def covers(self) -> str:
        """Return the scope in words."""
        holes = listed(self._borehole_names) if self._borehole_names else ""
        if delivery := self.scope.delivery:
            return f"The delivery of {day(delivery)}" + (f", from {holes}" if holes else "")
        return holes or "The whole project"

    @cached_property
    def outstanding(self) -> list[Outstanding]:
        standings = {each.pk: standing for each, standing in self._current.items()}
        on_certificate = dict(self.scope.certificates.values_list("tests", "pk"))
        tests = Test.objects.filter(
            sample__in=self.scope.samples, status__in=[*IN_HAND, Status.APPROVED]
        )
        methods: dict[tuple[Sample, Standing], dict[str, None]] = defaultdict(dict)
        for test in tests.select_related("sample__borehole").order_by("pk"):
            standing = standings.get(on_certificate.get(test.pk, 0), Standing.UNAPPROVED)
            if standing is not Standing.GOOD:
                methods[test.sample, standing][test.method] = None
        found = (Outstanding(sample, (*keys,), how) for (sample, how), keys in methods.items())
        return sorted(found, key=lambda each: in_report_order(each.sample))

    @cached_property
    def revisions(self) -> list[Revision]:
        found = self._revisions_since(self.previous) if self.previous else ()
        return sorted(found, key=lambda each: each.kind)

    @property
    def changes(self) -> list[tuple[str, str, str, str]]:
        """Return the revisions as they are printed."""
        return [each.printed for each in self.revisions]

    def _revisions_since(self, previous: JobReport) -> Iterator[Revision]:
        before, now = {each.pk for each in previous.certificates.all()}, set(self.certificates)
        of_project = certificates().filter(sample__borehole__project=self.scope.project)
        everything = {each.pk: each for each in of_project.select_related("sample__borehole")}
        successors = {each.replaces_id: each for each in everything.values() if each.replaces_id}
        amended = set()
        for old in (everything[pk] for pk in sorted(before) if everything[pk] not in now):
            issues = [old]
            while issues[-1].pk in successors:
                issues.append(successors[issues[-1].pk])
            latest = issues[-1]
            if latest in now:
                amended.add(latest)
                reasons = dict.fromkeys(
                    each.file.data["amendment"]["reason"] for each in issues[1:]
                )
                yield Revision(
                    RevisionKind.AMENDED, latest, f"Replaces {old}: {'; '.join(reasons)}"
                )
            elif latest.status == CertificateStatus.WITHDRAWN:
                yield Revision(RevisionKind.WITHDRAWN, old, latest.withdrawn_because)
            else:
                yield Revision(RevisionKind.HELD_BACK, old, _why_held_back(latest))
        for each in self.certificates:
            if each.pk not in before and each not in amended:
                yield Revision(RevisionKind.ADDED, each, "")

    @cached_property
    def fingerprint(self) -> str:
        """Return a hash of all that the engineer was shown, made from codes and not from words."""
        shown = (
            self._borehole_names,
            self.scope.delivery,
            self.previous.pk if self.previous else None,
            [each.pk for each in self.certificates],
            [(each.sample.pk, each.methods, each.standing.value) for each in self.outstanding],
            [(each.kind.value, each.certificate.pk) for each in self.revisions],
        )
        return hashlib.sha256(repr(shown).encode()).hexdigest()


def _why_held_back(certificate: Certificate) -> str:
    if certificate_standing(certificate) is Standing.GOOD:
        return "This report no longer covers the certificate's sample"
    return "The certificate is to be reissued"
