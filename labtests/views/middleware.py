"""Gives every request its laboratory, and every response its content security policy."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from labtests.forms.dates import dates_in_order
from labtests.models import Laboratory

Handler = Callable[[HttpRequest], HttpResponse]

# Bootstrap draws its ticks and arrows as data: images.
POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def laboratory_time(get_response: Handler) -> Handler:
    """Give the request its laboratory, with that laboratory's time zone and order of dates."""

    def middleware(request: HttpRequest) -> HttpResponse:
        laboratory = request.laboratory = Laboratory.current()  # type: ignore[attr-defined]
        with timezone.override(laboratory.time_zone), dates_in_order(laboratory.date_order):
            return get_response(request)

    return middleware
