"""Holds what an import would write, as unsaved records."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from typing import Any, TypeVar

from django.db.models import Model
from django.utils import timezone

from labtests.models import Borehole, Change, Project, Sample, User
from labtests.services.derivation.results.sample_results import SampleResults

from .bulk_rows import PackedRows
from .incoming import Notice, Verdict

# Results are derived before anything is written, and that needs IDs: these stand in until then.
FIRST_STAND_IN = 10**15

_Record = TypeVar("_Record", bound=Model)


@dataclass
class Plan:
    """A Plan holds the records that an import would add or change, and what to say about them."""

    actor: User
    project: Project
    file_name: str
    notices: list[Notice]
    tester: User | None = None  # who took the weighings, if that was not the actor
    new: dict[type[Model], list[Any]] = field(default_factory=lambda: defaultdict(list))
    rows: dict[type[Model], PackedRows] = field(default_factory=lambda: defaultdict(PackedRows))
    matched: set[int] = field(default_factory=set)  # the stored samples that the file names
    made_at: datetime = field(default_factory=timezone.now)
    edits: list[tuple[Any, dict[str, Any]]] = field(default_factory=list)  # blanks to fill in
    # The client's codes are kept only to be exported again. They change no result.
    codes: list[tuple[Any, dict[str, Any]]] = field(default_factory=list)
    touched: dict[int, Sample] = field(default_factory=dict)  # stored samples that gain something
    ours: set[int] = field(default_factory=set)  # the samples that take a number of our own
    first_results: list[SampleResults] = field(default_factory=list)  # for the preview
    added: Counter[str] = field(default_factory=Counter)
    already_there: Counter[str] = field(default_factory=Counter)
    _stand_ins: Iterator[int] = field(default_factory=lambda: count(FIRST_STAND_IN + 1))

    def add(self, record: _Record) -> _Record:
        """Give a new record a stand-in ID, keep it to be written, and return it."""
        record.pk = next(self._stand_ins)
        self.new[type(record)].append(record)
        return record

    def pack(self) -> None:
        """Turn the new records into packed rows, to save memory.

        Boreholes and samples are left as they are, because samples still lack their numbers.
        """
        for model in self.new.keys() - {Borehole, Sample}:
            self.rows[model].add(model, self.new.pop(model))

    def note(self, owner: Sample | Project, subject: str, new: str, line: int) -> None:
        """Add a line to the history, and count a stored sample as touched."""
        reason = f"Line {line} of {self.file_name}"
        sample = owner if isinstance(owner, Sample) else None
        self.add(
            Change(
                at=self.made_at,
                by_id=self.actor.pk,
                project_id=self.project.pk,
                sample_id=sample.pk if sample else None,
                subject=subject,
                what="Imported",
                new=new,
                reason=reason,
            )
        )
        if isinstance(owner, Sample) and not is_new(owner):
            self.touched[owner.pk] = owner

    def keep_codes(self, record: Model, **fields: Any) -> None:
        """Set fields that keep the client's codes, and plan to save them if they have changed."""
        if not is_new(record) and any(getattr(record, n) != value for n, value in fields.items()):
            if not self.codes:
                self.note(self.project, f"Project {self.project}", "The client's codes", 1)
            self.codes.append((record, fields))
        vars(record).update(fields)

    def say(self, verdict: Verdict, message: str, line: int = 0, column: str = "") -> None:
        self.notices.append(Notice(verdict, message, line, column))

    def said(self, verdict: Verdict) -> list[Notice]:
        """Return the notices with that verdict, in the order of their lines."""
        return sorted(
            (each for each in self.notices if each.verdict == verdict), key=lambda n: n.line
        )

    @property
    def counts(self) -> list[tuple[str, int, int]]:
        """Return each kind of record, with how many are new and how many are stored already."""
        kinds = dict.fromkeys([*self.added, *self.already_there])
        return [(kind, self.added[kind], self.already_there[kind]) for kind in kinds]

    @property
    def new_boreholes(self) -> str:
        """Return the new boreholes' names, to be checked: a stray word in that column makes one."""
        return ", ".join(each.name for each in self.new[Borehole])

    @property
    def is_empty(self) -> bool:
        return not (
            any(self.new.values())
            or any(each.count for each in self.rows.values())
            or self.edits
            or self.codes
        )


def is_new(record: Model) -> bool:
    """Return whether the record has only a stand-in ID, and so is not stored yet."""
    return bool(record.pk >= FIRST_STAND_IN)
