from collections.abc import Mapping
from typing import Any

from django import forms

from labtests.exchange.choices import MOST_MEGABYTES, MOST_ROWS, Choices
from labtests.exchange.sheets.columns import known_meanings, unit_of
from labtests.exchange.sheets.layout import Layout, SheetColumn

from .base import Form

COLUMN = "column:"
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
    """What a sheet leaves unclear. It travels in the preview's address."""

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

    def __init__(self, query: Mapping[str, str]) -> None:
        super().__init__(dict(query))

    @property
    def choices(self) -> Choices:
        self.is_valid()
        # Columns that were mapped on one sheet mean nothing on another.
        is_same_sheet = self.data.get("mapped_sheet", "") == self.data.get("sheet", "")
        mapped = self.data.items() if is_same_sheet else ()
        columns = {
            key.removeprefix(COLUMN): value for key, value in mapped if key.startswith(COLUMN)
        }
        return Choices(columns=columns, **self.cleaned_data)

    def shown_for(self, layout: Layout, asked: str, units: str) -> dict[str, Any]:
        """The fields that matter for this sheet, and its columns with a glimpse of each."""
        self.fields["sheet"].widget = forms.Select(choices=[(name, name) for name in layout.sheets])
        self.data = {**self.data, "sheet": layout.sheet.name}
        matters = {"sheet": len(layout.sheets) > 1, "borehole": not layout.meaning("borehole")}
        matters |= {"encoding": layout.sheet.is_guessed}
        columns = [(c, _glimpse(layout, c), _unit(c, units)) for c in layout.columns]
        return {
            "fields": [f for f in self if matters.get(f.name, bool(f.value())) or f.name == asked],
            "columns": columns,
            "meanings": [(name, meaning.title) for name, meaning in known_meanings().items()],
        }


def _glimpse(layout: Layout, column: SheetColumn) -> list[str]:
    cells = (row[column.index] for _, row in layout.rows[:3] if column.index < len(row))
    return [str(cell) for cell in cells if cell != ""]


def _unit(column: SheetColumn, units: str) -> str:
    """The one that its bare numbers are read in."""
    try:
        return (
            unit_of(column.heading, known_meanings()[column.meaning], units)
            if column.meaning
            else ""
        )
    except ValueError:  # the preview asks about it
        return ""
