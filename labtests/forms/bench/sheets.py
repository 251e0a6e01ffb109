"""Arranges a bench page's blanks in the shape of each method's paper sheet.

There are three shapes. Rows give each determination a row. A stack gives each determination a
column, and each cell a line. A series has the specimen's own cells above a row for each timed
reading.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from django.utils.functional import cached_property

from labtests.methods.framework.cells import Cell
from labtests.methods.framework.method import Options, SheetShape
from labtests.models import Status
from labtests.reports.bench.live_results import BenchDetermination, BenchTest
from labtests.reports.figures import Label
from labtests.selectors.readings import cell_key
from labtests.services.derivation.results.evaluation import TestResult

from .readings import Blank, blank, keep_typed, last_position, positions, typed_entries


@dataclass(frozen=True)
class Typed:
    """Holds what a form sent without JavaScript, and the refusal for each input, by name."""

    data: Mapping[str, str] = field(default_factory=dict)
    errors: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class SheetHeading:
    """Names one position of a cell: a column in a table of rows, or a line in a stack."""

    cell: Cell
    position: int
    unit: str
    is_unused: bool  # whether it is only offered for a further reading, which nobody has entered

    @property
    def label(self) -> str:
        return self.cell.label_at(self.position)

    @property
    def is_spare(self) -> bool:
        return self.position > self.cell.usual_readings


@dataclass(frozen=True)
class SheetRow:
    """Holds one determination's blanks and results, to be shown as a row."""

    number: int
    blanks: list[Blank]
    shown: BenchDetermination | None
    results: list[str]


@dataclass(frozen=True)
class SheetLine:
    """Holds one line of a stack: the same position of a cell in every determination."""

    heading: SheetHeading
    blanks: list[Blank]
    running: Sequence[str]  # results shown beside the line, such as a sieve's percentage passing
    starts_group: bool


@dataclass
class TestSheet:
    """Lays out one test's blanks and results for the templates in `templates/sheet/`."""

    result: TestResult
    shown: BenchTest
    prefix: str  # the start of each input's name, which tells the tests of a worksheet apart
    options: Options
    least: int  # the fewest determinations to offer
    typed: Typed
    headings: list[SheetHeading] = field(default_factory=list)  # set if tests share one table
    references: list[tuple[str, str]] = field(default_factory=list)  # the choices of reference test

    @property
    def is_locked(self) -> bool:
        return self.result.test.status != Status.TESTING

    @property
    def is_open(self) -> bool:
        return not self.is_locked

    @property
    def is_rows(self) -> bool:
        return self.result.method.shape is SheetShape.ROWS

    @property
    def is_series(self) -> bool:
        return self.result.method.shape is SheetShape.SERIES

    @property
    def procedure(self) -> str:
        return self.result.method.procedure(self.options)

    @property
    def reference(self) -> str:
        return self.typed.data.get("reference", str(self.result.test.reference_id or ""))

    @property
    def most(self) -> int:
        """Return the most determinations that the procedure allows."""
        return self.result.method.most_determinations(self.options)

    @cached_property
    def cells(self) -> tuple[Cell, ...]:
        return self.result.method.cells(self.options)

    @cached_property
    def numbers(self) -> range:
        """Return the numbers of the determinations to show, whether stored, typed or empty."""
        offered = 1 if self.is_locked else self.least
        count = max([offered, *self.result.stored.determinations, *(n for n, _, _ in self._sent)])
        return range(1, min(count, self.most) + 1)

    @cached_property
    def labels(self) -> list[Label]:
        """Return the labels of the results that each determination gives."""
        quantities = self.result.method.determination_results
        return [Label.of(each, self.result.conditions.display) for each in quantities]

    @cached_property
    def columns(self) -> list[SheetHeading]:
        return self.headings or headings_of([self], [c for c in self.cells if not c.once])

    @cached_property
    def rows(self) -> list[SheetRow]:
        rows = []
        for number in self.numbers:
            shown = self.shown.rows.get(number)
            blanks = [self._blank(number, heading) for heading in self.columns]
            results = shown.results if shown else [""] * len(self.labels)
            rows.append(SheetRow(number, blanks, shown, results))
        return rows

    @cached_property
    def lines(self) -> list[SheetLine]:
        """Return the lines of a stack, in which the determinations stand side by side."""
        return self._lines([cell for cell in self.cells if not cell.once], self.numbers)

    @cached_property
    def shared_lines(self) -> list[SheetLine]:
        """Return the lines of the cells that are filled in once for all the determinations."""
        return self._lines([cell for cell in self.cells if cell.once], [1])

    @property
    def series(self) -> list[tuple[int, str, str]]:
        """Return the number, the title and the saved rows of each series, and of one more."""
        method, stored = self.result.method, self.result.stored.determinations
        count = min(len(self.numbers) + (not self.is_locked), self.most)
        return [
            (n, method.title_of(n), str((n in stored and stored[n].series) or "").partition(",")[0])
            for n in (range(1, count + 1) if method.series(self.options) else ())
        ]

    @property
    def is_stacked(self) -> bool:
        return not self.is_series and any(not cell.once for cell in self.cells)

    def _lines(self, cells: list[Cell], numbers: Sequence[int]) -> list[SheetLine]:
        running = self.shown.rows[1].running if 1 in self.shown.rows else {}
        empty = [""] * len(self.result.method.running)
        headings = headings_of([self], cells)
        groups = ["", *(heading.cell.group for heading in headings)]
        return [
            SheetLine(
                heading,
                [self._blank(number, heading) for number in numbers],
                running.get(heading.cell.name, empty),
                heading.cell.group != above,
            )
            for heading, above in zip(headings, groups, strict=False)
        ]

    @property
    def result_lines(self) -> list[tuple[Label, list[str]]]:
        """Return the lines at the foot of a stack: each result, for each determination."""
        if self.is_series or self.most == 1:
            return []
        columns = [row.results for row in self.rows]
        return list(zip(self.labels, map(list, zip(*columns, strict=True)), strict=True))

    @property
    def refusals(self) -> list[tuple[str, str, str]]:
        """Return the ID, the label and the error of each refused input, for the error summary."""
        noun, cells = self.result.method.noun, {cell.name: cell for cell in self.cells}
        found = []
        for number, name, position in self._sent:
            key = self.prefix + cell_key(number, name, position)
            if error := self.typed.errors.get(key):
                label = cells[name].label_at(position) if name in cells else name
                is_own = name in cells and not cells[name].once and self.most > 1
                found.append((f"id_{key}", f"{noun} {number}, {label}" if is_own else label, error))
        return found

    def last_used(self, cell: Cell) -> int:
        """Return the cell's highest position that is stored or typed, in any determination."""
        stored = (last_position(cell, each) for each in self.result.stored.determinations.values())
        return max([0, *stored, *(at for _, name, at in self._sent if name == cell.name)])

    @cached_property
    def _sent(self) -> list[tuple[int, str, int]]:
        """Return the determination's number, the cell and the position of each edited input."""
        entries = typed_entries(self.typed.data, self.prefix, "")
        return [(each.number, each.cell, each.position) for each in entries]

    def _blank(self, number: int, heading: SheetHeading) -> Blank:
        stored = self.result.stored.determinations.get(number)
        made = blank(self.prefix, number, heading.cell, heading.position, stored, heading.unit)
        keep_typed(made, self.typed.data, self.typed.errors)
        if self.shown.clock and not self.is_locked:
            made.offered = self.shown.clock.offered.get(cell_key(number, heading.cell.name), "")
        return made


def headings_of(sheets: Sequence[TestSheet], cells: Iterable[Cell]) -> list[SheetHeading]:
    """Return a heading for each position of the cells that any of the sheets needs.

    A cell that can grow gets one unused position, because a plain form cannot add one on request.
    """
    headings, units = [], sheets[0].result.conditions.sheet_units
    for cell in cells:
        used = max(sheet.last_used(cell) for sheet in sheets)
        unit, last = cell.unit_in(units), max(used, cell.usual_readings)
        headings += [SheetHeading(cell, n, unit, n > last) for n in positions(cell, used)]
    return headings


@dataclass(frozen=True)
class SheetTable:
    """Holds tests that share their columns and units, and so are shown as one table of rows."""

    procedure: str
    sheets: list[TestSheet]

    @property
    def wholes(self) -> list[tuple[str, Label]]:
        """Return the results that only a whole test gives, such as the plastic limit."""
        result = self.sheets[0].result
        method, display = result.method, result.conditions.display
        of_test = (each for each in method.results if each not in method.determination_results)
        return [(each.name, Label.of(each, display)) for each in of_test]


def tables_of(sheets: Sequence[TestSheet]) -> list[SheetTable]:
    """Group sheets into tables by their columns and procedure, and give them shared headings."""
    alike = defaultdict(list)
    for sheet in sheets:
        result = sheet.result
        columns = tuple((cell, cell.unit_in(result.conditions.sheet_units)) for cell in sheet.cells)
        alike[columns, tuple(sheet.labels), sheet.procedure].append(sheet)
    for group in alike.values():
        headings = headings_of(group, group[0].cells)
        for sheet in group:
            sheet.headings = headings
    return [SheetTable(procedure, group) for (_, _, procedure), group in alike.items()]


def cell_prefix(test_id: int) -> str:
    return f"t{test_id}-"
