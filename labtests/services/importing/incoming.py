"""What a file brings, whatever its format."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from labtests.mechanics.measurement.units import Amount
from labtests.selectors.readings import Slot


class Verdict(StrEnum):
    REFUSED = "Refused"
    FINDING = "To look at"
    CHANGED = "Changed"
    PASSED_OVER = "Passed over"


class Notice(NamedTuple):
    verdict: Verdict
    message: str
    line: int = 0
    column: str = ""

    @property
    def place(self) -> str:
        return ", ".join(filter(None, [f"line {self.line}" if self.line else "", self.column]))

    def __str__(self) -> str:
        return (
            f"{self.place[0].upper()}{self.place[1:]}: {self.message}"
            if self.place
            else self.message
        )


class SampleKey(NamedTuple):
    borehole: str
    top: Amount | None
    ref: str
    type: str
    client_id: str


class Asked(NamedTuple):
    """A test on a schedule."""

    method: str
    name: str  # theirs
    schedule: str | None = None  # its reference, in an AGS file


@dataclass(slots=True)
class Weighed:
    """One determination of our own."""

    line: int
    method: str
    options: dict[str, str]
    readings: dict[Slot, Amount | str]
    taken_at: datetime | None = None


@dataclass(slots=True)
class Result:
    """One test that another laboratory reported."""

    line: int
    method: str
    options: dict[str, str]
    determinations: list[dict[str, Amount]]  # its figures, by cell
    source: dict[str, Any]  # kept on the test: who reported it, and the row as it came


@dataclass(slots=True)
class IncomingSample:
    line: int
    key: SampleKey
    fields: dict[str, Any] = field(default_factory=dict)
    scheduled: list[Asked] = field(default_factory=list)
    weighed: list[Weighed] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)


@dataclass
class IncomingBorehole:
    line: int
    fields: dict[str, Any] = field(default_factory=dict)
    strata: list[dict[str, Any]] = field(default_factory=list)
    as_sent: dict[str, str] = field(default_factory=dict)


@dataclass
class Incoming:
    name: str
    has_exact_keys: bool  # as in AGS4; a person's sheet is matched more loosely
    project: dict[str, str] = field(default_factory=dict)
    abbreviations: dict[str, dict[str, str]] = field(default_factory=dict)
    boreholes: dict[str, IncomingBorehole] = field(default_factory=dict)
    samples: list[IncomingSample] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    agreements: list[str] = field(default_factory=list)  # with results that the file gives too
    rows_read: dict[str, int] = field(default_factory=dict)

    @property
    def rows_in_words(self) -> str:
        return ", ".join(f"{name} {count}".strip() for name, count in self.rows_read.items())

    def say(self, verdict: Verdict, message: str, line: int = 0, column: str = "") -> None:
        self.notices.append(Notice(verdict, message, line, column))
