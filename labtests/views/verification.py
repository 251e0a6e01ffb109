"""The page on which anyone with a certificate's link can check it."""

import hashlib
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.files.uploadhandler import FileUploadHandler
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from labtests.selectors.standing import certificates


class _Hasher(FileUploadHandler):
    """Takes the place of Django's handlers, so that the file is hashed and never kept."""

    sha256 = ""

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        self._digest = hashlib.sha256()

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self._digest.update(raw_data)

    def file_complete(self, file_size: int) -> None:
        self.sha256 = self._digest.hexdigest()


@login_not_required
@never_cache
@csrf_exempt  # it changes nothing, and the check would read the file before the hasher is in place
def verify(request: HttpRequest, token: str) -> HttpResponse:
    certificate = get_object_or_404(certificates(), token=token)
    context: dict[str, Any] = {"certificate": certificate}
    if request.method == "POST":
        hasher = _Hasher(request)
        request.upload_handlers = [hasher]
        request.FILES.clear()  # reading the upload is what hashes it
        # Whoever holds another issue of this sample's may be told which it is.
        same = certificates().filter(sample=certificate.sample_id, sha256=hasher.sha256)
        context |= {"was_checked": True, "sha256": hasher.sha256, "match": same.first()}
    return render(request, "review/verify.html", context)
