"""Reads a series that is typed, pasted or uploaded, with the choice and the unit of each column."""

import csv
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from django import forms

from labtests.exchange.import_choices import decode
from labtests.forms.base import Form
from labtests.mechanics.measurement.numbers import read_number
from labtests.methods.framework.series import MOST_ROWS, Scaling, Series, SeriesColumn
from labtests.services.guards import Refusal

MOST_MEGABYTES = 2
_MOST_COLUMNS = 30


class _NumberInput(forms.CharField):
    """Reads a plain number, and keeps its digits as text."""

    def __init__(self, label: str, blank: str, decimal_mark: str) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "placeholder": blank})
        super().__init__(label=label, required=False, widget=widget)
        self.blank, self.decimal_mark = blank, decimal_mark

    def clean(self, value: Any) -> str:
        try:
            return f"{read_number(super().clean(value) or self.blank, self.decimal_mark):f}"
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class SeriesForm(Form):
    """Takes the rows as text. Once the form is valid, `series` has them if there are any."""

    rows = forms.CharField(
        label="Readings",
        required=False,
        strip=False,
        widget=forms.Textarea(
            {"rows": 16, "wrap": "off", "spellcheck": "false", "autofocus": True}
        ),
        help_text="Use one line for each reading, with a space or a tab between its numbers. "
        "You can paste columns from a spreadsheet.",
    )
    file = forms.FileField(label="Or choose a logger's CSV file", required=False)
    reason = forms.CharField(label="Reason for the change", max_length=300, required=False)

    def __init__(
        self,
        *args: Any,
        columns: Sequence[SeriesColumn],
        usual: Sequence[Scaling],
        decimal_mark: str,
        **kwargs: Any,
    ) -> None:
        """`usual` has the scalings that the form starts with."""
        super().__init__(*args, **kwargs)
        self.columns, self.decimal_mark = columns, decimal_mark
        self.series: Series | None = None
        self.skipped = 0  # the lines of headings above the readings
        self.is_from_a_file = self.is_bound and self._take_the_file()
        scalings = {each.name: each for each in usual}
        for column in columns:
            self._add_fields(column, scalings.get(column.name))

    def _take_the_file(self) -> bool:
        """Put an uploaded file's text in place of the rows, so that the person sees it."""
        self._refusal = ""
        if not (file := self.files.get("file")):
            return False
        try:
            if (file.size or 0) > MOST_MEGABYTES * 2**20:
                raise Refusal(
                    f"The file is over the limit of {MOST_MEGABYTES} MB. "
                    "Export fewer rows or columns."
                )
            content = file.read()
            if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
                raise Refusal("The file is a workbook. Save it as CSV, or paste its columns above.")
            self.data = {**dict(self.data.items()), "rows": decode(content).text}
        except Refusal as refusal:
            self._refusal = str(refusal)
        return True

    def _add_fields(self, column: SeriesColumn, usual: Scaling | None) -> None:
        name = column.name
        sources = [(n, f"Column {n}") for n in range(1, _MOST_COLUMNS + 1)]
        self.fields[f"{name}_source"] = forms.TypedChoiceField(
            label=f"Column of the {column.label.lower()}",
            choices=sources if column.is_required else [(0, "Not read"), *sources],
            coerce=int,
            initial=usual.source if usual else 0,
        )
        self.fields[f"{name}_unit"] = forms.ChoiceField(
            label=f"Unit of the {column.label.lower()}",
            choices=[(each, each or "None") for each in column.units],
            required=column.units != ("",),
            initial=usual.unit if usual else column.units[0],
        )
        for part, label, blank in (
            ("zero", "Reading at zero", "0"),
            ("constant", "Units in one division", "1"),
        ):
            field = self.fields[f"{name}_{part}"] = _NumberInput(
                f"{label}, for the {column.label.lower()}", blank, self.decimal_mark
            )
            text = getattr(usual, part, blank)
            field.initial = "" if text == blank else text

    @property
    def by_column(self) -> list[tuple[SeriesColumn, list[forms.BoundField]]]:
        parts = ("source", "unit", "zero", "constant")
        return [(each, [self[f"{each.name}_{part}"] for part in parts]) for each in self.columns]

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self._refusal:
            self.add_error("file", self._refusal)
        if self.errors or not data["rows"].strip():
            return data
        parts = ("unit", "zero", "constant", "source")
        every = (
            Scaling(c.name, *(data[f"{c.name}_{part}"] for part in parts)) for c in self.columns
        )
        scalings = tuple(each for each in every if each.source)
        for each in scalings:
            if not float(each.constant):
                self.add_error(f"{each.name}_constant", "The size of a division cannot be 0.")
            if sum(other.source == each.source for other in scalings) > 1:
                self.add_error(f"{each.name}_source", f"Column {each.source} is chosen twice.")
        if not self.errors:
            try:
                self.series = Series(scalings, "\n".join(self._lines(data["rows"], scalings)))
            except ValueError as error:
                self.add_error("rows", str(error))
        return data

    def _lines(self, text: str, scalings: Sequence[Scaling]) -> Iterator[str]:
        """Yield each row's chosen readings. Lines of words are skipped only above the first row."""
        lines, count = text.splitlines(), 0
        last = next(each for each in reversed(lines) if each.strip())
        delimiter = next((each for each in "\t;" if each in last), "")
        delimiter = delimiter or (
            "," if "," in last and (", " in last or " " not in last.strip()) else ""
        )
        for number, line in enumerate(lines, 1):
            cells = (
                next(csv.reader([line[:10_000]], delimiter=delimiter), [])
                if delimiter and delimiter in line
                else line.split()
            )
            if not "".join(cells).strip():
                continue
            if not count and _is_a_heading(cells, scalings):
                self.skipped += 1
                continue
            if (count := count + 1) > MOST_ROWS:
                raise ValueError(
                    f"The limit is {MOST_ROWS:,} rows. "
                    "Export fewer rows from the logger, such as every tenth."
                )
            yield "\t".join(
                self._reading(cells, each.source, number, delimiter) for each in scalings
            )
        if not count:
            raise ValueError(
                "No line has numbers in the chosen columns. Check the choice of columns."
            )

    def _reading(self, cells: list[str], source: int, line: int, delimiter: str) -> str:
        text = "".join(cells[source - 1 : source]).strip()
        if not text:
            raise ValueError(f"Line {line} has no reading in column {source}.")
        try:
            return f"{read_number(text, '.' if delimiter == ',' else self.decimal_mark):f}"
        except ValueError as error:
            raise ValueError(f"Line {line}, column {source}: {error}") from None


def _is_a_heading(cells: list[str], scalings: Sequence[Scaling]) -> bool:
    """Say whether a line is words. A row with one mistyped number is not, so it is refused."""
    chosen = ["".join(cells[each.source - 1 : each.source]) for each in scalings]
    is_short = len(cells) < max(each.source for each in scalings)
    return not any(map(_is_a_number, chosen)) or (is_short and not _is_a_number(cells[0]))


def _is_a_number(text: str) -> bool:
    with suppress(ValueError):
        read_number(text, ".")
        return True
    return False
