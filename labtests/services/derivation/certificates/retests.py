"""This module finds the retests that come to review, and applies an engineer's choice for each."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from string import ascii_uppercase
from typing import NamedTuple

from labtests.models import Status, Test
from labtests.selectors.readings import StoredTest
from labtests.services.derivation.results.specimens import aspect_and_specimen


class Choice(StrEnum):
    REPLACES = "replaces"
    FIRST_STANDS = "stands"
    TWO_SPECIMENS = "specimens"


class Decision(NamedTuple):
    """Holds an engineer's choice, and the name of the second specimen if there are two."""

    choice: Choice
    specimen: str = ""


Decisions = Mapping[int, Decision]  # by the ID of the retest


@dataclass(frozen=True)
class Retest:
    """A Retest is a submitted test that measures the same thing on the same specimen as another."""

    first: Test
    second: Test
    choice: Choice
    is_chosen: bool  # false if nobody has chosen, and then the later test is reported
    specimen: str  # the name that the second test gets if they are two specimens
    altered: list[Test]  # the tests that the choice sets aside or names


def decide_retests(tests: Sequence[StoredTest], decisions: Decisions) -> list[Retest]:
    """Return the retests among the tests, and alter the tests as decided. Nothing is saved.

    With three tests or more, each in turn is compared with the one that is reported so far.
    """
    alike = defaultdict(list)
    for test in (each.test for each in tests if each.test.status != Status.SET_ASIDE):
        alike[aspect_and_specimen(test)].append(test)
    taken = {each.test.specimen_ref.upper() for each in tests}
    free_names = [each for each in ascii_uppercase[1:] if each not in taken]
    retests = []
    for rivals in alike.values():
        submitted = [each for each in rivals if each.status == Status.SUBMITTED]
        # An earlier version may have left several approved. The last of those is the one reported.
        reported = [each for each in rivals if each not in submitted] or [submitted.pop(0)]
        for index, second in enumerate(submitted):
            first = reported[-1]
            usual = Decision(Choice.REPLACES if second.pk > first.pk else Choice.FIRST_STANDS)
            choice, name = decisions.get(second.pk, usual)
            name = name or "".join(free_names[index : index + 1])
            altered = _apply(choice, reported, second, name)
            retests.append(Retest(first, second, choice, second.pk in decisions, name, altered))
            reported = [second] if choice is Choice.REPLACES else reported
    return retests


def _apply(choice: Choice, reported: list[Test], second: Test, name: str) -> list[Test]:
    """Alter the tests as the choice requires, and return those that were altered."""
    if choice is Choice.TWO_SPECIMENS:
        second.specimen_ref = name
        return [second]
    kept, dropped = (second, reported) if choice is Choice.REPLACES else (reported[-1], [second])
    for each in dropped:
        each.status, each.set_aside_for = Status.SET_ASIDE, kept
    # Specimens are ordered by their first approval, and a retest keeps its specimen's place.
    kept.first_approved_at = reported[-1].first_approved_at or kept.first_approved_at
    return dropped
