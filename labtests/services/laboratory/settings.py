"""Sets the laboratory up, and changes its settings."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db import transaction

from labtests.methods import METHODS
from labtests.methods.framework.conditions import LABORATORY_SETTINGS
from labtests.models import Laboratory, Logo, Role, User
from labtests.services import history
from labtests.services.guards import Refusal, require_role
from labtests.services.numbering import next_numbers
from labtests.services.recalculating import recalculating
from soilweb.secret_files import read_or_create


def needs_setup() -> bool:
    """Return whether nobody has a password yet.

    People are never deleted, so once this is false it stays false.
    """
    return not User.objects.people().exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists()


def setup_token() -> str:
    """Return the token that the set-up page asks for, creating it if there is none.

    It proves that whoever sets the laboratory up can read the server's console.
    """
    return read_or_create(_token_file(), 12)


@transaction.atomic
def set_up(*, username: str, full_name: str, password: str, **fields: Any) -> User:
    """Create the first manager and name the laboratory."""
    next_numbers("set-up")  # This locks a counter, so two visitors cannot both be first.
    if not needs_setup():
        raise Refusal("This laboratory has been set up already.")
    manager = User(username=username, full_name=full_name, role=Role.MANAGER)
    manager.set_password(password)
    history.save_new(manager, None, f"User {username}", manager, ["full_name", "role"])
    update_laboratory(actor=manager, **fields)
    transaction.on_commit(lambda: _token_file().unlink(missing_ok=True))
    return manager


@transaction.atomic
def update_laboratory(*, actor: User, **fields: Any) -> Laboratory:
    """Save changes to the settings, and recalculate the results that are not approved yet."""
    require_role(actor, Role.MANAGER)
    laboratory, _ = Laboratory.objects.select_for_update().get_or_create(pk=1)
    with recalculating(actor, laboratory, LABORATORY_SETTINGS):
        history.save_changes(actor, None, "Laboratory", laboratory, fields)
    return laboratory


@transaction.atomic
def confirm_cone_factors(*, actor: User, table: str) -> None:
    """Save the one-point cone's factors. Approved tests keep those they were approved with."""
    require_role(actor, Role.MANAGER)
    laboratory, _ = Laboratory.objects.select_for_update().get_or_create(pk=1)
    with recalculating(actor, laboratory, ["cone_factors"]):
        history.save_changes(actor, None, "Laboratory", laboratory, {"cone_factors": table})


@transaction.atomic
def cite(*, actor: User, references: Mapping[str, str]) -> None:
    """Save the references that are cited for methods, which are keyed as `method/key`.

    A blank restores the method's own reference. Approved tests keep the one that they had.
    """
    require_role(actor, Role.MANAGER)
    laboratory, _ = Laboratory.objects.select_for_update().get_or_create(pk=1)
    for key, text in references.items():
        method, _, which = key.partition("/")
        usual = METHODS[method].references[which]
        old, new = laboratory.references.pop(key, usual), text or usual
        if new != usual:
            laboratory.references[key] = new
        if new != old:
            what = f"Reference for {METHODS[method].title.lower()}"
            history.change(actor, None, "Laboratory", what, old=old, new=new).save()
    laboratory.save(update_fields=["references"])


@transaction.atomic
def set_logo(*, actor: User, logo: Logo | None) -> None:
    """Replace the laboratory's logo, or remove it if `logo` is None."""
    require_role(actor, Role.MANAGER)
    old = Logo.objects.first()
    Logo.objects.all().delete()
    if logo:
        logo.save()
    history.change(actor, None, "Laboratory", "Logo", old=old or "", new=logo or "").save()


def _token_file() -> Path:
    return Path(settings.DATA_DIR) / "setup-token"
