"""Lays out and reads a project's schedule: a row for each sample, a tick box for each method."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from labtests.forms.concurrent_edits import read_seen
from labtests.forms.dates import date_format, read_date
from labtests.methods import bench_methods
from labtests.models import Sample
from labtests.selectors.bench import scheduled_tests
from labtests.services.bench.project_schedule import Tick
from labtests.services.guards import Refusal


@dataclass(frozen=True)
class ScheduleCell:
    name: str
    label: str
    is_ticked: bool
    has_begun: bool  # A test that has begun cannot be unticked.


@dataclass(frozen=True)
class ScheduleRow:
    sample: Sample
    cells: list[ScheduleCell]
    due: str
    is_urgent: bool
    due_error: str


@dataclass(frozen=True)
class WrongCell:
    """A WrongCell is a line of the error summary, which links to the input with this `id`."""

    id: str
    place: str
    error: str


class Schedule:
    """Holds one page of the schedule, and finds what a person changed on it.

    Each input is named with a sample's ID and a method or field, such as `12-due_on`. The form also
    sends `seen`, the text that each input had when the page was opened, so that only the person's
    own changes are saved.
    """

    def __init__(self, samples: Sequence[Sample], data: Mapping[str, str] | None) -> None:
        self.samples, self.stored = samples, dict[str, str]()
        self.date_format = date_format()
        self.begun: set[str] = set()
        self.errors: dict[str, str] = {}  # by the input's name
        self.message = ""  # a refusal that belongs to no cell
        tests = scheduled_tests().filter(sample__in=[sample.pk for sample in samples])
        for sample_id, method, has_begun in tests.values_list("sample", "method", "has_begun"):
            self.stored[f"{sample_id}-{method}"] = "on"
            if has_begun:
                self.begun.add(f"{sample_id}-{method}")
        for sample in samples:
            self.stored[f"{sample.pk}-due_on"] = str(sample.due_on or "")
            self.stored[f"{sample.pk}-is_urgent"] = "on" if sample.is_urgent else ""
        self.edits = self._edits(data) if data else {}

    @property
    def seen(self) -> str:
        """Return the JSON for the hidden input `seen`.

        Tests that have begun are left out, so that a missing tick is never taken as a request to
        remove one.
        """
        return json.dumps({n: text for n, text in self.stored.items() if n not in self.begun})

    def _edits(self, data: Mapping[str, str]) -> dict[str, str]:
        """Return the new text of each input that differs from what the page first showed."""
        seen = read_seen(data)
        seen = seen if isinstance(seen, dict) else {}
        edits = {}
        for name in dict.fromkeys([*data, *seen]):
            sample_id, _, field = name.partition("-")
            is_ours = field in {*bench_methods(), "due_on", "is_urgent"} and _is_id(sample_id)
            if is_ours and data.get(name, "") != seen.get(name, ""):
                edits[name] = data.get(name, "")
        return edits

    def ticks(self, *, ticked: bool) -> list[Tick]:
        """Return the boxes that the person ticked, or those that they unticked."""
        found = []
        for name, text in self.edits.items():
            sample_id, _, field = name.partition("-")
            if field in bench_methods() and bool(text) == ticked:
                found.append((int(sample_id), field))
        return found

    def plans(self) -> dict[int, dict[str, Any]]:
        """Return each sample's changed due date and urgency, by its ID.

        Dates that cannot be read are noted in `errors`, and then refused together.
        """
        plans: dict[int, dict[str, Any]] = defaultdict(dict)
        for name, text in self.edits.items():
            sample_id, _, field = name.partition("-")
            if field == "is_urgent":
                plans[int(sample_id)][field] = bool(text)
            elif field == "due_on":
                try:
                    plans[int(sample_id)][field] = read_date(text) if text.strip() else None
                except ValueError as error:
                    self.errors[name] = str(error)
        if self.errors:
            raise Refusal(by_field=self.errors)
        return plans

    def show_refusal(self, refusal: Refusal) -> None:
        """Keep the refusal's words for the error summary, unless cells on this page show them."""
        self.message = "" if self.cells_with_errors() else str(refusal)

    def cells_with_errors(self) -> list[WrongCell]:
        names = {f"{sample.pk}-due_on": sample for sample in self.samples}
        return [
            WrongCell(f"cell-{name}", f"Due date of {sample}", self.errors[name])
            for name, sample in names.items()
            if name in self.errors
        ]

    def rows(self) -> Iterator[ScheduleRow]:
        """Yield the rows to show, with any unsaved edits laid over what is stored."""
        shown = self.stored | self.edits
        for sample in self.samples:
            names = {f"{sample.pk}-{key}": method.title for key, method in bench_methods().items()}
            cells = [
                ScheduleCell(
                    name, title, bool(shown.get(name)) or name in self.begun, name in self.begun
                )
                for name, title in names.items()
            ]
            due, is_urgent = shown[f"{sample.pk}-due_on"], bool(shown[f"{sample.pk}-is_urgent"])
            due_error = self.errors.get(f"{sample.pk}-due_on", "")
            yield ScheduleRow(sample, cells, due, is_urgent, due_error)


def _is_id(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 10
