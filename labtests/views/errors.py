"""Serves the pages for a failed CSRF check and for too many failed logins."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from .unsaved_forms import is_worth_keeping, keep_form


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Answer a form that failed the CSRF check, as every open form does after a new login.

    The form is kept only if the browser says that it came from this site. Otherwise another site
    could put its own form behind the button that saves it.
    """
    is_ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    if is_ours and is_worth_keeping(request):
        return keep_form(request)
    return render(request, "403_stale_form.html", status=403)


def locked_out(request: HttpRequest, *args: object) -> HttpResponse:
    return render(request, "access/locked_out.html", status=429)


def throttled_name(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    """Return the name under which failed logins are counted, which ignores case as logins do."""
    typed = (credentials or {}).get("username") or request.POST.get("username", "")
    return typed.replace("\0", "").casefold()[:150]
