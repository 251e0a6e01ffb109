"""Serves the pages that show, download and withdraw certificates."""

from tempfile import TemporaryFile
from typing import Any
from zipfile import ZipFile

from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from labtests.forms.base import ReasonForm
from labtests.mechanics.findings import listed
from labtests.models import IN_HAND, Certificate, CertificateFile, CertificateStatus, Role, Test
from labtests.selectors.certificates import falling_with
from labtests.selectors.result_rows import Filters
from labtests.selectors.standing import (
    Standing,
    certificate_standing,
    certificates,
    current_certificates,
)
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.views.base import (
    Request,
    crumbs_to,
    download,
    file_name,
    for_role,
    form_page,
    get_borehole,
    posted,
)
from labtests.views.site.site_reports import requested_report


def _get(pk: int) -> Any:
    return get_object_or_404(certificates().select_related("sample__borehole__project"), pk=pk)


def certificate(request: Request, pk: int) -> HttpResponse:
    certificate = _get(pk)
    context = {
        "title": str(certificate),
        "certificate": certificate,
        "data": certificate.file.data,
        "is_awaited": certificate.tests.filter(status__in=IN_HAND).exists(),
        "project": certificate.sample.project,
        "crumbs": crumbs_to(certificate.sample),
    }
    return render(request, "review/certificate.html", context)


def certificate_pdf(request: Request, pk: int) -> HttpResponse:
    """Download the PDF as it was issued. The file's name says so if it is not current."""
    certificate = _get(pk)
    standing = certificate_standing(certificate)
    name = str(certificate) if standing is Standing.GOOD else f"{certificate} {standing.words}"
    return download(bytes(certificate.file.pdf), "application/pdf", f"{name}.pdf")


@for_role(Role.ENGINEER)
def withdraw(request: Request, pk: int) -> HttpResponse:
    certificate = _get(pk)
    if certificate.status != CertificateStatus.CURRENT and request.method != "POST":
        return redirect(certificate)

    def save(data: dict[str, Any]) -> str:
        seen = request.POST["others"].split() if "others" in request.POST else None
        withdrawn = withdraw_certificate(
            actor=request.user, certificate=certificate, reason=data["reason"], seen=seen
        )
        messages.success(request, f"Withdrawn: {listed(map(str, withdrawn))}.")
        return withdrawn[0].get_absolute_url()

    return form_page(
        request,
        ReasonForm(posted(request)),
        save,
        title="Withdraw certificate",
        lead="The certificate stays on record, and shows as withdrawn to anyone who checks it. "
        "Its results are left out of every report and export until its tests are reopened and "
        "approved again.",
        crumbs=[*crumbs_to(certificate.sample), (str(certificate), certificate.get_absolute_url())],
        action="Withdraw certificate",
        template="review/withdraw.html",
        certificate=certificate,
        others=falling_with(certificate),
        returning=Test.objects.filter(set_aside_for__certificates=certificate),
    )


def project_certificates(request: Request, pk: int) -> HttpResponseBase:
    """Download the certificates of the samples that pass the project report's filters."""
    report, _ = requested_report(request, pk)
    only = None if report.filters == Filters() else {row.pk for row in report.rows}
    return _zip(report.name, only, sample__borehole__project=pk)


def borehole_certificates(request: Request, pk: int) -> HttpResponseBase:
    borehole = get_borehole(pk)
    return _zip(f"{borehole.project} {borehole}", None, sample__borehole=borehole)


def _zip(name: str, only: set[int] | None, **where: object) -> FileResponse:
    """Return a ZIP file of the current certificates, of `only` those samples if it is given.

    Certificates that are about to be replaced are left out, and a note in the file names them.
    """
    standings = {
        each: certificate_standing(each)
        for each in current_certificates().filter(**where)
        if only is None or each.sample_id in only
    }
    held_back = {each: how for each, how in standings.items() if how is not Standing.GOOD}
    current = Certificate.objects.filter(status=CertificateStatus.CURRENT, **where)
    files = CertificateFile.objects.filter(certificate__in=current).defer("data", "statements")
    file = TemporaryFile()  # noqa: SIM115 - the response closes it
    with ZipFile(file, "w") as archive:
        for each in files.select_related("certificate__sample__borehole").iterator(50):
            if standings.get(each.certificate) is Standing.GOOD:
                title = each.certificate.sample.title.replace(" · ", " ")
                archive.writestr(file_name(f"{each.certificate} {title}.pdf"), bytes(each.pdf))
        if held_back:
            lines = (f"Certificate {each} is {how.words}.\r\n" for each, how in held_back.items())
            archive.writestr("Not included.txt", "".join(lines))
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=file_name(f"{name} certificates.zip"))
