"""Keeps what was typed into a form that could not be saved, so that it can be sent again.

The typed fields travel in the page itself, so nothing is stored for a person who is logged out.
"""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse

from labtests.forms.laboratory.login import LoginForm

KEPT = "kept"  # the login form's hidden input, which carries the unsaved form
_CSRF = "csrfmiddlewaretoken"


class LoginRequired(LoginRequiredMiddleware):
    """Asks for a login as Django does, but keeps a form that was sent after its login expired."""

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if is_worth_keeping(request):
            return keep_form(request)
        return super().handle_no_permission(request, view_func)


def can_resend(request: HttpRequest) -> bool:
    """Return whether a page can carry all of this form. No page carries a file or a password."""
    return not (request.FILES or any("password" in name for name in request.POST))


def typed_in(data: QueryDict) -> list[tuple[str, str]]:
    """Return a form's names and texts, without its secrets."""
    return [
        (name, text)
        for name, texts in data.lists()
        for text in texts
        if name != _CSRF and "password" not in name
    ]


def is_worth_keeping(request: HttpRequest) -> bool:
    """Return whether the request is a page's form that can be sent again, other than Log out."""
    return _CSRF in request.POST and can_resend(request) and request.path != reverse("logout")


def keep_form(request: HttpRequest) -> HttpResponse:
    """Return a page that carries the request's form, and asks for a login first if it must."""
    address = request.get_full_path()
    if request.user.is_authenticated:
        return offer_to_save(request, address, request.POST, status=403)
    context = {"form": LoginForm(request), "next": address, KEPT: request.POST.urlencode()}
    return render(request, "access/login.html", context, status=403)


def offer_to_save(
    request: HttpRequest, address: str, data: QueryDict, status: int = 200
) -> HttpResponse:
    """Return a page with a button that sends `data` to `address`."""
    context = {"address": address, "typed": typed_in(data)}
    return render(request, "access/unsaved_form.html", context, status=status)
