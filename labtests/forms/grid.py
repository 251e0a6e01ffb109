"""Reads a table of typed or pasted rows, and checks each row with a small form."""

import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django import forms

from labtests.models import Laboratory
from labtests.services.guards import Refusal

from .base import AmountInput, Form
from .concurrent_edits import Rows, are_rows, as_typed, merge_rows, read_seen

SPARE_ROWS = 3
MOST_ROWS = 999


@dataclass(frozen=True)
class GridColumn:
    name: str
    label: str
    type: str  # "text", "number" or "tick"
    heading: str  # the pattern of pasted headings that mean this column


@dataclass(frozen=True)
class GridCell:
    row: int
    column: GridColumn
    name: str
    text: str
    error: str

    @property
    def id(self) -> str:
        return f"cell-{self.name}"

    @property
    def place(self) -> str:
        return f"Row {self.row}, {self.column.label}"


class Grid:
    """A Grid has a column for each field of `row_form`, and names each cell `row-field`.

    Rows are numbered from 1, and those with no text are ignored. `cleaned` holds the valid rows by
    number, `errors` holds messages by cell, and `message` any that belongs to no row.
    """

    def __init__(
        self,
        row_form: Callable[..., Form],
        data: Mapping[str, str] | None,
        *,
        initial: Sequence[Mapping[str, Any]] = (),
        least_rows: int = 12,
    ) -> None:
        empty = row_form()
        fields = empty.fields
        self.columns = [
            GridColumn(name, str(field.label), _type_of(field), empty.headings.get(name, ""))
            for name, field in fields.items()
        ]
        self.is_bound, self.least_rows = data is not None, least_rows
        stored = [[as_typed(fields[name], row.get(name)) for name in fields] for row in initial]
        self.seen = json.dumps(stored)
        self.errors: dict[str, str] = {}
        self.data = self._merged(data, stored) if data else self._as_data(stored)
        texts = "|".join(column.name for column in self.columns if column.type != "tick")
        typed = (
            re.fullmatch(rf"([1-9][0-9]{{0,2}})-(?:{texts})", k)
            for k, v in self.data.items()
            if v.strip()
        )
        self.numbers = sorted({int(match[1]) for match in typed if match})
        self.message = ""
        self.cleaned: dict[int, dict[str, Any]] = {}
        if self.is_bound:
            self._clean(row_form)

    def is_valid(self) -> bool:
        return self.is_bound and not self.errors and not self.message

    def rows(self) -> Iterator[list[GridCell]]:
        """Yield the cells of each row to draw, ending with a few empty rows."""
        for number in range(1, max(self.least_rows, max(self.numbers, default=0) + SPARE_ROWS) + 1):
            names = {column: f"{number}-{column.name}" for column in self.columns}
            yield [
                GridCell(number, column, name, self.data.get(name, ""), self.errors.get(name, ""))
                for column, name in names.items()
            ]

    def cells_with_errors(self) -> list[GridCell]:
        return [cell for row in self.rows() for cell in row if cell.error]

    @contextmanager
    def showing_refusal(self, row: int | None = None) -> Iterator[None]:
        """Put a service's refusal in the cells that it concerns.

        Give `row` if the service saves one row, and so names plain fields and not `row-field`.
        """
        try:
            yield
        except Refusal as refusal:
            for name, why in refusal.by_field.items():
                self._add_error(f"{row}-{name}" if row else name, why)
            if refusal.message:
                self._add_error(f"{row}-" if row else "", refusal.message)

    def _add_error(self, name: str, why: str) -> None:
        """Put an error in the cell that `name` gives as `row-field`.

        No error may go unseen. One for a field that has no column goes in its row's first cell,
        and one that names no typed row goes above the grid.
        """
        row, _, field = name.partition("-")
        if row not in map(str, self.numbers):
            self.message = f"{self.message} {why}".strip()
            return
        if all(column.name != field for column in self.columns):
            name = f"{row}-{self.columns[0].name}"
        self.errors[name] = f"{self.errors.get(name, '')} {why}".strip()

    def _as_data(self, rows: Sequence[Sequence[str]]) -> dict[str, str]:
        return {
            f"{number}-{column.name}": text
            for number, row in enumerate(rows, 1)
            for column, text in zip(self.columns, row, strict=True)
        }

    def _merged(self, data: Mapping[str, str], stored: Rows) -> Mapping[str, str]:
        """Return what was sent, merged with the stored rows if those have changed meanwhile."""
        seen = read_seen(data)
        if seen == stored or not are_rows(seen, len(self.columns)):
            return data
        typed = [
            [data.get(f"{number}-{column.name}", "").strip() for column in self.columns]
            for number in range(1, MOST_ROWS + 1)
        ]
        rows, clashes = merge_rows(seen, typed, stored)
        for (row, column), message in clashes.items():
            self.errors[f"{row + 1}-{self.columns[column].name}"] = message
        return self._as_data(rows)

    def _clean(self, row_form: Callable[..., Form]) -> None:
        decimal_mark = Laboratory.current().decimal_mark
        for number in self.numbers:
            form = row_form(self.data, prefix=str(number), decimal_mark=decimal_mark)
            if form.is_valid():
                self.cleaned[number] = form.cleaned_data
            for name, messages in form.errors.items():
                self._add_error(f"{number}-{name}", " ".join(map(str, messages)))


def _type_of(field: forms.Field) -> str:
    if isinstance(field, forms.BooleanField):
        return "tick"
    return "number" if isinstance(field, AmountInput) else "text"
