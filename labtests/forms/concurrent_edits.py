"""Saves only what a person changed, on a form that may have been open for some time."""

import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict

Rows = list[list[str]]

SEEN = "seen"  # the hidden input that carries what the page showed


def read_seen(data: Mapping[str, Any]) -> Any:
    """Return what the page says that it showed, or None if that is missing or is not JSON."""
    try:
        return json.loads(data.get(SEEN, ""))
    except (ValueError, RecursionError):
        return None


def as_typed(field: forms.Field, value: Any) -> str:
    """Return a stored or a sent value as plain text, so that the two can be compared."""
    if isinstance(field, forms.BooleanField):
        return "on" if value else ""
    value = field.prepare_value(value)
    return "" if value is None else str(value).replace("\r\n", "\n").strip()


def merge_with_stored(
    form: forms.BaseForm, stored: Mapping[str, str], seen: Mapping[str, Any]
) -> dict[str, str]:
    """Give the fields that this person left alone their stored values, which may be newer.

    Returns a message for each field that someone else has changed too, and to something else.
    """
    data = QueryDict(mutable=True)
    data.update(form.data)
    clashes = {}
    for name, now in stored.items():
        field = form.fields[name]
        typed = as_typed(field, form[name].data)
        if typed == seen.get(name, typed):
            data[name] = now
        elif now not in (seen[name], typed):
            theirs, mine = (_in_words(field, text) for text in (now, typed))
            clashes[name] = clash_message(theirs, mine)
    form.data = data
    return clashes


def clash_message(theirs: str, mine: str) -> str:
    return (
        f"Since you opened this page, someone else has changed this field to {_quoted(theirs)}. "
        f"Save again to replace their entry with yours, which is {_quoted(mine)}."
    )


def _quoted(text: str) -> str:
    return f"“{text}”" if text else "blank"


def _in_words(field: forms.Field, text: str) -> str:
    """Return the label of a choice, or the text itself if the field has no such choice."""
    choices = {str(value): str(label) for value, label in getattr(field, "choices", ())}
    return choices.get(text, text)


def are_rows(seen: Any, width: int) -> bool:
    """Return whether `seen` is a list of rows that each have `width` texts."""
    return isinstance(seen, list) and all(
        isinstance(row, list) and len(row) == width and all(isinstance(text, str) for text in row)
        for row in seen
    )


def merge_rows(seen: Rows, typed: Rows, stored: Rows) -> tuple[Rows, dict[tuple[int, int], str]]:
    """Return the stored rows with this person's edits, and a message for each cell that clashes.

    `typed` has the rows of `seen` in their places, then any new ones. A row that someone else has
    changed is known by its first or its second cell.
    """
    rows, clashes = [list(row) for row in stored], {}
    changed_by_others = [place for place, row in enumerate(stored) if row not in seen]
    for was, mine in zip(seen, typed, strict=False):
        if mine == was:
            continue
        if was in stored:
            rows[stored.index(was)] = mine
            continue
        alike = (n for n in changed_by_others if was[0] == stored[n][0] or was[1] == stored[n][1])
        place = next(alike, None)
        if place is None and any(mine):
            clashes[len(rows), 0] = "Someone else has removed this row. Save again to keep it."
            rows.append(mine)
        elif place is not None and not any(mine):
            clashes[place, 0] = "Someone else has changed this row. Empty it again to remove it."
        elif place is not None:
            for column, (old, text, now) in enumerate(zip(was, mine, stored[place], strict=True)):
                if text != old:
                    rows[place][column] = text
                    if now not in (old, text):
                        clashes[place, column] = clash_message(now, text)
    return rows + [row for row in typed[len(seen) :] if any(row) and row not in stored], clashes
