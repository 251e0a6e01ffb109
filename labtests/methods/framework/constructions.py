"""Draws a construction on an outcome, with any points that an engineer has moved."""

import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from labtests.mechanics.findings import Finding
from labtests.mechanics.formulas.strength.constructions import UNMOVED, Construction, Moved

from .conditions import Conditions
from .graphs import Graph, Trace
from .method import Outcome

_Made = TypeVar("_Made", bound=Construction)

CONSTRUCTIONS = "constructions"  # the key of `Test.override` that holds them, by their own keys


def with_construction(
    override: Mapping[str, Any], graph: Graph, moved: Moved | None, by: str, reason: str
) -> dict[str, Any]:
    """Return a test's `override` with an engineer's version of a construction, or without one."""
    stored = {
        key: each for key, each in override.get(CONSTRUCTIONS, {}).items() if key != graph.key
    }
    if moved is not None:
        handles = {name: [str(x), str(y)] for name, (x, y) in moved.items()}
        stored[graph.key] = {
            "handles": handles,
            "by": by,
            "reason": reason,
            "points": graph.checksum,
        }
    return {CONSTRUCTIONS: stored} if stored else {}


def moved_by_hand(override: Mapping[str, Any], graph: Graph) -> Moved | None:
    """Return the handles that an engineer has moved, or None if the rule gives the construction."""
    stored = override.get(CONSTRUCTIONS, {}).get(graph.key)
    return _moved_in(stored) if stored and stored["points"] == graph.checksum else None


def _moved_in(stored: Mapping[str, Any]) -> Moved:
    return {name: (Fraction(x), Fraction(y)) for name, (x, y) in stored["handles"].items()}


def construct(
    outcome: Outcome,
    conditions: Conditions,
    blank: Graph,
    make: Callable[[Moved], _Made],
    *,
    are_joined: bool = True,
) -> tuple[_Made, bool]:
    """Make a construction, and add its graph and its findings to the outcome.

    `blank` gives its key, title and axes, and `are_joined` says whether its points make a curve.
    Return the construction, and whether it gives a result, which a proposal does only once an
    engineer has accepted it.
    """
    made = make(UNMOVED)
    checksum = zlib.crc32(repr([(float(x), float(y)) for x, y in made.points]).encode())
    stored = conditions.override.get(CONSTRUCTIONS, {}).get(blank.key)
    if stored and stored["points"] != checksum:
        message = (
            f"The construction that {stored['by']} set is no longer used, "
            "because the readings have changed."
        )
        outcome.note("override_lapsed", f"{blank.title}: {message}")
        stored = None
    if stored:
        made = make(_moved_in(stored))
        how = "set by hand" if stored["handles"] else "accepted as proposed"
        text = f"{how} by {stored['by']} ({stored['reason'].rstrip('.')})"
        outcome.state(
            f"by_hand_{blank.key}",
            blank.title,
            text,
            f"{sorted(stored['handles'].items())} {stored['reason']}",
        )
    counts = bool(stored) or not blank.is_a_proposal
    if counts:
        add_findings(outcome, made.findings, blank.title, blank.key)
    if made.points:
        drawn = replace(blank, traces=_traces(made, are_joined=are_joined), scale=made.scale)
        outcome.graphs.append(
            replace(drawn, handles=made.handles, checksum=checksum, is_a_proposal=not counts)
        )
    return made, counts


def add_findings(outcome: Outcome, findings: Iterable[Finding], title: str, key: str) -> None:
    """Add findings that belong to one part of a test, with its title before each."""
    outcome.findings += [
        replace(each, message=f"{title}: {each.message}", about=f"{key}.{each.about}")
        for each in findings
    ]


def _traces(made: Construction, *, are_joined: bool) -> list[Trace]:
    lines = ([each.start, each.end] for each in made.lines.values())
    return [
        Trace("", made.curve, has_symbols=False),
        Trace("Readings", made.points, has_line=are_joined and not made.curve),
        *(
            Trace("Construction", each, has_symbols=False, colour=1, sets_the_axes=False)
            for each in lines
        ),
        Trace(
            "Points read",
            [*made.marks.values()] or [*made.handles.values()],
            has_line=False,
            colour=1,
            sets_the_axes=False,
        ),
    ]
