"""Defines a finding: an error, a warning or a note that a check raises about a result."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

REPEAT_ADVICE = "Repeat the test, or exclude the result that disagrees and give a reason."


class Level(StrEnum):
    """A Level says how serious a finding is. The levels are listed from the most serious."""

    ERROR = "error"  # dependent results are withheld
    WARNING = "warning"  # a reviewer must answer it
    NOTE = "note"


@dataclass(frozen=True)
class Finding:
    """A Finding is one error, warning or note about a result.

    It is identified by `code`, `about` and `figures`, and never by its message, so the message can
    be reworded.
    """

    level: Level
    code: str
    message: str
    cells: tuple[str, ...] = ()  # the readings that cannot all be right
    advice: str = ""  # for the laboratory, and never printed on a certificate
    qualifies: bool = False  # a client must see it, even if it is only a note
    about: str = ""  # a cell or a quantity; it tells apart findings with one code and place
    figures: tuple[Fraction | str, ...] = ()  # what was found, in base units

    @property
    def advised(self) -> str:
        """Return the message followed by the advice, as the laboratory's own pages show it."""
        return f"{self.message} {self.advice}".strip()

    def __str__(self) -> str:
        return self.advised


def worst_level(findings: Iterable[Finding]) -> Level | None:
    """Return the most serious level among the findings, or None if there are no findings."""
    levels = {finding.level for finding in findings}
    return next((level for level in Level if level in levels), None)


def in_a_sentence(title: str) -> str:
    """Return a title with a small first letter, unless it starts with an abbreviation like CBR."""
    return title if title[:2].isupper() else title[:1].lower() + title[1:]


def listed(words: Iterable[str], joiner: str = "and") -> str:
    """Join one or more words for a sentence, as in `a, b and c`."""
    *leading, last = words
    return f"{', '.join(leading)} {joiner} {last}" if leading else last
