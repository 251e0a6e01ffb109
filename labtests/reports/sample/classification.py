"""Builds the part of a sample's page that classifies the soil."""

from collections.abc import Iterator
from dataclasses import replace

from labtests.mechanics.classification.plasticity import LIMITS
from labtests.mechanics.formulas.grading import FRACTIONS, PARAMETERS, SYSTEMS, Curve
from labtests.mechanics.measurement.display import Display
from labtests.reports.charts.drawing import Chart, PointStyle
from labtests.reports.charts.grading import grading_chart
from labtests.reports.charts.plasticity import plasticity_chart
from labtests.reports.charts.texture import texture_triangle
from labtests.reports.figures import (
    Conclusion,
    Label,
    Line,
    Part,
    ReportTable,
    Value,
    boundaries_note,
    figures_of,
)
from labtests.services.derivation.results.classification import Classification

_REJECTED = PointStyle("#8a4b00", hollow=True, hint="Rejected curve: not used for any result")


def classification_part(soil: Classification, display: Display) -> Part | None:
    """Return the soil's classes, limits, fractions and charts, or None if it has none."""
    figures = figures_of(
        [*LIMITS.values(), *(PARAMETERS if soil.curve else FRACTIONS).values()],
        soil.values,
        soil.words,
        display,
    )
    if not (soil.classes or figures):
        return None
    return Part(
        title="Classification",
        statements=[
            Conclusion(each.system, str(each), each.reason) for each in soil.classes.values()
        ],
        figures=figures,
        tables=[_fractions(soil.curve, soil.family, display)]
        if soil.curve and soil.values.keys() & FRACTIONS
        else [],
        charts=list(_charts(soil)),
    )


def _fractions(curve: Curve, family: str, display: Display) -> ReportTable:
    """Return a table of the fractions under each system, with the project's system first."""
    systems = sorted(SYSTEMS.values(), key=lambda system: system.name != family)
    shares = [curve.fractions(system) for system in systems]
    lines = [
        Line(
            Label.of(quantity, display),
            [
                Value(display.number(quantity, each[name]) if name in each else "")
                for each in shares
            ],
        )
        for name, quantity in FRACTIONS.items()
        if any(each.get(name) if name == "cobbles" else name in each for each in shares)
    ]
    blanks = "A fraction is left blank if the measured curve does not reach its boundary."
    note = f"{boundaries_note(systems[0])} {blanks}"
    return ReportTable([system.name for system in systems], lines, [note])


def _charts(soil: Classification) -> Iterator[Chart]:
    drawn = [(soil.curve.points if soil.curve else [], PointStyle()), (soil.rejected, _REJECTED)]
    curves = [([(float(x), float(y)) for x, y in some], style) for some, style in drawn if some]
    if curves:
        legend = [_REJECTED] if soil.rejected else []
        yield replace(grading_chart(curves, SYSTEMS[soil.family], legend), title="Grading curve")
    if "PI" in soil.values:
        ll, pi = (float(100 * soil.values[name]) for name in ("LL", "PI"))
        yield plasticity_chart(
            [(ll, pi, PointStyle(hint=f"LL {ll:.0f}, PI {pi:.0f}"))], soil.family
        )
    if soil.texture:
        sand, _, clay = map(float, soil.texture)
        yield texture_triangle([(sand, clay, PointStyle())], soil.classes["usda"].symbol)
