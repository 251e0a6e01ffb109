"""What a sheet brings: samples, the tests that they need, and weighings."""

import re
from collections import Counter, defaultdict
from typing import Any, NamedTuple

from labtests import progress
from labtests.exchange.import_choices import Choices, Question
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Aspect, Method
from labtests.methods.framework.spreadsheet_columns import BadCell, Entered, SpreadsheetRow
from labtests.models import Borehole, Laboratory, Project, Sample
from labtests.selectors.samples import loosely
from labtests.services.importing.incoming import (
    Asked,
    Incoming,
    IncomingBorehole,
    IncomingSample,
    SampleKey,
    Verdict,
)

from .opening.grids import Value
from .opening.placeholders import is_error, starts_as_a_number
from .questions.whole_table import ask_if_titled_otherwise, ask_what_is_unclear
from .reading.rows import RowReader, sample_fields
from .reading.weighings import (
    disagreements,
    method_of_row,
    methods_called,
    weighed_in,
    with_shared_cells,
)
from .table.layout import SheetColumn, TableLayout
from .table.non_data_rows import notes_among, remark_against, under_other_headings
from .vocabulary.meanings import (
    check_meanings,
    kind_of,
    known_meanings,
    reading_meanings,
    sheet_methods,
)

_UNDER = "It stands under line {}, which is refused."


class _Read(NamedTuple):
    key: SampleKey
    row: SpreadsheetRow
    fields: dict[str, Any]
    method: Method | None


def read_sheet(name: str, layout: TableLayout, choices: Choices, project: Project) -> Incoming:
    """Each row is read, and then each sample's rows are made into determinations."""
    ask_what_is_unclear(layout, choices)
    reader = _Reader(Incoming(name, has_exact_keys=False), layout, choices, project)
    notes = notes_among(layout)
    for line, cells in progress.counted("Reading rows", layout.rows, len(layout.rows)):
        reader.read_row(line, cells, notes.get(line, ""))
    for identity in progress.counted("Reading samples", [*reader.by_sample], len(reader.by_sample)):
        reader.add_sample(reader.by_sample.pop(identity))
    reader.sum_up()
    return reader.incoming


class _Reader:
    def __init__(
        self, incoming: Incoming, layout: TableLayout, choices: Choices, project: Project
    ) -> None:
        self.incoming, self.layout = incoming, layout
        self.rows = RowReader(layout, choices, project.units)
        self.readings = {name for name in reading_meanings() if kind_of(name)}
        self.checks = check_meanings()
        sample = Sample(borehole=Borehole(project=project))
        self.conditions = Conditions.today(sample, Laboratory.current())
        self.by_sample: dict[object, list[_Read]] = {}
        self.lost: dict[object, int] = {}  # by sample, the line of a row that is left out
        self.agreed: Counter[str] = Counter()
        self.unused: dict[str, list[int]] = defaultdict(list)  # lines, by meaning
        self.assumptions: dict[str, int] = {}  # the first line of each
        self.has_bare_tins = False
        self.under_other_headings = under_other_headings(layout)
        self.unread_title = 0  # the line of one among the rows, which may name their borehole

    def read_row(self, line: int, cells: list[Value], note: str) -> None:
        is_hidden = line in self.layout.sheet.hidden_rows
        if note:
            self.incoming.say(Verdict.PASSED_OVER, note, line)
            self.rows.last_key = None
            if any(
                c.cell(cells) != "" and not c.is_stated for c in self.layout.meaning("borehole")
            ):
                self.rows.borehole = self.rows.given_borehole
            return
        if other := self.under_other_headings.get(line):
            said = "It starts a table with other headings or units. Give that a sheet of its own."
            said = said if other == line else _UNDER.format(other)
            self.incoming.say(Verdict.REFUSED, said, line)
            self.rows.last_key = None
            return
        above = self.rows.last_key
        try:
            found = self.rows.read(line, cells)  # even if hidden: the next row may be of its sample
            if is_hidden:
                raise BadCell("", "")
            if found:
                key, row = found
                self._refuse_if_in_doubt(cells)
                read = _Read(key, row, sample_fields(key, row), method_of_row(row))
                self.by_sample.setdefault(_identity(key), []).append(read)
        except BadCell as error:
            if its_sample := self.rows.last_key or above:
                self.lost.setdefault(_identity(its_sample), line)
            if is_hidden:
                self.incoming.say(Verdict.FINDING, "It is hidden, so it is left out.", line)
            else:
                self._refuse(error, line)
            first, *others = (cell for cell in self.layout.own(cells) if cell != "")
            if not (others or is_hidden or starts_as_a_number(first) or is_error(first)):
                self.unread_title = line

    def _refuse_if_in_doubt(self, cells: list[Value]) -> None:
        holes = (column for column in self.layout.meaning("borehole") if not column.is_stated)
        if self.unread_title and any(column.cell(cells) != "" for column in holes):
            self.unread_title = 0
        if self.unread_title:
            raise BadCell("", _UNDER.format(self.unread_title))
        if remark := remark_against(self.layout, cells):
            said = f"Its remark says “{remark[:60]}”."
            raise BadCell("", f"{said} If it is to count, take that out.")

    def _refuse(self, error: BadCell, line: int) -> None:
        place = error.column or self._place(error.meaning)
        self.incoming.say(Verdict.REFUSED, str(error), error.line or line, place)

    def _place(self, meaning: str) -> str:
        columns = self.layout.meaning(meaning) if meaning else []
        return str(columns[-1]) if columns and not self.layout.is_across(columns[-1]) else ""

    def add_sample(self, reads: list[_Read]) -> None:
        """Nothing of a row is kept unless all of it can be."""
        first, kept = reads[0], {read.row.line for read in reads if not read.method}
        sample = IncomingSample(first.row.line, first.key)
        for method in dict.fromkeys(read.method for read in reads if read.method):
            kept |= self._weigh(
                sample, method, [each.row for each in reads if each.method is method]
            )
        if not kept:
            return
        sample.line = min(kept)
        self.incoming.samples.append(sample)
        self.incoming.boreholes.setdefault(first.key.borehole, IncomingBorehole(sample.line))
        if not first.key.top and "top" in self.layout.meanings:
            self.incoming.say(Verdict.FINDING, f"{_title(first.key)} has no depth.", sample.line)
        for read in (each for each in reads if each.row.line in kept):
            self._describe(sample, read)

    def _describe(self, sample: IncomingSample, read: _Read) -> None:
        row = read.row
        for name, value in read.fields.items():
            if sample.fields.setdefault(name, value) != value:
                said = f"The sample keeps “{sample.fields[name]}” from above, not “{value}”."
                self.incoming.say(Verdict.PASSED_OVER, said, row.line)
        for column in ("test", "tests"):
            for test in filter(str.strip, re.split(r"[,;+]", row.texts.get(column, ""))):
                methods = methods_called(test.strip().lower())
                is_weighed = column == "test" and any(w.method in methods for w in sample.weighed)
                asked = (Asked(method, test) for method in methods if not is_weighed)
                sample.scheduled += [each for each in asked if each not in sample.scheduled]
                if not methods:
                    said = f"SoilWeb has no method for “{test.strip()}”."
                    self.incoming.say(Verdict.PASSED_OVER, said, row.line, self._place(column))
        if not read.method:
            for name in row.amounts.keys() & self.readings:
                self.unused[name].append(row.line)
            if row.amounts.keys() & self.checks.keys():
                said = "A result without its weighings is not imported."
                self.incoming.say(Verdict.PASSED_OVER, said, row.line)

    def _weigh(
        self, sample: IncomingSample, method: Method, rows: list[SpreadsheetRow]
    ) -> set[int]:
        """Returns the lines that are kept."""
        assert method.spreadsheet
        self._ask_if_another(sample, method, rows)
        kept: set[int] = set()
        together = [rows] if method.spreadsheet.is_series else [[row] for row in rows]
        for some in together:
            try:
                gathered = list(method.spreadsheet.gather(some, self.conditions.standard))
                entered = list(with_shared_cells(method, gathered))
            except BadCell as error:
                self._refuse_with_the_rest(error, some)
                continue
            for each in entered:
                try:
                    self._enter(sample, method, each)
                    kept.update(row.line for row in each.rows)
                except BadCell as error:
                    self._refuse_with_the_rest(error, list(each.rows))
        return kept

    def _refuse_with_the_rest(self, error: BadCell, rows: list[SpreadsheetRow]) -> None:
        self._refuse(error, rows[0].line)
        for row in rows:
            if row.line != (error.line or rows[0].line):
                said = f"It belongs with line {error.line or rows[0].line}, which is refused."
                self.incoming.say(Verdict.REFUSED, said, row.line)

    def _ask_if_another(
        self, sample: IncomingSample, method: Method, rows: list[SpreadsheetRow]
    ) -> None:
        if rows[0].test:
            return
        self.has_bare_tins |= method.gives is Aspect.NATURAL_WATER
        for other, sheet in sheet_methods() if len(rows) > 1 else ():
            if other is not method and sheet.resembles and sheet.resembles(rows):
                kinds = f"{other.title.lower()} test, or repeats of a {method.title.lower()} test"
                raise Question("test", f"Are the rows of {_title(sample.key)} one {kinds}?")

    def _enter(self, sample: IncomingSample, method: Method, entered: Entered) -> None:
        assert method.spreadsheet
        is_in_one_piece = (
            method.spreadsheet.is_series and method.most_determinations(entered.options) == 1
        )
        if (
            is_in_one_piece
            and not self.rows.across
            and (line := self.lost.get(_identity(sample.key)))
        ):
            raise BadCell("", f"It belongs with line {line}, which is left out.")
        weighed, outcome, used = weighed_in(method, entered, self.conditions)
        if weighed.readings:
            sample.weighed.append(weighed)
        if entered.assumption:
            self.assumptions.setdefault(entered.assumption, weighed.line)
        for row in entered.rows:
            for name in (row.amounts.keys() & self.readings) - used - method.spreadsheet.steering:
                self.unused[name].append(row.line)
        # A result beside one of several rows is of that row alone.
        amounts = entered.rows[0].amounts if len(entered.rows) == 1 else {}
        theirs = {
            name: amounts[name] for name in self.checks if name in amounts and name not in used
        }
        for name, sentence in disagreements(theirs, outcome, self.conditions.display):
            self.agreed[name] += not sentence
            if sentence:
                said = f"{_title(sample.key)}. {sentence}"
                self.incoming.say(Verdict.FINDING, said, weighed.line, self._place(name))

    def sum_up(self) -> None:
        layout, incoming = self.layout, self.incoming
        if self.has_bare_tins:
            ask_if_titled_otherwise(incoming.name, layout)
        incoming.rows_read = {layout.sheet.name: len(layout.rows)}
        for name, count in self.agreed.items():
            incoming.agreements.append(
                f"{count} of the sheet's own results in {self._place(name)} are reproduced."
            )
        for assumption, line in self.assumptions.items():
            incoming.say(Verdict.FINDING, assumption, line)
        for name, lines in sorted(self.unused.items()):
            said = (
                f"It is not imported, since its row has nothing to go with it (rows: {len(lines)})."
            )
            incoming.say(Verdict.FINDING, said, min(lines), self._place(name))
        self._say_how_columns_are_read()
        if unused := [column.heading for column in layout.columns if not column.meaning]:
            incoming.say(Verdict.PASSED_OVER, f"These columns: {', '.join(unused)}.")
        if titles := [str(cell) for _, cells in layout.unused for cell in cells if cell != ""]:
            said = f"Above the table, but for any unit or test in it: “{' · '.join(titles)[:300]}”."
            incoming.say(Verdict.PASSED_OVER, said, layout.unused[0][0])
        if others := [name for name in layout.sheets if name != layout.sheet.name]:
            incoming.say(Verdict.PASSED_OVER, f"These sheets: {', '.join(others)}.")

    def _say_how_columns_are_read(self) -> None:
        layout, incoming, cells = self.layout, self.incoming, self.rows.cells
        if layout.sheet.is_hidden:
            incoming.say(Verdict.FINDING, f"Sheet “{layout.sheet.name}” is hidden, but is read.")
        for column in layout.columns:
            if column.meaning and column.index in layout.sheet.hidden_columns:
                incoming.say(Verdict.FINDING, "It is hidden, but is read.", column=str(column))
        for part, whole in self.rows.parts.items():
            for column in layout.meaning(whole):
                incoming.say(Verdict.FINDING, f"It is added to {column}.", column=self._place(part))
        if earlier := [_as_read(column) for column in layout.columns if column.is_remembered]:
            said = "As was answered for an earlier sheet with these headings"
            incoming.say(Verdict.FINDING, f"{said}: {'; '.join(earlier)}.")
        for column in layout.meaning("top"):
            are_bare = all(re.fullmatch(r"[-0-9 ]+", str(each)) for each in layout.filled(column))
            if are_bare and not (column.unit or column in cells.unit_columns):
                said = f"It gives no unit, so its depths are read in {cells.units[column].symbol}."
                incoming.say(Verdict.FINDING, said, column=str(column))
        if layout.meaning("wet", "dry") and not layout.meaning("tare", "mould"):
            said = (
                "The masses include a container, but the sheet has no tare, so they give no result."
            )
            incoming.say(Verdict.FINDING, said)


def _identity(key: SampleKey) -> object:
    return key.top.base if key.top else None, *(
        loosely(str(each)) for each in key._replace(top=None)
    )


def _as_read(column: SheetColumn) -> str:
    title = known_meanings()[column.meaning].title if column.meaning else "passed over"
    unit = f", in {column.unit}" if column.is_chosen_unit else ""
    return f"{column.heading} is “{title}”{unit}"


def _title(key: SampleKey) -> str:
    return " · ".join(str(part) for part in key[:3] if part)
