"""A worksheet's grids: a row for each determination, and a column for each cell."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from labtests.methods.cells import Cell
from labtests.models import Status
from labtests.services.derivation.evaluation import TestResult

from .readings import Blank, blank, keep_typed, last_position, positions


@dataclass(frozen=True)
class Heading:
    cell: Cell
    position: int
    unit: str

    @property
    def label(self) -> str:
        return self.cell.label_at(self.position)

    @property
    def is_spare(self) -> bool:
        return self.position > self.cell.usual_readings


@dataclass(frozen=True)
class WorksheetRow:
    result: TestResult
    number: int
    blanks: list[Blank]

    def takes(self, cell: Cell) -> bool:
        return not self.is_locked and (self.number == 1 or not cell.once)

    @property
    def is_locked(self) -> bool:
        return self.result.test.status != Status.TESTING


@dataclass(frozen=True)
class WorksheetGrid:
    procedure: str
    headings: list[Heading]
    rows: list[WorksheetRow]


def cell_prefix(test_id: int) -> str:
    return f"t{test_id}-"


def grids(
    results: Sequence[TestResult], repeats: int, data: Mapping[str, str], errors: Mapping[str, str]
) -> Iterator[WorksheetGrid]:
    """One for each set of tests that share their columns and units."""
    alike = defaultdict(list)
    for result in results:
        units = result.conditions.units
        columns = tuple((cell, cell.unit_in(units)) for cell in result.cells)
        shown = tuple(
            result.conditions.display.unit(q) for q in result.method.determination_results
        )
        alike[columns, shown, result.method.procedure(result.options)].append(result)
    for (columns, _, procedure), group in alike.items():
        headings = [
            Heading(cell, position, unit)
            for cell, unit in columns
            for position in _positions(cell, group)
        ]
        rows = [row for result in group for row in _rows(result, repeats, headings)]
        for each in (each for row in rows for each in row.blanks):
            keep_typed(each, data, errors)
        yield WorksheetGrid(procedure, headings, rows)


def _positions(cell: Cell, results: Sequence[TestResult]) -> range:
    used = max(
        (last_position(cell, row.stored) for r in results for row in r.determinations), default=0
    )
    # A grid keeps a spare column for drying alone: other readings can be added on the test's page.
    return positions(cell, used if cell.tin else used - 1)


def _rows(result: TestResult, repeats: int, headings: list[Heading]) -> Iterator[WorksheetRow]:
    stored, prefix = result.stored.determinations, cell_prefix(result.test.pk)
    is_open = result.test.status == Status.TESTING
    offered = min(repeats, result.method.most_determinations(result.options)) if is_open else 1
    for number in range(1, max([offered, *stored]) + 1):
        row = stored.get(number)
        blanks = [blank(prefix, number, h.cell, h.position, row, h.unit) for h in headings]
        yield WorksheetRow(result, number, blanks)
