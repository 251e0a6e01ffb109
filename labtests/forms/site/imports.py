"""Holds the forms for uploading a file, and for answering the preview's questions about it."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from django import forms

from labtests.exchange.import_choices import MOST_MEGABYTES, MOST_ROWS, Choices
from labtests.exchange.import_files import ImportFile
from labtests.exchange.spreadsheets.questions.ambiguous_columns import doubts_about
from labtests.exchange.spreadsheets.table.layout import FileColumn, TableLayout
from labtests.exchange.spreadsheets.table.unit_columns import unit_columns
from labtests.exchange.spreadsheets.vocabulary.meanings import (
    dimension_of,
    known_meanings,
    spreadsheet_methods,
    unit_of,
)
from labtests.forms.base import Form
from labtests.mechanics.measurement.units import UNITS

COLUMN, UNIT = "column:", "unit:"
UNANSWERED = "?"  # so that sending the form settles only the columns that a person chose
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1256": "Arabic",
    "cp1258": "Vietnamese",
    "cp850": "DOS",
    "mac_roman": "Old Macintosh",
}
_UNSAID = ("", "As the file shows")


class UploadForm(Form):
    file = forms.FileField(
        help_text=f"AGS4, AGS 3, CSV, TSV, XLSX, XLS or ODS, "
        f"up to {MOST_MEGABYTES} MB and {MOST_ROWS:,} rows."
    )


class ChoicesForm(Form):
    """Takes a person's answers about how to read a file. They travel in the preview's address."""

    sheet = forms.CharField(required=False, strip=False, widget=forms.Select)
    borehole = forms.CharField(
        label="Borehole, where none is named", max_length=100, required=False
    )
    encoding = forms.ChoiceField(
        label="Code page", choices=[_UNSAID, *_CODE_PAGES.items()], required=False
    )
    decimal_mark = forms.ChoiceField(
        choices=[_UNSAID, (".", "Point"), (",", "Comma")], required=False
    )
    date_order = forms.ChoiceField(
        label="Dates",
        choices=[_UNSAID, ("dmy", "Day first"), ("mdy", "Month first")],
        required=False,
    )

    test = forms.CharField(label="The rows are of", required=False, max_length=100)

    def __init__(self, query: Mapping[str, str]) -> None:
        super().__init__(dict(query))
        titles = [(method.title, method.title) for method, _ in spreadsheet_methods()]
        self.fields["test"].widget = forms.Select(choices=[_UNSAID, *titles])

    @property
    def choices(self) -> Choices:
        """Return the valid answers, with the meaning and unit that were chosen for any column."""
        self.is_valid()
        # The columns that were mapped on one tab of a workbook mean nothing on another.
        is_same_sheet = self.data.get("mapped_sheet", "") == self.data.get("sheet", "")
        mapped = self.data.items() if is_same_sheet else ()
        answers = [(key, value) for key, value in mapped if value != UNANSWERED]
        columns, units = (
            {key.removeprefix(prefix): value for key, value in answers if key.startswith(prefix)}
            for prefix in (COLUMN, UNIT)
        )
        return Choices(columns=columns, units=units, **self.cleaned_data)

    def shown_for(self, file: ImportFile, asked: str, units: str) -> dict[str, Any]:
        """Return the template's context: the fields that matter for this file, and its columns.

        `asked` names the field that the importer's question is about, if there is a question.
        """
        layout, matters = file.layout, {"encoding": file.is_guessed}
        shown: dict[str, Any] = {"layout": layout}
        if layout:
            names = [(name, name) for name in layout.tab_names]
            self.fields["sheet"].widget = forms.Select(choices=names)
            self.data = {**self.data, "sheet": layout.grid.name}
            matters |= {"sheet": len(names) > 1, "borehole": "borehole" not in layout.meanings}
            matters["test"] = (
                bool(layout.meaning("wet", "wet_soil")) and "test" not in layout.meanings
            )
            doubts = doubts_about(layout)
            doubted = [column for doubt in doubts for column in doubt.columns]
            shown["doubts"] = [doubt.question for doubt in doubts]
            shown["columns"] = [_shown(layout, c, c in doubted, units) for c in layout.columns]
            shown["meanings"] = [(name, each.title) for name, each in known_meanings().items()]
        fields = [f for f in self if matters.get(f.name, bool(f.value())) or f.name == asked]
        return shown | {"fields": fields}


class ShownColumn(NamedTuple):
    """Holds one row of the preview's table of columns."""

    column: FileColumn
    glimpse: list[str]  # its first cells
    guess: str  # the title of its meaning
    is_in_doubt: bool
    unit: str  # the unit that its bare numbers are read in
    units: list[str]  # the units to choose from


def _shown(layout: TableLayout, column: FileColumn, is_in_doubt: bool, units: str) -> ShownColumn:
    glimpse = [str(cell) for cell in islice(layout.filled(column), 3)]
    meaning, kind, unit = known_meanings().get(column.meaning), dimension_of(column.meaning), ""
    with suppress(ValueError):  # the preview asks about it
        unit = unit_of(column.unit, meaning, units) if meaning else ""
    if beside := unit_columns(layout).get(column):
        unit = f"as in {beside.heading[:12]}"
    others = [each.symbol for each in UNITS.values() if each.kind is kind and each.symbol]
    return ShownColumn(
        column, glimpse, meaning.title if meaning else "Pass over", is_in_doubt, unit, others
    )
