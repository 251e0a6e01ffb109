"""Builds the tables of borehole and project reports, for pages, PDFs and spreadsheets alike."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from django.urls import reverse

from labtests.mechanics.classification.british_iso_indian import OWN_CLASSES
from labtests.mechanics.classification.classes import is_one_class
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.mechanics.quantities import NATURAL_W, Quantity
from labtests.methods.framework.result_words import worded
from labtests.models import Project
from labtests.reports.figures import Label
from labtests.selectors.result_rows import ANSWERED, MARKS, ResultRow
from labtests.selectors.samples import natural_order
from labtests.services.derivation.results.summary import PROGRESS

from .properties import CLASSES, main_columns, properties

_SHORT_TITLES = {NATURAL_W: "Natural", "w": "Specimen"}  # where headings are symbols alone
_STATUS_TITLES = PROGRESS | {
    "void": "Void",
    "no_tests": "No tests",
    "partly_tested": "Partly tested",
    "partly_withdrawn": "Partly withdrawn",
}


class TableColumn(NamedTuple):
    label: Label
    is_number: bool = False
    key: str = ""  # the name that the rows can be sorted by
    is_result: bool = False
    marks: str = ""  # the marks that all its cells share


class TableCell(NamedTuple):
    text: str = ""
    marks: str = ""  # any of `MARKS`; in a status, "void", "warning" or "error"
    link: str = ""


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    columns: list[TableColumn]
    rows: list[list[TableCell]]
    notes: list[str] = field(default_factory=list)
    starts_with_lab_numbers: bool = False  # whether the first column holds them
    laboratories: Sequence[str] = ()  # the other laboratories that reported some of its results


def sample_link() -> Callable[[int], str]:
    """Return a function from a sample's ID to its address.

    This is much quicker than calling `reverse` for thousands of rows.
    """
    return reverse("sample", args=[0]).replace("0", "{}").format


def marks_of(row: ResultRow, name: str) -> str:
    """Return the marks of the row's result of that name, separated by spaces."""
    return _marks_among(_named_under_marks(row), name)


_named_under_marks = attrgetter(*MARKS)


@lru_cache(maxsize=4096)  # a report's thousands of rows have few different sets
def _marks_among(names: tuple[frozenset[str], ...], name: str) -> str:
    return " ".join(mark for mark, some in zip(MARKS, names, strict=True) if name in some)


def sources_of(rows: Iterable[tuple[ResultRow, str]]) -> set[str]:
    """Return the marks of a figure that is calculated from those results.

    Each result is given as a row and a name. The mark "derived" is not passed on.
    """
    return {mark for marks in {marks_of(*each) for each in rows} for mark in marks.split()} - {
        "derived"
    }


def present(rows: Sequence[ResultRow], *, everything: bool = False) -> list[Quantity]:
    """Return the properties that some row has: the main ones, or all of them if `everything`."""
    known = set[str]().union(*(row.values for row in rows), *(row.words for row in rows))
    catalogue, names = properties(), main_columns()
    if everything:
        names = list(dict.fromkeys([*names, *catalogue]))
    elif any(row.values.get("cobbles") for row in rows):  # or the fractions would not add up
        names.insert(names.index("gravel"), "cobbles")
    return [catalogue[name] for name in names if name in known]


def laboratories_of(rows: Iterable[ResultRow]) -> list[str]:
    """Return the names of the other laboratories whose results are in the rows."""
    return sorted({name for row in rows for name in row.laboratories})


def sorted_rows(rows: Sequence[ResultRow], by: str) -> list[ResultRow]:
    """Sort the rows by a column's key, falling if it starts with "-". Blanks always come last."""
    if not (name := by.removeprefix("-")):
        return list(rows)

    def key(row: ResultRow) -> list[str] | float | None:
        if name in ("lab_number", "borehole", "ref", "specimen", "unit", *CLASSES):
            text = row.words.get(name) if name in CLASSES else getattr(row, name)
            return natural_order(text) if text else None
        return row.depth if name == "depth" else row.values.get(name)

    keys = [key(row) for row in rows]
    filled = [(each, row) for each, row in zip(keys, rows, strict=True) if each is not None]
    filled.sort(key=lambda pair: pair[0], reverse=by.startswith("-"))
    return [row for _, row in filled] + [
        r for each, r in zip(keys, rows, strict=True) if each is None
    ]


def depth_in(depth: Amount | None, project: Project) -> str:
    """Return a depth as a number in the project's unit, keeping its typed digits if it can."""
    unit = UNITS[project.depth_unit]
    if depth is None or depth.unit == unit:
        return depth.under(unit.symbol) if depth else ""
    return fixed(depth.base / unit.size, 2)


def results_table(
    project: Project, rows: Sequence[ResultRow], *, everything: bool = False
) -> Table:
    """Return the table of results, with a line for each row.

    `everything` is for a spreadsheet. It adds every property and class, and lists the candidates
    of an undecided class.
    """
    rows = [row.with_both_water_contents() for row in rows] if everything else rows
    display, link, depth_unit = Display(project.units), sample_link(), UNITS[project.depth_unit]
    quantities = present(rows, everything=everything)
    numbers = {each.name: display.numbers(each) for each in quantities}

    def class_of(row: ResultRow, name: str) -> str:
        symbol = row.words.get(name, "")
        return symbol if everything or is_one_class(symbol) else ""

    wanted = CLASSES if everything else OWN_CLASSES[project.standard]
    classes = [name for name in wanted if any(class_of(row, name) for row in rows)]
    texts = {"borehole": "Borehole", "depth": "Depth", "ref": "Reference"}
    if not everything and len({row.borehole_id for row in rows}) == 1:
        del texts["borehole"]
    if not everything and not any(row.ref for row in rows):
        del texts["ref"]
    for name, title in (("specimen", "Specimen"), ("unit", "Geological unit")):
        if any(getattr(row, name) for row in rows):
            texts[name] = title

    def label_of(name: str, title: str) -> Label:
        unit = depth_unit.symbol if name == "depth" else ""
        return Label(title, unit, file_title="Unit" if name == "unit" else "")

    def text(row: ResultRow, name: str) -> str:
        return depth_in(row.top, project) if name == "depth" else str(getattr(row, name))

    def figure(row: ResultRow, quantity: Quantity) -> str:
        name = quantity.name
        if name in row.values:
            return numbers[name](row.values[name])
        return worded(row.words.get(name, ""))

    def marked(text: str, row: ResultRow, name: str) -> TableCell:
        return TableCell(text, marks_of(row, name)) if text else TableCell()

    lines = [
        [
            TableCell(row.lab_number, link=link(row.pk)),
            *(TableCell(text(row, name)) for name in texts),
            *(marked(figure(row, each), row, each.name) for each in quantities),
            *(marked(class_of(row, name), row, name) for name in classes),
            _status_cell(row),
        ]
        for row in rows
    ]
    columns = [
        TableColumn(Label("Lab number"), key="lab_number"),
        *(TableColumn(label_of(n, t), n == "depth", n) for n, t in texts.items()),
        *(TableColumn(Label.of(q, display), True, q.name, is_result=True) for q in quantities),
        *(TableColumn(Label(CLASSES[name]), key=name, is_result=True) for name in classes),
        TableColumn(Label("Status")),
    ]
    notes = notes_on(columns, project)
    return Table("results", "Results", columns, lines, notes, True, laboratories_of(rows))


def notes_on(columns: Sequence[TableColumn], project: Project) -> list[str]:
    """Return the footnotes that those columns need."""
    has_fractions = any(column.key == "fines" for column in columns)
    return [f"Fractions follow the {project.standard} boundaries."] if has_fractions else []


def without_columns(table: Table, is_dropped: Callable[[TableColumn], bool]) -> Table:
    kept = [index for index, column in enumerate(table.columns) if not is_dropped(column)]
    return _with_columns(table, kept)


def without_empty_columns(table: Table) -> Table:
    filled = [n for n in range(len(table.columns)) if any(row[n].text for row in table.rows)]
    return _with_columns(table, filled)


def _with_columns(table: Table, kept: Sequence[int]) -> Table:
    rows = [[row[index] for index in kept] for row in table.rows]
    return replace(table, columns=[table.columns[index] for index in kept], rows=rows)


def neighbours_table(project: Project, rows: Sequence[ResultRow], sample_id: int) -> Table:
    """Return a narrow table that compares a sample with its neighbours.

    It has symbols for headings, and only the results that the sample itself has.
    """
    own = {name for row in rows if row.pk == sample_id for name in (*row.values, *row.words)}
    own |= {"w", NATURAL_W} if own & {"w", NATURAL_W} else set()
    own.discard("gamma")  # the density says the same
    table = without_columns(
        results_table(project, rows),
        lambda column: column.key == "ref" or (column.is_result and column.key not in own),
    )
    columns = [
        each._replace(label=replace(each.label, title=_SHORT_TITLES.get(each.key, "")))
        if each.label.letter
        else each
        for each in table.columns
    ]
    return replace(table, columns=columns)


def status_of(row: ResultRow) -> str:
    """Return a code for how far the sample has got, judged by its least advanced test."""
    if row.is_void:
        return "void"
    status = next((code for code in PROGRESS if code in row.tests), "no_tests")
    if len({*row.tests}) > 1:
        return {"scheduled": "partly_tested", "withdrawn": "partly_withdrawn"}.get(status, status)
    return status


def _status_cell(row: ResultRow) -> TableCell:
    """Return the sample's status in words, and say so if it has an error or a warning."""
    title = _STATUS_TITLES[status_of(row)]
    if row.is_void:
        return TableCell(title, "void")
    if row.worst in ("error", "warning"):
        return TableCell(f"{title}, {row.worst}", row.worst)
    return TableCell(f"{title}, warning answered" if row.worst == ANSWERED else title)
