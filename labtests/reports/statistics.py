"""Statistics by stratum unit and by borehole."""

from collections import defaultdict
from collections.abc import Sequence

from labtests.mechanics.display import Display
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.spread import spread_of
from labtests.models import Project
from labtests.selectors.results import ResultRow

from .figures import Label
from .tables import Table, TableCell, TableColumn, legend, marks_of

MOST_OUTLIERS_NAMED = 4


def statistics_table(
    project: Project, rows: Sequence[ResultRow], quantities: Sequence[Quantity]
) -> Table:
    display, lines = Display(project.units), []
    groups: dict[tuple[str, str], list[ResultRow]] = defaultdict(list)
    for row in sorted(rows, key=lambda each: each.depth or 0):
        if row.unit:
            groups["Unit", row.unit].append(row)
    for row in rows:
        groups["Borehole", row.borehole].append(row)
    groups["All", ""] = list(rows)
    for quantity in quantities:
        title, name = Label.of(quantity, display), quantity.name
        for (kind, group), members in groups.items():
            if measured := [row for row in members if _is_measured(row, name)]:
                spread = spread_of([row.values[name] for row in measured])
                marks = " ".join(sorted({m for r in measured for m in marks_of(r, name).split()}))
                figures = (spread.least, spread.mean, spread.most, spread.deviation)
                lines.append(
                    [
                        *(
                            TableCell(text)
                            for text in (title.title, title.unit, kind, group, str(spread.count))
                        ),
                        *(
                            TableCell()
                            if f is None
                            else TableCell(display.number(quantity, f), marks)
                            for f in figures
                        ),
                        TableCell(
                            _named([measured[i] for i in spread.outliers], quantity, display)
                        ),
                    ]
                )
    titles = (
        "Property",
        "In",
        "By",
        "Name",
        "Count",
        "Minimum",
        "Mean",
        "Maximum",
        "Standard deviation",
    )
    columns = [TableColumn(Label(title), index >= 4) for index, title in enumerate(titles)]
    note = "Outliers lie beyond 1.5 interquartile ranges. They are still counted."
    return Table(
        "statistics",
        "Statistics",
        [*columns, TableColumn(Label("Outliers"))],
        lines,
        [*legend(lines), note],
    )


def _is_measured(row: ResultRow, name: str) -> bool:
    """An assumed Gs would count one guess many times."""
    return name in row.values and not (name in ("Gs", "rho_s", "gamma_s") and name in row.assumed)


def _named(outliers: list[ResultRow], quantity: Quantity, display: Display) -> str:
    first, more = outliers[:MOST_OUTLIERS_NAMED], len(outliers) - MOST_OUTLIERS_NAMED
    names = [
        f"{row.lab_number} ({display.number(quantity, row.values[quantity.name])})" for row in first
    ]
    return ", ".join(names) + (f" and {more} more" if more > 0 else "")
