"""Builds the job report's PDF: its own pages, with the certificates bound in behind them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any

from django.utils import timezone
from pypdf import PdfReader, PdfWriter

from labtests import progress
from labtests.mechanics.measurement.dates import day
from labtests.models import Certificate, CertificateFile, Laboratory
from labtests.reports.charts.drawing import Chart
from labtests.reports.pdf.charts_and_tables import printed_chart, printed_table
from labtests.reports.pdf.documents import letterhead
from labtests.reports.pdf.qr import qr_code
from labtests.reports.pdf.rendering import printable, render_long_pdf
from labtests.reports.sample.certificate import signed_by
from labtests.reports.site.report import ProjectReport
from labtests.reports.site.tables import Table
from labtests.selectors.samples import BATCH
from labtests.selectors.standing import Standing
from labtests.services.review.job_reports import Edition

from .tables import JobTables, plain_table


def job_report_pdf(edition: Edition, tables: JobTables, *, is_draft: bool = False) -> bytes:
    report, contents, laboratory = edition.report, edition.contents, Laboratory.current()
    bound = _readers(contents.certificates)
    signature = signed_by(report.issued_by, laboratory, report.token)
    has_code = signature["link"] and not is_draft
    data: dict[str, Any] = letterhead(laboratory, report.project) | {
        **signature,
        "code": qr_code(signature["link"]) if has_code else "",
        "is_draft": is_draft,
        "date": day(timezone.localdate(report.issued_at)),
        "identity": str(report),
        "kind": report.kind,
        "is_final": report.is_final,
        "name": report.project.name,
        "facts": list(_facts(edition)),
        "comment": report.comment.replace("\r\n", "\n"),
        "changes": _printed(changes_table(edition)),
        "is_revision": report.issue > 1,
        "outstanding": [printed_table(each) for each in outstanding_tables(edition)],
        "methods": _printed(tables.of_methods()),
        "deviations": _printed(tables.of_deviations()),
        "with_remarks": tables.with_remarks,
        "tables": [printed_table(each) for each in tables.results()],
        "charts": [printed_chart(each) for each in _charts(edition, tables)],
        "certificates": [
            {
                "number": each.number,
                "sample": f"{each.sample} · {each.sample.title}",
                "tests": tables.subjects[each.pk],
                "pages": len(reader.pages),
            }
            for each, reader in bound.items()
        ],
    }
    return _bind(render_long_pdf("job_report.typ", data, archival=True), bound)


def changes_table(edition: Edition) -> Table:
    """Return the table of certificates that have changed since the report's last issue."""
    # Nobody can edit a reason any more, so one that cannot be printed must not stop the report.
    lines = [[*facts, printable(why)] for *facts, why in edition.contents.changes]
    title = f"Changes from issue {edition.report.issue - 1}"
    return plain_table(title, ("Change", "Certificate", "Sample", "Reason"), lines)


def outstanding_tables(edition: Edition) -> Iterator[Table]:
    """Yield the tables of tests that the report covers but cannot give results for."""
    lines = defaultdict(list)
    for each in edition.contents.outstanding:
        may_follow = not (edition.report.is_final or each.standing is Standing.WITHDRAWN)
        line = [each.sample.lab_number, each.sample.title, each.tests, each.state.capitalize()]
        lines[may_follow].append(line)
    for may_follow, title in ((True, "Still to be reported"), (False, "Not reported")):
        if lines[may_follow]:
            yield plain_table(title, ("Lab number", "Sample", "Tests", "State"), lines[may_follow])


def _printed(table: Table) -> dict[str, Any] | None:
    return printed_table(table) if table.rows else None


def _facts(edition: Edition) -> Iterator[tuple[str, str]]:
    report, contents = edition.report, edition.contents
    yield "Covers", report.covers
    yield "Samples", str(len(contents.samples))
    yield "Certificates", str(len(contents.certificates))
    if previous := contents.previous:
        yield "Replaces", f"Issue {previous.issue} of {day(timezone.localdate(previous.issued_at))}"


def _charts(edition: Edition, tables: JobTables) -> list[Chart]:
    """Return the project's charts, drawn from the rows of the report's own tables."""
    report = ProjectReport(edition.report.project, colour_by="borehole")
    report.rows = tables.plotted_rows()
    # The laboratory does not certify the boreholes' coordinates.
    return [each for key, each in report.charts.items() if key != "plan"]


def _readers(certificates: Sequence[Certificate]) -> dict[Certificate, PdfReader]:
    """Return each certificate's stored PDF, opened for reading."""
    pdfs: dict[int, bytes] = {}
    for start in range(0, len(certificates), BATCH):
        files = CertificateFile.objects.filter(certificate__in=certificates[start : start + BATCH])
        pdfs |= {pk: bytes(pdf) for pk, pdf in files.values_list("pk", "pdf")}
    return {each: PdfReader(BytesIO(pdfs[each.pk])) for each in certificates}


def _bind(own: bytes, bound: dict[Certificate, PdfReader]) -> bytes:
    """Return the report's own pages followed by the certificates, with a bookmark for each.

    The own pages are cloned, which keeps their PDF/A declaration, colour profile and bookmarks.
    """
    reader = PdfReader(BytesIO(own))
    writer, file = PdfWriter(clone_from=reader), BytesIO()
    writer.pdf_header = reader.pdf_header
    holes: dict[int, Any] = {}
    for certificate, pages in progress.counted("Binding certificates", bound.items(), len(bound)):
        first, sample = len(writer.pages), certificate.sample
        for page in pages.pages:
            writer.add_page(page, excluded_keys=("/StructParents", "/StructParent"))
        if sample.borehole_id not in holes:
            title = f"Certificates of {sample.borehole}"
            holes[sample.borehole_id] = writer.add_outline_item(
                title=title, page_number=first, is_open=False
            )
        title = f"{certificate} · {sample.title}"
        writer.add_outline_item(title=title, page_number=first, parent=holes[sample.borehole_id])
    writer.page_mode = "/UseOutlines"
    writer.write(file)
    return file.getvalue()
