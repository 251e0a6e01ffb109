"""Writes the history. Every service that changes a record adds its lines through this module."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.utils.text import capfirst

from labtests.models import Change, Project, Sample, User

from .guards import Refusal


def change(
    actor: User,
    owner: Sample | Project | None,
    subject: str,
    what: str,
    *,
    old: object = "",
    new: object = "",
    reason: str = "",
) -> Change:
    """Return an unsaved line of history, filed under the sample or project that owns it."""
    sample = owner if isinstance(owner, Sample) else None
    project = owner.project if isinstance(owner, Sample) else owner
    return Change(
        by=actor,
        project=project,
        sample=sample,
        subject=subject,
        what=what,
        old=str(old),
        new=str(new),
        reason=reason,
    )


def described(record: models.Model, names: Iterable[str]) -> str:
    """Return the named fields that are filled in, as text such as "Code: P1; Name: Quay"."""
    return "; ".join(
        f"{_label(record, n)}: {_shown(record, n)}" for n in names if getattr(record, n)
    )


def save_new(
    actor: User,
    owner: Sample | Project | None,
    subject: str,
    record: models.Model,
    names: Iterable[str],
) -> None:
    """Validate and save a new record, with a line of history that lists the named fields."""
    validate(record)
    record.save()
    change(actor, owner, subject, "Created", new=described(record, names)).save()


def save_changes(
    actor: User,
    owner: Sample | Project | None,
    subject: str,
    record: models.Model,
    fields: Mapping[str, Any],
    reason: str = "",
) -> set[str]:
    """Set the fields, and return the names of those that changed.

    If any did, the record is validated and saved, with a line of history for each.
    """
    changes = {}
    for name, value in fields.items():
        old = _shown(record, name)
        setattr(record, name, value)
        if (new := _shown(record, name)) != old:
            what = _label(record, name)
            changes[name] = change(actor, owner, subject, what, old=old, new=new, reason=reason)
    if changes:
        validate(record)
        record.save()
        Change.objects.bulk_create(changes.values())
    return set(changes)


def validate(record: models.Model, trusted: Collection[str] = ()) -> None:
    """Refuse a record that breaks its model's rules, naming the field that is at fault.

    The `trusted` fields are not checked, which saves their queries.
    """
    try:
        record.full_clean(exclude=trusted, validate_constraints=False)
    except ValidationError as error:
        reasons = {
            name: " ".join(_in_plain_words(each, record, name) for each in errors)
            for name, errors in error.error_dict.items()
        }
        raise Refusal(reasons.pop(NON_FIELD_ERRORS, ""), reasons) from error
    for constraint in record._meta.constraints:
        try:
            constraint.validate(type(record), record, set(trusted))  # type: ignore[attr-defined]
        except ValidationError as error:
            why, field = " ".join(error.messages), _field_to_change(constraint)
            raise (Refusal(by_field={field: why}) if field else Refusal(why)) from error


def _in_plain_words(error: ValidationError, record: models.Model, name: str) -> str:
    """Return an error's message, with our own sentence for a value that must be unique."""
    if error.code != "unique":
        return " ".join(error.messages)
    label = _label(record, name).lower()
    return f"The {label} “{_shown(record, name)}” is already taken. Choose another {label}."


def _field_to_change(constraint: models.BaseConstraint) -> str:
    """Return the field that must be unique, or "" if the constraint is of another kind.

    Django blames no field for a constraint on an expression or on several fields. Of several, it
    is the last that a person types: a borehole's name is unique within its project.
    """
    if not isinstance(constraint, models.UniqueConstraint):
        return ""
    parts: Iterable[object] = models.Func(*constraint.fields, *constraint.expressions).flatten()
    return [part.name for part in parts if isinstance(part, models.F)][-1]


def _label(record: models.Model, name: str) -> str:
    return str(capfirst(getattr(record._meta.get_field(name), "verbose_name", name)))


def _shown(record: models.Model, name: str) -> str:
    """Return a field's value as people see it, such as a choice's label or "yes"."""
    value = getattr(record, f"get_{name}_display", lambda: getattr(record, name))()
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)
