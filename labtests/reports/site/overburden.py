"""Builds a borehole's tables of strata and of overburden stresses."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.units import UNITS
from labtests.mechanics.quantities import QUANTITIES
from labtests.models import Project, Stratum
from labtests.reports.figures import Label
from labtests.services.derivation.results.overburden import Overburden

from .tables import Table, TableCell, TableColumn, depth_in, sources_of, without_empty_columns


def overburden_table(project: Project, overburden: Overburden) -> Table:
    """Return a row for each layer, with its unit weight and the stresses at its base.

    A stress carries the marks of every unit weight above it.
    """
    display = Display(project.units)
    depth, stress = UNITS[project.depth_unit], UNITS[project.stress_unit]
    found, lines, carried = {each.depth: each for each in overburden.stresses}, [], set[str]()

    def stress_cell(value: Fraction, marks: Iterable[str] = ()) -> TableCell:
        return TableCell(
            fixed(value / stress.size, 0 if project.units == "us" else 1), " ".join(sorted(marks))
        )

    for layer in overburden.layers:
        marks = sources_of(layer.used)
        marks |= {"assumed"} if layer.is_assumed and layer.unit_weight else set()
        carried |= marks
        weight = display.number(QUANTITIES["gamma"], layer.unit_weight) if layer.unit_weight else ""
        at_base = [TableCell()] * 3
        if at := found.get(layer.base):
            at_base = [
                stress_cell(at.total, carried),
                stress_cell(at.pore),
                stress_cell(at.effective, carried),
            ]
        lines.append(
            [
                TableCell(layer.stratum.name),
                *(TableCell(fixed(each / depth.size, 2)) for each in (layer.top, layer.base)),
                TableCell(weight, " ".join(sorted(marks))),
                TableCell(layer.source),
                *at_base,
            ]
        )
    columns = [
        TableColumn(Label("Layer")),
        *(TableColumn(Label(title, depth.symbol), True) for title in ("Top", "Base")),
        TableColumn(Label("Unit weight", display.unit(QUANTITIES["gamma"]).symbol, "γ"), True),
        TableColumn(Label("From")),
        TableColumn(Label("Total stress", stress.symbol, "σ", "v"), True),
        TableColumn(Label("Pore pressure", stress.symbol, "u"), True),
        TableColumn(Label("Effective stress", stress.symbol, "σ′", "v"), True),
    ]
    return Table("overburden", "Overburden", columns, lines, ["Stresses are at each layer's base."])


def strata_table(project: Project, strata: Sequence[Stratum]) -> Table:
    """Return the strata with their descriptions in full, since the log may have to cut them."""
    columns = [
        *(TableColumn(Label(title, project.depth_unit), True) for title in ("Top", "Base")),
        *(TableColumn(Label(title)) for title in ("Unit", "Description")),
    ]
    lines = [
        (depth_in(each.top, project), depth_in(each.base, project), each.unit, each.description)
        for each in strata
    ]
    rows = [[TableCell(text) for text in line] for line in lines]
    return without_empty_columns(Table("strata", "Strata", columns, rows))
