"""This module accounts for everything that a job report's earlier issues have reported."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import IntEnum, auto
from typing import Any, NamedTuple

from labtests.models import IN_HAND, Certificate, CertificateStatus, JobReport, Test
from labtests.selectors.standing import Standing, certificate_standing, certificates


class RevisionKind(IntEnum):
    """Says what became of a certificate since the last issue. A report lists them in this order."""

    WITHDRAWN = auto()
    HELD_BACK = auto()
    AMENDED = auto()
    RESTORED = auto()
    ADDED = auto()


# Each issue stores these words in its list of changes, and the next issue reads "Withdrawn" back.
REVISION_WORDS = {
    RevisionKind.WITHDRAWN: "Withdrawn",
    RevisionKind.HELD_BACK: "Held back",
    RevisionKind.AMENDED: "Amended",
    RevisionKind.RESTORED: "Restored",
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


def revisions_since(previous: JobReport, bound: Sequence[Certificate]) -> Iterator[Revision]:
    """Yield what has become of the report's certificates, given those that it would bind now."""
    history, now = _History(previous), set(bound)
    accounted_for = set()
    for old in history.last_reported:
        later = history.issues_after(old)
        latest, was_in_the_last = (later or [old])[-1], old.pk in history.in_the_last_issue
        accounted_for.add(latest)
        if latest not in now:
            revision = _left_out(old, latest)
            is_for_good = revision.kind is RevisionKind.WITHDRAWN
            if was_in_the_last or (is_for_good and not history.has_said(revision)):
                yield revision
        elif later:
            reasons = dict.fromkeys(each.file.data["amendment"]["reason"] for each in later)
            yield Revision(RevisionKind.AMENDED, latest, f"Replaces {old}: {'; '.join(reasons)}")
        elif not was_in_the_last:
            yield Revision(RevisionKind.RESTORED, old, "It was held back, and has not changed")
    for each in (one for one in bound if one not in accounted_for):
        if earlier := history.with_a_test_of(each):
            yield Revision(
                RevisionKind.AMENDED, each, f"Gives results again that were on {earlier}"
            )
        else:
            yield Revision(RevisionKind.ADDED, each, "")


def _left_out(old: Certificate, latest: Any) -> Revision:
    """Return why the report has neither a certificate that it once had, nor its latest issue."""
    standing = certificate_standing(latest)
    if standing is Standing.WITHDRAWN:
        return Revision(RevisionKind.WITHDRAWN, old, latest.withdrawn_because)
    if standing is Standing.GOOD:
        why = "This report no longer covers the certificate's sample"
        return Revision(RevisionKind.HELD_BACK, old, why)
    is_awaited = latest.tests.filter(status__in=IN_HAND, sample__void_reason="").exists()
    if latest.status == CertificateStatus.CURRENT or is_awaited:
        return Revision(RevisionKind.HELD_BACK, old, "The certificate is to be reissued")
    why = "The certificate is superseded by later results, and will have no further issue"
    return Revision(RevisionKind.WITHDRAWN, old, why)


class _History:
    """Holds what all the issues of a job report have reported so far."""

    def __init__(self, previous: JobReport) -> None:
        issues = JobReport.objects.filter(number=previous.number)
        bindings = JobReport.certificates.through.objects.filter(jobreport__in=issues)
        self.reported = set(bindings.values_list("certificate", flat=True))
        self.in_the_last_issue = set(previous.certificates.values_list("pk", flat=True))
        self.changes = {(row[0], row[1]) for each in issues for row in each.changes}
        of_project = certificates().filter(sample__borehole__project=previous.project_id)
        self.everything = {each.pk: each for each in of_project.select_related("sample__borehole")}
        self.next_issues = {c.replaces_id: c for c in self.everything.values() if c.replaces_id}
        self.tests = defaultdict(set)
        certified = Test.objects.filter(certificates__sample__borehole__project=previous.project_id)
        for certificate, test in certified.values_list("certificates", "pk"):
            self.tests[certificate].add(test)
        self.last_on = {test: pk for pk in sorted(self.reported) for test in self.tests[pk]}

    @property
    def last_reported(self) -> list[Certificate]:
        """Return each certificate that was reported, unless a later issue of it was too."""
        found = (self.everything[pk] for pk in sorted(self.reported))
        return [c for c in found if not any(e.pk in self.reported for e in self.issues_after(c))]

    def issues_after(self, certificate: Certificate) -> list[Certificate]:
        later = [certificate]
        while later[-1].pk in self.next_issues:
            later.append(self.next_issues[later[-1].pk])
        return later[1:]

    def has_said(self, revision: Revision) -> bool:
        """Say whether an earlier issue listed this change."""
        return revision.printed[:2] in self.changes

    def with_a_test_of(self, certificate: Certificate) -> Certificate | None:
        """Return the last reported certificate that had one of this certificate's tests."""
        earlier = [self.last_on[pk] for pk in self.tests[certificate.pk] if pk in self.last_on]
        return self.everything[max(earlier)] if earlier else None
