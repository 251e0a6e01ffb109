"""Serves the pages that list, add and change people, and that change passwords."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from labtests.forms.laboratory.people import (
    NewPasswordForm,
    NewPersonForm,
    OwnPasswordForm,
    PersonForm,
)
from labtests.models import Role, User
from labtests.services.laboratory.people import add_person, set_password, update_person
from labtests.views.base import Crumbs, Request, for_role, form_page, locking, posted


def _crumbs() -> Crumbs:
    return [("People", reverse("people"))]


@for_role(Role.MANAGER)
def people(request: Request) -> HttpResponse:
    return render(request, "laboratory/people.html", {"people": User.objects.people()})


@for_role(Role.MANAGER)
def new_person(request: Request) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        messages.success(request, f"{add_person(actor=request.user, **data)} has been added.")
        return reverse("people")

    form = NewPersonForm(posted(request))
    return form_page(request, form, save, title="New person", crumbs=_crumbs(), action="Add")


@for_role(Role.MANAGER)
@locking(lambda pk: User.objects.people())
def edit_person(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User.objects.people(), pk=pk)

    def save(data: dict[str, Any]) -> str:
        changed = update_person(actor=request.user, person=person, **data)
        return reverse("home" if changed == request.user and not changed.is_manager else "people")

    form = PersonForm(posted(request), record=person)
    return form_page(request, form, save, title=str(person), crumbs=_crumbs())


@for_role(Role.MANAGER)
def reset_password(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User.objects.people(), pk=pk)
    return _password_page(request, person, NewPasswordForm(posted(request)), _crumbs())


def own_password(request: Request) -> HttpResponse:
    form = OwnPasswordForm(posted(request), user=request.user)
    return _password_page(request, request.user, form, [("Today", reverse("home"))])


def _password_page(
    request: Request, person: User, form: NewPasswordForm, crumbs: Crumbs
) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        set_password(actor=request.user, person=person, password=data["password"])
        update_session_auth_hash(request, person)
        messages.success(request, f"The password for {person} has been changed.")
        return crumbs[-1][1]

    return form_page(request, form, save, title=f"New password for {person}", crumbs=crumbs)
