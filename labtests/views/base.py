"""Holds what views share: the request's type, breadcrumbs, downloads and simple form pages."""

import re
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, Concatenate, ParamSpec

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header

from labtests.forms.base import Form, ReasonForm, showing_refusal
from labtests.mechanics.findings import listed
from labtests.models import Borehole, Laboratory, Project, Role, Sample, Test, User
from labtests.selectors.samples import samples
from labtests.services.guards import lock_all, require_role

PAGE_SIZE = 100

Crumbs = list[tuple[str, str]]
_Arguments = ParamSpec("_Arguments")


class Request(HttpRequest):
    """Describes a request that has passed the middleware, and so has a user and a laboratory."""

    user: User
    laboratory: Laboratory


View = Callable[Concatenate[Request, _Arguments], HttpResponseBase]


def for_role(role: Role) -> Callable[[View[_Arguments]], View[_Arguments]]:
    """Turn a lower role away before it fills in a form that the service would refuse."""

    def decorate(view: View[_Arguments]) -> View[_Arguments]:
        @wraps(view)
        def guarded(
            request: Request, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs
        ) -> HttpResponseBase:
            require_role(request.user, role)
            return view(request, *args, **kwargs)

        return guarded

    return decorate


def locking(
    records: Callable[..., QuerySet[Any]],
) -> Callable[[View[_Arguments]], View[_Arguments]]:
    """Lock a view's records while its form is checked and saved, so that no edit comes between.

    `records` is called with the view's arguments, and returns the rows to lock.
    """

    def decorate(view: View[_Arguments]) -> View[_Arguments]:
        @wraps(view)
        def locked(
            request: Request, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs
        ) -> HttpResponseBase:
            if request.method != "POST":
                return view(request, *args, **kwargs)
            with transaction.atomic():
                lock_all(records(*args, **kwargs))
                return view(request, *args, **kwargs)

        return locked

    return decorate


def get_project(pk: int) -> Project:
    return get_object_or_404(Project, pk=pk)


def get_borehole(pk: int) -> Borehole:
    return get_object_or_404(Borehole.objects.select_related("project"), pk=pk)


def get_sample(pk: int) -> Sample:
    return get_object_or_404(samples(), pk=pk)


def get_test(pk: int) -> Test:
    return get_object_or_404(Test.objects.select_related("sample__borehole__project"), pk=pk)


def crumbs_to(record: Project | Borehole | Sample | None) -> Crumbs:
    """Return the breadcrumbs from the list of projects down to the record itself."""
    if record is None:
        return [("Projects", reverse("projects"))]
    parent = record.borehole if isinstance(record, Sample) else getattr(record, "project", None)
    return [*crumbs_to(parent), (str(record), record.get_absolute_url())]


def posted(request: HttpRequest) -> Any:
    """Return the data to bind a form to, or None on a first visit."""
    return request.POST if request.method == "POST" else None


def page_of(request: HttpRequest, items: Any, size: int = PAGE_SIZE) -> "Page[Any]":
    return Paginator(items, size).get_page(request.GET.get("page"))


def form_page(
    request: HttpRequest,
    form: Form,
    save: Callable[[dict[str, Any]], str],
    *,
    title: str,
    crumbs: Crumbs,
    action: str = "Save",
    template: str = "form.html",
    **context: Any,
) -> HttpResponse:
    """Show a form until `save` accepts it, then go to the address that `save` returns."""
    if form.is_valid():
        with showing_refusal(form):
            return redirect(save(form.cleaned_data))
    context |= {"form": form, "title": title, "crumbs": crumbs, "action": action}
    return render(request, template, context | {"back": crumbs[-1][1] if crumbs else ""})


def reason_page(
    request: HttpRequest,
    act: Callable[[str], object],
    *,
    title: str,
    lead: str,
    done: str,
    crumbs: Crumbs,
    **context: Any,
) -> HttpResponse:
    """Ask for a reason, pass it to `act`, and go back to the last breadcrumb."""

    def save(data: dict[str, Any]) -> str:
        act(data["reason"])
        messages.success(request, done)
        return crumbs[-1][1]

    form = ReasonForm(posted(request), initial={"reason": request.GET.get("reason", "")})
    return form_page(
        request, form, save, title=title, lead=lead, crumbs=crumbs, action=title, **context
    )


def file_name(name: str) -> str:
    """Return a name that is safe for a file, since clients' references may hold slashes."""
    return re.sub(r"[^\w .+-]", "_", name).strip(" .")


def attachment(name: str) -> dict[str, str]:
    """Return the header that makes a browser save the response under that name."""
    return {"Content-Disposition": content_disposition_header(True, file_name(name)) or ""}


def download(content: bytes, content_type: str, name: str) -> HttpResponse:
    return HttpResponse(content, content_type=content_type, headers=attachment(name))


def say_new_numbers(request: HttpRequest, as_they_were: Iterable[Sample]) -> None:
    """Tell the user which samples got a lab number when they were given a test.

    `as_they_were` holds the samples as they were read before their tests were scheduled.
    """
    old = {each.pk: each.lab_number for each in as_they_were if each.is_numbered_apart}
    now = Sample.objects.filter(pk__in=old).order_by("pk")
    if changed := [f"{old[each.pk]} is now {each}" for each in now if not each.is_numbered_apart]:
        messages.warning(
            request,
            f"An imported sample gets a new lab number when it is tested here: {listed(changed)}.",
        )
