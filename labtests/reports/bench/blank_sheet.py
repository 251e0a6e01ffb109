"""Prints a worksheet to fill in by hand, with its samples named and its readings blank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from labtests.methods import METHODS
from labtests.methods.framework.cells import Cell
from labtests.methods.framework.method import SheetShape
from labtests.models import Laboratory, Worksheet
from labtests.reports.pdf.documents import letterhead
from labtests.reports.pdf.rendering import render_pdf
from labtests.services.derivation.results.evaluation import TestResult

_SAMPLES_ACROSS = 5
_BLANKS_ACROSS = 8
_SPARE_TIMES = 3
_SERIES_ACROSS = 12


@dataclass(frozen=True)
class BlankTable:
    """Holds one table for `bench_sheet.typ`. One with no title continues the table above it."""

    title: str
    header: list[str]
    rows: list[list[str]]
    stays_whole: bool = True  # whether it must fit on one page
    starts_a_page: bool = False


def bench_sheet(worksheet: Worksheet, results: Sequence[TestResult]) -> bytes:
    """Return the blank sheet as a PDF. Tests with the same procedure and units are grouped."""
    method, alike = METHODS[worksheet.method], defaultdict(list)
    for result in results:
        alike[method.procedure(result.options), result.cells, result.conditions.sheet_units].append(
            result
        )
    lay_out = {SheetShape.ROWS: _rows, SheetShape.STACK: _stacks, SheetShape.SERIES: _series}[
        method.shape
    ]
    if method.series(results[0].options):
        lay_out = _page_for_each
    tables = [
        table
        for (procedure, _, _), group in alike.items()
        for table in lay_out(procedure, group, worksheet.repeats)
    ]
    data = letterhead(Laboratory.current(), results[0].test.sample.project) | {
        "title": method.title,
        "name": str(worksheet),
        "flipped": method.shape is SheetShape.ROWS,
        "tables": tables,
        "to_sign": [
            ("Tested by", ""),
            ("Dates", ""),
            ("Balance", str(worksheet.balance or "")),
            ("Oven", ", ".join(str(x) for x in (worksheet.oven, worksheet.oven_temperature) if x)),
        ],
    }
    return render_pdf("bench_sheet.typ", data)


def _labels(result: TestResult, cells: Sequence[Cell]) -> list[str]:
    """Return the label, unit and hint of each blank, with room for a second dry weighing."""
    labels = []
    for cell in cells:
        unit = cell.unit_in(result.conditions.sheet_units)
        for position in range(1, cell.usual_readings + bool(cell.tin) + 1):
            label = cell.label_at(position) + (f" ({unit})" if unit else "")
            labels.append(f"{label}\n{cell.hint}" if cell.hint and position == 1 else label)
    return labels


def _name(result: TestResult) -> str:
    sample, specimen = result.test.sample, result.test.specimen_title
    return f"{sample}\n{sample.title}" + (f"\n{specimen}" if specimen else "")


def _count(result: TestResult, repeats: int) -> int:
    return min(repeats, result.method.most_determinations(result.options))


def _rows(procedure: str, results: Sequence[TestResult], repeats: int) -> Iterator[BlankTable]:
    """Yield one table with a row for each determination of each test."""
    labels, noun = _labels(results[0], results[0].cells), results[0].method.noun
    rows = [
        [_name(result) if n == 1 else f"{result.test.sample}, {noun.lower()} {n}"]
        + [""] * len(labels)
        for result in results
        for n in range(1, _count(result, repeats) + 1)
    ]
    yield BlankTable(procedure, ["Sample", *labels], rows, stays_whole=False)


def _stacks(procedure: str, results: Sequence[TestResult], repeats: int) -> Iterator[BlankTable]:
    """Yield tables with a line for each cell.

    With several determinations, each test has its own table and each determination a column. With
    one, several samples stand side by side.
    """
    first, count = results[0], _count(results[0], repeats)
    if count > 1:
        shared = _labels(first, [cell for cell in first.cells if cell.once])
        labels = _labels(first, [cell for cell in first.cells if not cell.once])
        header = [f"{first.method.noun} {n}" for n in range(1, count + 1)]
        for result in results:
            title = f"{_name(result)}\n{procedure}".replace("\n", " · ")
            yield from _across(title, shared)
            yield _stack("" if shared else title, header, labels)
        return
    labels = _labels(first, first.cells)
    for start in range(0, len(results), _SAMPLES_ACROSS):
        yield _stack(
            procedure, [_name(each) for each in results[start : start + _SAMPLES_ACROSS]], labels
        )


def _page_for_each(
    procedure: str, results: Sequence[TestResult], repeats: int
) -> Iterator[BlankTable]:
    """Yield a page for each test with a series: its cells, and then a table for the series."""
    for result in results:
        count = _count(result, max(repeats, result.method.usual_determinations))
        names = [result.method.title_of(n) for n in range(1, count + 1)]
        title = f"{_name(result)}\n{procedure}".replace("\n", " · ")
        first, *rest = _across(title, _labels(result, [c for c in result.cells if c.once]))
        yield from (replace(first, starts_a_page=True), *rest)
        if own := _labels(result, [cell for cell in result.cells if not cell.once]):
            yield _stack("", names, own)
        yield _of_series(result, names)


def _of_series(result: TestResult, names: list[str]) -> BlankTable:
    """Return a table with the usual times or displacements, in as many blocks as fit across."""
    first, second, *_ = result.method.series(result.options)
    blocks = max(1, min(3, _SERIES_ACROSS // (len(names) + 1)))
    height = -(-(len(first.presets) + 1) // blocks)
    presets = [*first.presets] + [""] * (height * blocks)
    rows = [
        [text for at in range(blocks) for text in (presets[at * height + n], *[""] * len(names))]
        for n in range(height)
    ]
    header = [f"{first.label} ({first.units[0]})", *names] * blocks
    return BlankTable(f"{second.label}. Its unit, or one division, is: ________", header, rows)


def _across(title: str, labels: list[str]) -> Iterator[BlankTable]:
    """Yield one-row tables for the cells that are filled in once, each under its label."""
    for start in range(0, len(labels), _BLANKS_ACROSS):
        some = labels[start : start + _BLANKS_ACROSS]
        yield BlankTable("" if start else title, some, [[""] * len(some)])


def _stack(title: str, header: list[str], labels: list[str]) -> BlankTable:
    rows = [[label] + [""] * len(header) for label in labels]
    return BlankTable(title.replace("\n", " · "), ["", *header], rows)


def _series(procedure: str, results: Sequence[TestResult], repeats: int) -> Iterator[BlankTable]:
    """Yield each test's tables: the specimen's own cells, and then a row for each reading."""
    for result in results:
        timing, once = result.method.timing, [cell for cell in result.cells if cell.once]
        own = _labels(result, once) + (["Start, date and time"] if timing else [])
        title = f"{_name(result)}\n{procedure}".replace("\n", " · ")
        yield from _across(title, own)
        cells = [cell for cell in result.cells if not cell.once]
        times = list(result.method.reading_times(result.options))
        times += [""] * max(repeats - len(times), _SPARE_TIMES)
        rows = [
            [time if timing and cell.name == timing.clock else "" for cell in cells]
            for time in times
        ]
        yield BlankTable("", _labels(result, cells), rows)
