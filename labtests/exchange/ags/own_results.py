"""Writes this laboratory's own results under the AGS4 headings that their methods give them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.formulas.grading import Point
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed, significant
from labtests.mechanics.measurement.units import find_unit
from labtests.methods.framework.ags_groups import (
    AgsGroup,
    AgsHeading,
    ChildGroup,
    Exported,
    Figures,
)
from labtests.methods.framework.method import Aspect, Outcome
from labtests.models import Specimen
from labtests.selectors.standing import Standing, worst
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults

from .dictionary import SPECIMEN_KEY

Fields = dict[str, str]  # by heading


def own_rows(
    group: AgsGroup, results: SampleResults, tests: Sequence[TestResult], display: Display
) -> tuple[Fields, list[Fields]]:
    """Return the fields of the group's row and of its child rows, without their keys."""
    soil, first = results.soil, tests[0]
    figures = group.figures(_exported(results, first))
    children: list[Fields] = []
    if group.child and group.child.is_curve:
        children = _own_curve(group.child, soil.curve.points if soil.curve else [], tests)
    elif group.child and first.whole.tables:
        headings = group.child.headings
        for number, row in first.whole.tables[0].rows.items():
            texts = first.method.ags_child_texts(first.options, first.whole, number)
            children.append(
                {headings[0].name: str(number), **_fields(headings, row, display), **texts}
            )
    elif group.child:
        headings = group.child.headings
        for each in first.counted:
            numbered = {
                heading.name: str(each.number) for heading in headings if heading.numbers_rows
            }
            children.append(numbered | _fields(headings, _figures(each.outcome), display))
    fields = _fields(group.headings, figures, display)
    if fields or children:
        names = {heading.name for heading in group.headings}
        for texts in map(_texts, reversed(tests)):
            fields |= {name: text for name, text in texts.items() if text and name in names}
    return fields, children


def _texts(result: TestResult) -> Mapping[str, str]:
    return result.method.ags_texts(result.options, result.whole, result.conditions)


def _own_curve(
    child: ChildGroup, points: Sequence[Point], tests: Sequence[TestResult]
) -> list[Fields]:
    """Return a row for each point, coarsest first, with the texts of the test that measured it."""
    names, rows = [heading.name for heading in child.headings], {}
    for size, share in points:
        its_own = (each for each in tests if any(size == x for x, _ in each.points))
        texts = next(map(_texts, its_own), {})
        row = {names[0]: significant(size, 3), names[1]: fixed(100 * share, 0)}
        rows[row[names[0]]] = row | {name: texts[name] for name in names[2:] if name in texts}
    return list(reversed(rows.values()))


def standing_of_row(
    group: AgsGroup, results: SampleResults, tests: Sequence[TestResult]
) -> Standing:
    """Return the worst standing among a row's tests and the sample's figures that they use."""
    exported = _exported(results, tests[0])
    by_itself = group.figures(replace(exported, sample={}))
    names = [name for name in group.figures(exported) if name not in by_itself]
    names += [name for each in tests for name in each.conditions.measured]
    return worst([*(each.standing for each in tests), *map(results.standing_of, names)])


def lender_of_w(results: SampleResults, result: TestResult) -> Specimen | None:
    """Return the specimen whose water content a density uses, if that is another specimen."""
    sources = results.phases.sources
    if "w" not in sources or result.method.aspect != Aspect.DENSITY:
        return None
    lender = results.specimen_of(sources["w"])
    return None if lender.key == results.specimen_of(result).key else lender


def _exported(results: SampleResults, first: TestResult) -> Exported:
    soil = results.soil
    # AGS4 cannot mark a figure that rests on an assumption, so such figures are left out.
    measured = {name: each for name, each in results.values.items() if name not in results.assumed}
    if lender_of_w(results, first) is not None:
        measured.pop("w", None)
    of_the_sample: Figures = {**measured, **soil.values, **soil.words}
    return Exported(_figures(first.whole), of_the_sample, soil.curve)


def curve_rows(child: ChildGroup, points: Iterable[Sequence[str]]) -> list[Fields]:
    """Return the child rows of an imported curve, whose points are stored as lists of fields."""
    names = [heading.name for heading in child.headings]
    return [dict(zip(names, point, strict=False)) for point in points]


def child_of(group: AgsGroup, row: Fields) -> Fields:
    """Return the key fields that tie a child row to that row."""
    keys = [*SPECIMEN_KEY, *(heading.name for heading in group.headings if heading.is_key)]
    return {name: row[name] for name in keys if name in row}


def _figures(outcome: Outcome) -> Figures:
    return {**{name: each.value for name, each in outcome.values.items()}, **outcome.words}


def _fields(headings: Iterable[AgsHeading], figures: Figures, display: Display) -> Fields:
    return {
        heading.name: _text(heading, figures[heading.quantity.name], display)
        for heading in headings
        if heading.quantity and heading.quantity.name in figures
    }


def _text(heading: AgsHeading, value: Fraction | str, display: Display) -> str:
    """Return a value with the digits that its heading's type asks for, or else a certificate's."""
    assert heading.quantity
    if isinstance(value, str):
        return value if heading.type.startswith("X") else ""
    if not heading.type[0].isdigit():
        return display.number(heading.quantity, value)
    kind = heading.quantity.kind
    unit = find_unit(heading.unit, kind) if heading.unit else display.unit(heading.quantity)
    rounded, shown = significant if heading.type.endswith("SF") else fixed, value / unit.size
    if display.standard:
        shown = display.standard.in_steps(heading.quantity.name, shown)
    return rounded(shown, int(heading.type[0]))
