"""Serves the page on which anyone with a certificate's or a job report's link can check it."""

import hashlib
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.files.uploadhandler import FileUploadHandler
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from labtests.selectors.job_reports import ReportStanding, job_reports
from labtests.selectors.standing import certificates


class _Hasher(FileUploadHandler):
    """Takes the place of Django's upload handlers, so that the file is hashed and never kept."""

    sha256 = ""

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        self._digest = hashlib.sha256()

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self._digest.update(raw_data)

    def file_complete(self, file_size: int) -> None:
        self.sha256 = self._digest.hexdigest()


@login_not_required
@never_cache
# This view changes nothing, and the CSRF check would read the file before the hasher is in place.
@csrf_exempt
def verify(request: HttpRequest, token: str) -> HttpResponse:
    """Show a document's standing, and say whether an uploaded copy is the one that was issued."""
    if report := job_reports().filter(token=token).first():
        context = _checked(request, job_reports().filter(number=report.number))
        context |= {"report": report, "standing": ReportStanding(report)}
        if match := context.get("match"):
            context["standing_of_match"] = ReportStanding(match)
        return render(request, "job_reports/verify.html", context)
    certificate = get_object_or_404(certificates(), token=token)
    context = _checked(request, certificates().filter(sample=certificate.sample_id))
    return render(request, "review/verify.html", context | {"certificate": certificate})


def _checked(request: HttpRequest, issues: QuerySet[Any]) -> dict[str, Any]:
    """Hash any uploaded file, and return the page's context with whichever of `issues` it is.

    Someone who holds another of those issues may safely be told which one it is.
    """
    if request.method != "POST":
        return {}
    hasher = _Hasher(request)
    request.upload_handlers = [hasher]
    request.FILES.clear()  # reading the upload is what hashes it
    match = issues.filter(sha256=hasher.sha256).first()
    return {"was_checked": True, "sha256": hasher.sha256, "match": match}
