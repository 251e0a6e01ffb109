"""What a check has to say about a result."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

REPEAT_ADVICE = "Repeat the test, or exclude the result that disagrees and give a reason."


class Level(StrEnum):
    ERROR = "error"  # dependent results are withheld
    WARNING = "warning"  # a reviewer must answer it
    NOTE = "note"


@dataclass(frozen=True)
class Finding:
    """Its code, what it is about and its figures identify it. The message only words them."""

    level: Level
    code: str
    message: str
    cells: tuple[str, ...] = ()  # the readings that cannot all be right
    advice: str = ""  # for the laboratory, and never printed on a certificate
    qualifies: bool = False  # a client must see it, even if it is only a note
    about: str = ""  # a cell or a quantity, where one code can arise twice in one place
    figures: tuple[Fraction | str, ...] = ()  # what was found, in base units

    @property
    def advised(self) -> str:
        return f"{self.message} {self.advice}".strip()

    def __str__(self) -> str:
        return self.advised


def worst_level(findings: Iterable[Finding]) -> Level | None:
    levels = {finding.level for finding in findings}
    return next((level for level in Level if level in levels), None)


def listed(words: Iterable[str], joiner: str = "and") -> str:
    """`a, b and c`."""
    *others, last = words
    return f"{', '.join(others)} {joiner} {last}" if others else last
