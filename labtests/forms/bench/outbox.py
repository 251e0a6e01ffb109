"""Reads an item from a browser's outbox: one thing that a person did, perhaps long ago."""

import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.core.exceptions import BadRequest
from django.utils import timezone

from labtests.services.bench.entries import Entry

_OLDEST = timedelta(days=366)
_LONGEST_REASON = 300
_MOST_UNDONE = 1000


@dataclass(frozen=True)
class Sent:
    """Holds one item from the outbox. Its `kind` decides which of the other fields matter."""

    kind: str  # "cells", "exclude", "detail", "oven" or "undo"
    user_id: int
    token: UUID
    taken_at: datetime
    test_id: int
    number: int
    reason: str
    entries: list[Entry]
    tin: str
    mass: str
    asks: bool  # whether to ask the person before saving a weighing whose place is unclear
    shown: str  # the place that the Oven page named for the tin
    chosen: str  # the place that the person chose when they were asked
    moved_from: UUID | None  # the token of the same mass's weighing under the wrong tin
    undone: list[UUID]  # the tokens of the entries to undo
    seen: str  # what the page showed: a detail's text, or the token of the reading to undo
    seen_before: tuple[str, ...]  # what it showed before that, if `seen` had no answer yet
    sample_id: int  # the sample that the page showed the test under; 0 if it was not sent
    detail: tuple[str, str]  # a field of the test, and its new text
    paper: dict[str, str]  # the data for a `PaperForm`


def read_sent(body: bytes) -> Sent:
    """Return the item in a request's JSON body, or raise `BadRequest` if it is malformed."""
    try:
        data = json.loads(body)
        # The page sends the item's age and not its time, because a bench PC's clock is often wrong.
        age = min(max(timedelta(milliseconds=data["age"]), timedelta(0)), _OLDEST)
        taken_at, reason = timezone.now() - age, _text(data, "reason")[:_LONGEST_REASON]
        number = int(data.get("number", 0))
        entries = [
            Entry(
                number,
                _text(each, "cell"),
                _text(each, "text"),
                int(each["position"]),
                _text(each, "seen"),
                reason,
                UUID(each["token"]),
                taken_at,
                seen_before=_seen_before(each),
            )
            for each in data.get("entries", [])
        ]
        return Sent(
            kind=_text(data, "kind"),
            user_id=int(data["user"]),
            token=UUID(data["token"]),
            taken_at=taken_at,
            test_id=int(data.get("test", 0)),
            number=number,
            reason=reason,
            entries=entries,
            tin=_text(data, "tin"),
            mass=_text(data, "mass"),
            asks=bool(data.get("asks")),
            shown=_text(data, "shown"),
            chosen=_text(data, "chosen"),
            moved_from=UUID(data["movedFrom"]) if data.get("movedFrom") else None,
            undone=[UUID(each) for each in data.get("undone", [])[:_MOST_UNDONE]],
            seen=_text(data, "seen"),
            seen_before=_seen_before(data),
            sample_id=int(data.get("sample", 0)),
            detail=(_text(data, "field"), _text(data, "text")),
            paper={f"paper-{key}": _text(data.get("paper", {}), key) for key in ("tester", "day")},
        )
    except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise BadRequest("The request is not in the form that a bench page sends.") from error


def _seen_before(data: Any) -> tuple[str, ...]:
    return tuple(str(each) for each in data.get("seenBefore", []))


def _text(data: Any, key: str) -> str:
    """Return `data[key]` as text, replacing any character that a database cannot hold."""
    return str(data.get(key, "")).encode(errors="replace").decode().replace("\0", "\ufffd")
