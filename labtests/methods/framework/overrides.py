"""Stores and applies the results that an engineer sets in place of those read from a curve."""

import zlib
from collections.abc import Mapping
from typing import Any

from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import Amount

from .conditions import Conditions
from .method import Outcome


def override_of(
    fitted: Outcome, values: Mapping[str, Amount], by: str, reason: str
) -> dict[str, Any]:
    """Return an engineer's values in the form that `Test.override` stores."""
    texts = {name: str(amount) for name, amount in values.items()}
    return {"values": texts, "by": by, "reason": reason, "points": _checksum(fitted)}


def overridden(outcome: Outcome, conditions: Conditions) -> dict[str, Measured]:
    """Return the engineer's values, or none if the points have changed since they were set."""
    override = conditions.override
    if not override:
        return {}
    if override["points"] != _checksum(outcome):
        message = (
            f"The result that {override['by']} set is no longer used, "
            "because the points have changed since it was set."
        )
        outcome.note("override_lapsed", message)
        return {}
    return {n: Measured(Amount.from_stored(text).base) for n, text in override["values"].items()}


def _checksum(outcome: Outcome) -> int:
    return zlib.crc32(repr([(str(x), str(y)) for x, y in sorted(outcome.points)]).encode())
