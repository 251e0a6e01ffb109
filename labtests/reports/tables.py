"""The tables of borehole and project reports, for the page, the PDF and the spreadsheet alike."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.urls import reverse

from labtests.mechanics.classification.traditions import OWN_CLASSES
from labtests.mechanics.display import Display
from labtests.mechanics.numbers import fixed
from labtests.mechanics.quantities import NATURAL_W, Quantity
from labtests.mechanics.units import UNITS
from labtests.models import Project
from labtests.selectors.results import MARKS, ResultRow
from labtests.selectors.samples import natural_order
from labtests.services.derivation.summary import PROGRESS

from .figures import Label
from .properties import CLASSES, main_columns, properties


class TableColumn(NamedTuple):
    label: Label
    is_number: bool = False
    key: str = ""  # to sort by


class TableCell(NamedTuple):
    text: str = ""
    marks: str = ""  # any of `MARKS`, or a tag's kind
    link: str = ""


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    columns: list[TableColumn]
    rows: list[list[TableCell]]
    notes: list[str] = field(default_factory=list)


def sample_link() -> Callable[[int], str]:
    """Much quicker than reversing thousands of addresses."""
    return reverse("sample", args=[0]).replace("0", "{}").format


def marks_of(row: ResultRow, name: str) -> str:
    return " ".join([mark for mark in MARKS if name in getattr(row, mark)])


def legend(rows: Iterable[Sequence[TableCell]]) -> list[str]:
    used = {mark for row in rows for entry in row for mark in entry.marks.split()}
    meanings = {
        "assumed": "* Rests on an assumed value.",
        "reported": "† Reported by another laboratory.",
        "unapproved": "Figures in italics are not approved yet.",
        "amending": "‡ Being amended.",
        "reissue": "‡ Its certificate awaits reissue.",
    }
    return [meaning for mark, meaning in meanings.items() if mark in used]


def present(rows: Sequence[ResultRow], *, everything: bool = False) -> list[Quantity]:
    """The properties that some sample has."""
    known = set[str]().union(*(row.values for row in rows), *(row.words for row in rows))
    if not everything and all(r.values.get("w") == r.values.get(NATURAL_W) for r in rows):
        known.discard("w")
    catalogue = properties()
    names = dict.fromkeys([*main_columns(), *catalogue] if everything else main_columns())
    return [catalogue[name] for name in names if name in known]


def sorted_rows(rows: Sequence[ResultRow], by: str) -> list[ResultRow]:
    """By a column's key, falling if it starts with "-". Blanks come last either way."""
    name = by.removeprefix("-")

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


def depth_text(row: ResultRow, project: Project) -> str:
    unit = UNITS[project.depth_unit]
    if row.top is None or row.top.unit == unit:
        return row.top.under(unit.symbol) if row.top else ""
    return fixed(row.top.base / unit.size, 2)


def results_table(
    project: Project,
    rows: Sequence[ResultRow],
    shown: Iterable[ResultRow] | None = None,
    *,
    everything: bool = False,
) -> Table:
    """With the columns that `rows` need, and a line for each of `shown`."""
    display, link, depth_unit = Display(project.units), sample_link(), UNITS[project.depth_unit]
    quantities = present(rows, everything=everything)
    wanted = CLASSES if everything else OWN_CLASSES[project.standard]
    classes = [name for name in wanted if any(name in row.words for row in rows)]
    texts = {"borehole": "Borehole", "depth": "Depth", "ref": "Reference"}
    if any(row.specimen for row in rows):
        texts["specimen"] = "Specimen"
    texts["unit"] = "Unit"
    if not everything and len({row.borehole_id for row in rows}) == 1:
        del texts["borehole"]
    if not any(row.unit for row in rows):
        del texts["unit"]

    def text(row: ResultRow, name: str) -> str:
        if name == "specimen":
            return row.specimen.removeprefix("Specimen ")
        return depth_text(row, project) if name == "depth" else str(getattr(row, name))

    def value(row: ResultRow, name: str, quantity: Quantity | None = None) -> TableCell:
        if quantity and name in row.values:
            return TableCell(display.number(quantity, row.values[name]), marks_of(row, name))
        return TableCell(row.words[name], marks_of(row, name)) if name in row.words else TableCell()

    lines = [
        [
            TableCell(row.lab_number, link=link(row.pk)),
            *(TableCell(text(row, name)) for name in texts),
            *(value(row, quantity.name, quantity) for quantity in quantities),
            *(value(row, name) for name in classes),
            _status(row),
        ]
        for row in (rows if shown is None else shown)
    ]
    columns = [
        TableColumn(Label("Lab number"), key="lab_number"),
        *(
            TableColumn(Label(t, depth_unit.symbol if n == "depth" else ""), n == "depth", n)
            for n, t in texts.items()
        ),
        *(TableColumn(Label.of(quantity, display), True, quantity.name) for quantity in quantities),
        *(TableColumn(Label(CLASSES[name]), key=name) for name in classes),
        TableColumn(Label("Status")),
    ]
    notes = legend(lines)
    names = {quantity.name for quantity in quantities}
    if {"w", NATURAL_W} <= names:
        notes.append("Where the two water contents differ, w is the density specimen's own.")
    if "fines" in names:
        notes.append(f"Fractions follow the {project.standard} boundaries.")
    return Table("results", "Results", columns, lines, notes)


def _status(row: ResultRow) -> TableCell:
    """Of its least advanced test, and its worst finding if that matters."""
    if row.is_void:
        return TableCell("Void", "void")
    status = next((title for name, title in PROGRESS.items() if name in row.tests), "No tests")
    if status in (PROGRESS["scheduled"], PROGRESS["withdrawn"]) and len({*row.tests}) > 1:
        status = "Partly withdrawn" if status == PROGRESS["withdrawn"] else "Partly tested"
    if row.worst in ("error", "warning"):
        return TableCell(f"{status}, {row.worst}", row.worst)
    return TableCell(status)
