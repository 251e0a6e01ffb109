"""Adds and changes accounts. An account is never deleted, since the record names its person."""

from typing import Any

from axes.utils import reset as lift_lockout
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.hashers import make_password
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.db import transaction

from labtests.models import Role, User
from labtests.services import history
from labtests.services.guards import Refusal, require_role


@transaction.atomic
def add_person(*, actor: User, password: str, **fields: Any) -> User:
    require_role(actor, Role.MANAGER)
    person = User(**fields)
    person.set_password(password)
    history.save_new(actor, None, f"User {person.username}", person, fields)
    return person


@transaction.atomic
def update_person(*, actor: User, person: User, **fields: Any) -> User:
    """Save changes to an account, unless no manager would be left who can log in."""
    require_role(actor, Role.MANAGER)
    people = {each.pk: each for each in User.objects.people().select_for_update(no_key=True)}
    person = people[person.pk]
    if "is_active" in history.save_changes(actor, None, f"User {person.username}", person, fields):
        _end_logins(person)
    if not any(each.is_active and each.is_manager for each in people.values()):
        why = f"{person} is the only manager who can log in. Make someone else a manager first."
        raise Refusal(by_field={"is_active" if person.is_manager else "role": why})
    return person


def _end_logins(person: User) -> None:
    """Delete the person's sessions, so that reactivating the account does not revive them."""
    for session in Session.objects.all():
        if session.get_decoded().get(SESSION_KEY) == str(person.pk):
            session.delete()


@transaction.atomic
def set_password(*, actor: User, person: User, password: str) -> None:
    """Set a password, which ends the person's other sessions and lifts any lockout.

    People may set their own, and a manager may set anyone's.
    """
    require_role(actor, Role.TECHNICIAN if actor == person else Role.MANAGER)
    if person.origin != User.Origin.PERSON:
        raise PermissionDenied(f"{person} is not a person's account, and cannot have a password.")
    person.set_password(password)
    person.save(update_fields=["password"])
    lift_lockout(username=person.username.casefold())
    history.change(actor, None, f"User {person.username}", "Password changed").save()


def command_user() -> User:
    """Return the account that stands in the history for whoever ran a command.

    Its username has a space, which is refused in a person's, so nobody can take that name.
    """
    return _stand_in("Command line", Role.MANAGER)


def unrecorded_tester() -> User:
    """Return the account that stands for the tester of imported readings, if nobody was named."""
    return _stand_in("An unrecorded tester", Role.TECHNICIAN)


def _stand_in(name: str, role: Role) -> User:
    details = {"full_name": name, "role": role, "password": make_password(None)}
    return User.objects.get_or_create(
        username=name.lower(), origin=User.Origin.COMMAND, defaults=details
    )[0]
