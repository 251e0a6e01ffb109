"""Builds the tables of statistics, by stratum unit and by borehole."""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto

from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.statistics import Spread, spread_of
from labtests.mechanics.quantities import Quantity
from labtests.models import Project
from labtests.reports.figures import Label
from labtests.selectors.result_rows import ResultRow

from .tables import Table, TableCell, TableColumn, sources_of, without_empty_columns

MOST_OUTLIERS_NAMED = 4
_MOST_LINES_PRINTED = 76  # two pages
_COUNT, _OF_VALUES = "Count", ("Minimum", "Mean", "Maximum", "Standard deviation")
_MEASURES = (_COUNT, *_OF_VALUES)


class _By(Enum):
    """Says what the samples of a group have in common."""

    UNIT = auto()
    BOREHOLE = auto()
    ALL = auto()


_BY_TITLES = {_By.UNIT: "Unit", _By.BOREHOLE: "Borehole", _By.ALL: "All"}

Groups = dict[tuple[_By, str], list[ResultRow]]  # the text is the unit's or the borehole's name


def statistics_table(
    project: Project, rows: Sequence[ResultRow], quantities: Sequence[Quantity]
) -> Table:
    """Return a table with a line for each property in each group of samples."""
    display, groups, lines = Display(project.units), _groups(rows), []
    for quantity in quantities:
        title = Label.of(quantity, display).in_files
        for (by, group), members in groups.items():
            if measured := _rows_to_count(members, quantity.name):
                spread = spread_of([row.values[quantity.name] for row in measured])
                outliers = _outliers_in_words(
                    [measured[i] for i in spread.outliers], quantity, display
                )
                names = map(TableCell, (title.title, title.unit, _BY_TITLES[by], group))
                figures = _figures(spread, measured, quantity, display)
                lines.append([*names, *figures, TableCell(outliers)])
    columns = [
        *(TableColumn(Label(title)) for title in ("Property", "In", "By", "Name")),
        TableColumn(Label(_COUNT), True),
        *(TableColumn(Label(title), True, is_result=True) for title in _OF_VALUES),
        TableColumn(Label("Outliers")),
    ]
    note = (
        "An outlier lies more than 1.5 interquartile ranges outside the quartiles. "
        "The statistics include the outliers."
    )
    return Table("statistics", "Statistics", columns, lines, [note])


def statistics_matrix(
    project: Project, rows: Sequence[ResultRow], quantities: Sequence[Quantity]
) -> Table:
    """Return the statistics for paper, with a column for each property.

    Boreholes give only their means. So do units, if there is no room for more.
    """
    display, notes = Display(project.units), []
    figures: dict[tuple[_By, str], list[list[TableCell]]] = {}
    for key, members in _groups(rows).items():
        found = [_figures_of(members, quantity, display) for quantity in quantities]
        if any(each[0].text for each in found):
            figures[key] = found
    units, holes = ([key for key in figures if key[0] is by] for by in (_By.UNIT, _By.BOREHOLE))
    in_full = [key for key in figures if key[0] is _By.ALL]
    if len(_MEASURES) * (len(units) + 1) <= _MOST_LINES_PRINTED:
        in_full, units = [*in_full, *units], []
    lines = [
        [TableCell("" if index else key[1] or "All samples"), TableCell(measure)]
        + [cells[index] for cells in figures[key]]
        for key in in_full
        for index, measure in enumerate(_MEASURES)
    ]
    for keys, what in ((units, "unit"), (holes if len(holes) > 1 else [], "borehole")):
        if len(lines) + len(keys) > _MOST_LINES_PRINTED:
            notes.append(f"The statistics by {what} are too long to print. See the spreadsheet.")
            continue
        for key in keys:
            means = [_mean_and_count(cells) for cells in figures[key]]
            lines.append([TableCell(key[1]), TableCell("Mean (count)"), *means])
    columns = [
        *(TableColumn(Label(title)) for title in ("Unit or borehole", "")),
        *(TableColumn(Label.of(each, display), True, is_result=True) for each in quantities),
    ]
    return without_empty_columns(Table("statistics", "Statistics", columns, lines, notes))


def _groups(rows: Sequence[ResultRow]) -> Groups:
    """Group the rows by unit, shallowest first, then by borehole, and then all together."""
    groups: Groups = defaultdict(list)
    for row in sorted(rows, key=lambda each: each.depth or 0):
        if row.unit:
            groups[_By.UNIT, row.unit].append(row)
    for row in rows:
        groups[_By.BOREHOLE, row.borehole].append(row)
    groups[_By.ALL, ""] = list(rows)
    return groups


def _rows_to_count(rows: Sequence[ResultRow], name: str) -> list[ResultRow]:
    """Return the rows that have a value of that property to count.

    An assumed Gs is left out, since it would count one guess many times.
    """
    is_of_solids = name in ("Gs", "rho_s", "gamma_s")
    return [r for r in rows if name in r.values and not (is_of_solids and name in r.assumed)]


def _figures_of(rows: Sequence[ResultRow], quantity: Quantity, display: Display) -> list[TableCell]:
    """Return a cell for each of `_MEASURES`. They are blank if no row has the property."""
    if not (measured := _rows_to_count(rows, quantity.name)):
        return [TableCell()] * len(_MEASURES)
    spread = spread_of([row.values[quantity.name] for row in measured])
    count, *figures = _figures(spread, measured, quantity, display)
    return [count._replace(marks="reported" if "reported" in figures[0].marks else ""), *figures]


def _figures(
    spread: Spread, measured: Sequence[ResultRow], quantity: Quantity, display: Display
) -> list[TableCell]:
    """Return the count, and then the other measures with the marks of the values behind them."""
    marks = " ".join(sorted(sources_of((row, quantity.name) for row in measured)))
    figures = (spread.least, spread.mean, spread.most, spread.deviation)
    return [
        TableCell(str(spread.count)),
        *(
            TableCell() if each is None else TableCell(display.number(quantity, each), marks)
            for each in figures
        ),
    ]


def _mean_and_count(cells: list[TableCell]) -> TableCell:
    count, _, mean, *_ = cells
    return mean._replace(text=f"{mean.text} ({count.text})") if count.text else mean


def _outliers_in_words(outliers: list[ResultRow], quantity: Quantity, display: Display) -> str:
    """Return the first few outliers as text, each with its lab number and its value."""
    first, more = outliers[:MOST_OUTLIERS_NAMED], len(outliers) - MOST_OUTLIERS_NAMED
    names = [
        f"{row.lab_number} ({display.number(quantity, row.values[quantity.name])})" for row in first
    ]
    return ", ".join(names) + (f" and {more} more" if more > 0 else "")
