"""Serves the pages for a failed CSRF check and for too many failed logins."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "403_stale_form.html", status=403)


def locked_out(request: HttpRequest, *args: object) -> HttpResponse:
    return render(request, "access/locked_out.html", status=429)


def throttled_name(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    """Return the name under which failed logins are counted, which ignores case as logins do."""
    typed = (credentials or {}).get("username") or request.POST.get("username", "")
    return typed.replace("\0", "").casefold()[:150]
