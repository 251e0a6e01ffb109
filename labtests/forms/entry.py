"""The page on which one test is entered: the blanks of each determination."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms

from labtests.methods.base import MOST_DETERMINATIONS
from labtests.methods.cells import Cell
from labtests.services.bench.entries import Entry
from labtests.services.derivation.evaluation import DeterminationResult, TestResult
from labtests.services.guards import Refusal

from .base import lines
from .bench import MethodForm
from .readings import Blank, blank, keep_typed, last_position, positions, typed_entries


@dataclass(frozen=True)
class CellBlanks:
    cell: Cell
    unit: str
    blanks: list[Blank]


@dataclass(frozen=True)
class DeterminationBlanks:
    number: int
    lines: list[CellBlanks]
    once: list[CellBlanks]  # shared by all the determinations
    result: DeterminationResult | None
    exclusion: forms.BoundField | None

    @property
    def is_excluded(self) -> bool:
        return bool(self.result and self.result.stored.record.excluded_because)


class TestForm(MethodForm):
    count = forms.IntegerField(
        min_value=1, max_value=MOST_DETERMINATIONS, required=False, widget=forms.HiddenInput
    )
    reason = forms.CharField(
        label="Reason for correcting a saved reading",
        max_length=300,
        required=False,
        widget=forms.TextInput({"list": "usual-reasons", "autocomplete": "off"}),
    )
    deviations = forms.CharField(
        label="Deviations from the method, if any", max_length=1000, required=False, widget=lines(1)
    )

    def __init__(self, *args: Any, result: TestResult, **kwargs: Any) -> None:
        super().__init__(
            *args,
            method=result.method,
            tests=[result.test],
            record=result.test,
            initial=result.options,
            **kwargs,
        )
        self.result = result
        self.cell_errors: dict[str, str] = {}
        for determination in result.determinations:
            name = f"exclude_{determination.number}"
            self.fields[name] = forms.CharField(
                label="Excluded because", max_length=300, required=False
            )
            self.initial = {**self.initial, name: determination.stored.record.excluded_because}

    def seen_if_unsaid(self) -> Mapping[str, str]:
        """A program may send the readings alone, or each field with its `initial-` value."""
        return {
            name: self.data.get(f"initial-{name}", stored if name in self.data else "")
            for name, stored in self.stored.items()
        }

    @property
    def most_determinations(self) -> int:
        return self.method.most_determinations(self.options)

    @property
    def entries(self) -> list[Entry]:
        return list(typed_entries(self.data, "", self.cleaned_data["reason"]))

    @property
    def exclusions(self) -> dict[int, str]:
        names = {
            determination.number: f"exclude_{determination.number}"
            for determination in self.result.determinations
        }
        return {
            n: self.cleaned_data[name] for n, name in names.items() if name in self.changed_data
        }

    def show(self, refusal: Refusal) -> None:
        self.cell_errors = refusal.by_field
        shown = {
            blank.name
            for determination in self.blanks()
            for line in determination.lines + determination.once
            for blank in line.blanks
        }
        elsewhere = [why for name, why in refusal.by_field.items() if name not in shown]
        self.add_error(None, refusal.message or " ".join(["Nothing was saved.", *elsewhere]))

    def blanks(self) -> list[DeterminationBlanks]:
        determinations = {
            determination.number: determination for determination in self.result.determinations
        }
        asked = getattr(self, "cleaned_data", {}).get("count") or 0
        count = max(self.method.usual_determinations, *determinations, asked + ("add" in self.data))
        cells = self.method.cells(self.options)
        return [
            DeterminationBlanks(
                number,
                [
                    self._line(number, cell, determinations.get(number))
                    for cell in cells
                    if not cell.once
                ],
                [
                    self._line(1, cell, determinations.get(1))
                    for cell in cells
                    if cell.once and number == 1
                ],
                determinations.get(number),
                self[f"exclude_{number}"] if number in determinations else None,
            )
            for number in range(1, min(count, self.most_determinations) + 1)
        ]

    def _line(
        self, number: int, cell: Cell, determination: DeterminationResult | None
    ) -> CellBlanks:
        unit, stored = (
            cell.unit_in(self.result.conditions.units),
            determination.stored if determination else None,
        )
        typed = [
            entry.position
            for entry in typed_entries(self.data, "", "")
            if (entry.number, entry.cell) == (number, cell.name)
        ]
        used = max([last_position(cell, stored), *typed])
        blanks = [blank("", number, cell, n, stored, unit) for n in positions(cell, used)]
        for each in blanks:
            keep_typed(each, self.data, self.cell_errors)
        return CellBlanks(cell, unit, blanks)
