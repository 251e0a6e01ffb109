from tempfile import TemporaryFile
from zipfile import ZipFile

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache

from labtests.models import Certificate, CertificateFile, Role
from labtests.selectors.review import certificates
from labtests.services.review.certificates import withdraw_certificate

from .base import (
    Request,
    crumbs_to,
    download,
    file_name,
    for_role,
    get_borehole,
    get_project,
    reason_page,
)


def _get(pk: int) -> Certificate:
    return get_object_or_404(certificates(), pk=pk)


def certificate(request: Request, pk: int) -> HttpResponse:
    certificate = _get(pk)
    context = {
        "title": str(certificate),
        "certificate": certificate,
        "data": certificate.file.data,
        "project": certificate.sample.project,
        "crumbs": crumbs_to(certificate.sample),
    }
    return render(request, "review/certificate.html", context)


def certificate_pdf(request: Request, pk: int) -> HttpResponse:
    certificate = _get(pk)
    status = "" if certificate.status == Certificate.Status.CURRENT else f" {certificate.status}"
    return download(bytes(certificate.file.pdf), "application/pdf", f"{certificate}{status}.pdf")


@for_role(Role.ENGINEER)
def withdraw(request: Request, pk: int) -> HttpResponse:
    certificate = _get(pk)
    return reason_page(
        request,
        lambda reason: withdraw_certificate(
            actor=request.user, certificate=certificate, reason=reason
        ),
        title="Withdraw certificate",
        lead="It stays on record, and shows as withdrawn to anyone who checks it. This cannot be "
        "undone. Its tests stay approved: reopen any whose results are wrong.",
        done=f"{certificate} is withdrawn.",
        crumbs=[*crumbs_to(certificate.sample), (str(certificate), certificate.get_absolute_url())],
    )


def project_certificates(request: Request, pk: int) -> HttpResponseBase:
    project = get_project(pk)
    return _zip(str(project), sample__borehole__project=project)


def borehole_certificates(request: Request, pk: int) -> HttpResponseBase:
    borehole = get_borehole(pk)
    return _zip(f"{borehole.project} {borehole}", sample__borehole=borehole)


def _zip(name: str, **where: object) -> FileResponse:
    current = Certificate.objects.filter(status=Certificate.Status.CURRENT, **where)
    files = CertificateFile.objects.filter(certificate__in=current).defer("data")
    file = TemporaryFile()  # noqa: SIM115 - the response closes it
    with ZipFile(file, "w") as archive:
        for each in files.select_related("certificate__sample__borehole").iterator(50):
            title = each.certificate.sample.title.replace(" · ", " ")
            archive.writestr(file_name(f"{each.certificate} {title}.pdf"), bytes(each.pdf))
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=file_name(f"{name} certificates.zip"))


@login_not_required
@never_cache
def verify(request: HttpRequest, token: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate, token=token)
    return render(request, "review/verify.html", {"certificate": certificate})
