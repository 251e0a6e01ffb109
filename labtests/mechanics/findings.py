"""What a check has to say about a result."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Level(StrEnum):
    ERROR = "error"  # dependent results are withheld
    WARNING = "warning"  # a reviewer must answer it
    NOTE = "note"


@dataclass(frozen=True)
class Finding:
    level: Level
    code: str
    message: str
    cells: tuple[str, ...] = ()  # the readings that cannot all be right

    def __str__(self) -> str:
        return self.message


def worst_level(findings: Iterable[Finding]) -> Level | None:
    levels = {finding.level for finding in findings}
    return next((level for level in Level if level in levels), None)


def listed(words: Iterable[str], joiner: str = "and") -> str:
    """`a, b and c`."""
    *others, last = words
    return f"{', '.join(others)} {joiner} {last}" if others else last
