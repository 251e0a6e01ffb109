"""Holds what was read from a file, in one form for every format."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from labtests.mechanics.measurement.units import Amount
from labtests.models import User
from labtests.selectors.readings import Slot


class Verdict(StrEnum):
    """A Verdict is a kind of notice. Its value is the heading that such notices stand under."""

    REFUSED = "Refused"
    FINDING = "To look at"
    CHANGED = "Changed"
    PASSED_OVER = "Passed over"


class Notice(NamedTuple):
    """A Notice tells a person one thing about the file, and where in the file to look."""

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
    """Holds the five things by which a file names a sample."""

    borehole: str
    top: Amount | None
    ref: str
    type: str
    client_id: str


class Asked(NamedTuple):
    """Holds one test that a file asks for."""

    method: str
    name: str  # the client's name for the test
    schedule: str | None = None  # the schedule's reference, in an AGS file


@dataclass(slots=True)
class Weighed:
    """Holds the readings of one determination that our own laboratory made."""

    line: int
    method: str
    options: dict[str, str]
    readings: dict[Slot, Amount | str]
    taken_at: datetime | None = None


@dataclass(slots=True)
class Result:
    """Holds one test that another laboratory reported."""

    line: int
    method: str
    options: dict[str, str]
    determinations: list[dict[str, Amount]]  # its figures, by cell
    source: dict[str, Any]  # kept on the test: who reported it, and the row as it came


@dataclass(slots=True)
class IncomingSample:
    """Holds one sample of a file, with its tests. `fields` has values for fields of `Sample`."""

    line: int
    key: SampleKey
    fields: dict[str, Any] = field(default_factory=dict)
    scheduled: list[Asked] = field(default_factory=list)
    weighed: list[Weighed] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)


@dataclass
class IncomingBorehole:
    """Holds one hole of a file, with its strata. `as_sent` has AGS fields to export unchanged."""

    line: int
    fields: dict[str, Any] = field(default_factory=dict)
    strata: list[dict[str, Any]] = field(default_factory=list)
    as_sent: dict[str, str] = field(default_factory=dict)


@dataclass
class Incoming:
    """Holds everything that was read from one file, and the notices about reading it."""

    name: str
    has_exact_keys: bool  # true of AGS; a spreadsheet's names are matched more loosely
    project: dict[str, str] = field(default_factory=dict)
    abbreviations: dict[str, dict[str, str]] = field(default_factory=dict)
    boreholes: dict[str, IncomingBorehole] = field(default_factory=dict)
    samples: list[IncomingSample] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    # Sentences that say how many of the file's own results agree with ours.
    agreements: list[str] = field(default_factory=list)
    tester: User | None = None  # who took its weighings, if that was not whoever imports it
    rows_read: dict[str, int] = field(default_factory=dict)  # by AGS group, or by tab

    @property
    def rows_in_words(self) -> str:
        return ", ".join(f"{name} {count}".strip() for name, count in self.rows_read.items())

    @property
    def has_weighings(self) -> bool:
        return any(each.weighed for each in self.samples)

    def say(self, verdict: Verdict, message: str, line: int = 0, column: str = "") -> None:
        self.notices.append(Notice(verdict, message, line, column))
