"""This module issues a job report, or a revision of one."""

import hashlib
import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from labtests.models import JobReport, JobReportFile, Project, Role, User
from labtests.selectors.job_reports import Scope
from labtests.services import history
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.guards import Refusal, lock_all, require_role
from labtests.services.numbering import report_number

logger = logging.getLogger(__name__)

_CHANGED = (
    "The report was not issued, because its contents changed after you opened this page. "
    "Check the contents below, and then issue it again."
)


@dataclass(frozen=True)
class Edition:
    """An Edition holds everything that a job report's files are made from."""

    report: JobReport  # not saved yet
    contents: Contents


class Files(NamedTuple):
    pdf: bytes
    ags: bytes
    workbook: bytes


# Services may not import reports, so the caller passes the renderer in.
Renderer = Callable[[Edition], Files]


def next_edition(actor: User, contents: Contents, *, is_final: bool, comment: str) -> Edition:
    """Return the report that would be issued now, without storing it or taking its number."""
    require_role(actor, Role.ENGINEER)
    scope, previous = contents.scope, contents.previous
    if not (contents.certificates or contents.changes):
        raise Refusal("There is no current certificate to report. Approve some results first.")
    if is_final and not contents.certificates:
        why = "A final report needs at least one current certificate. Issue this one as interim."
        raise Refusal(by_field={"kind": why})
    report = JobReport(
        number=previous.number if previous else report_number(scope.project, take=False),
        issue=previous.issue + 1 if previous else 1,
        project=scope.project,
        delivery=scope.delivery,
        covers=contents.covers,
        is_final=is_final,
        comment=comment.strip(),
        changes=contents.changes,
        replaces_id=previous.pk if previous else None,
        issued_by=actor,
        issued_at=timezone.now(),
    )
    return Edition(report, contents)


def checked_edition(
    actor: User, contents: Contents, *, is_final: bool, comment: str, fingerprint: str
) -> Edition:
    """Return the next edition, if it is what the engineer saw and differs from the last."""
    edition = next_edition(actor, contents, is_final=is_final, comment=comment)
    if contents.fingerprint != fingerprint:
        raise Refusal(_CHANGED)
    report, previous = edition.report, contents.previous
    is_alike = previous and (previous.is_final, previous.comment) == (is_final, report.comment)
    if is_alike and not report.changes:
        raise Refusal(f"Nothing has changed since {previous}.")
    return edition


def issue_job_report(
    *,
    actor: User,
    scope: Scope,
    is_final: bool,
    comment: str,
    fingerprint: str,
    render: Renderer,
    then: Callable[[JobReport], None] = lambda report: None,
) -> JobReport:
    """Typeset and store a job report, and call `then` in the transaction that stores it.

    Typesetting may take a minute, so nothing is locked until the report is stored.
    """
    edition = checked_edition(
        actor, Contents(scope), is_final=is_final, comment=comment, fingerprint=fingerprint
    )
    files = render(edition)
    with transaction.atomic():
        then(report := _store(edition, files))
    logger.info("%s issued job report %s of %s", actor.username, report, scope.project)
    return report


def _store(edition: Edition, files: Files) -> JobReport:
    report, scope = edition.report, edition.contents.scope
    lock_all(Project.objects.filter(pk=scope.project.pk))
    lock_all(scope.samples)
    if Contents(scope).fingerprint != edition.contents.fingerprint:
        raise Refusal(_CHANGED)
    if report.issue == 1 and report_number(scope.project, take=True) != report.number:
        raise Refusal("Another report took this number a moment ago. Issue this one again.")
    report.sha256 = hashlib.sha256(files.pdf).hexdigest()
    report.save()
    report.boreholes.add(*scope.boreholes)
    report.certificates.add(*edition.contents.certificates)
    JobReportFile.objects.create(report=report, **files._asdict())
    history.change(
        report.issued_by,
        scope.project,
        "Job report",
        "Issued",
        old=edition.contents.previous or "",
        new=f"{report} ({report.kind.lower()}): {report.covers}",
    ).save()
    return report
