"""Serves the set-up page, the login page and the health check, none of which needs a login."""

from typing import Any

from django.contrib.auth import login as start_session
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from labtests.forms.laboratory.login import LoginForm
from labtests.forms.laboratory.settings import SetupForm
from labtests.reports.sample.certificate import render_certificate
from labtests.services.example import load_example
from labtests.services.laboratory import settings as laboratory

from .base import form_page, posted
from .unsaved_forms import KEPT, offer_to_save


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    """Answer "ok". The middleware has read the laboratory by now, so the database works too."""
    return HttpResponse("ok", content_type="text/plain")


@login_not_required
def login(request: HttpRequest) -> HttpResponseBase:
    if laboratory.needs_setup():
        return redirect("setup")
    kept = request.POST.get(KEPT, "")
    response = LoginView.as_view(
        template_name="access/login.html", form_class=LoginForm, extra_context={KEPT: kept}
    )(request)
    if kept and response.has_header("Location"):
        return offer_to_save(request, response["Location"], QueryDict(kept))
    return response


@login_not_required
def setup(request: HttpRequest) -> HttpResponse:
    if not laboratory.needs_setup():
        return redirect("login")

    def save(data: dict[str, Any]) -> str:
        wants_example = data.pop("load_example")
        del data["token"]
        manager = laboratory.set_up(**data)
        start_session(request, manager, "django.contrib.auth.backends.ModelBackend")
        if wants_example:
            with timezone.override(data["time_zone"]):
                load_example(render_certificate)
        return reverse("home")

    form = SetupForm(posted(request), initial={"token": request.GET.get("token", "")})
    return form_page(
        request,
        form,
        save,
        title="Set up your laboratory",
        crumbs=[],
        action="Set up and log in",
        template="access/setup.html",
    )
