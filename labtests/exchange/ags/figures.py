"""Our own results, under the headings that their method gives them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.display import Display
from labtests.mechanics.numbers import fixed, significant
from labtests.mechanics.units import find_unit
from labtests.methods.ags import AgsGroup, ChildGroup, Exported, Figures, Heading
from labtests.methods.base import Outcome
from labtests.selectors.standing import Standing, worst
from labtests.services.derivation.evaluation import TestResult
from labtests.services.derivation.results import SampleResults

from .dictionary import SPECIMEN_KEY

Fields = dict[str, str]  # by heading


def own_rows(
    group: AgsGroup, results: SampleResults, tests: Sequence[TestResult]
) -> tuple[Fields, list[Fields]]:
    """The figures of the group's row and of its children, without their keys."""
    soil, first = results.soil, tests[0]
    display = Display("si", first.conditions.standard)
    figures = group.figures(_exported(results, first))
    children: list[Fields] = []
    if group.child and group.child.is_curve:
        points = soil.curve.points if soil.curve else []
        passing = {significant(size, 3): fixed(100 * share, 0) for size, share in points}
        children = curve_rows(group.child, reversed(passing.items()))
    elif group.child:
        headings = group.child.headings
        for each in first.counted:
            number = {
                heading.name: str(each.number) for heading in headings if heading.numbers_rows
            }
            children.append(number | _fields(headings, _figures(each.outcome), display))
    return _fields(group.headings, figures, display), children


def standing_of_row(
    group: AgsGroup, results: SampleResults, tests: Sequence[TestResult]
) -> Standing:
    """The worst among its tests, what they need, and the figures that it takes from the sample."""
    exported = _exported(results, tests[0])
    by_itself = group.figures(replace(exported, sample={}))
    names = [name for name in group.figures(exported) if name not in by_itself]
    names += [name for each in tests for name in each.conditions.measured]
    return worst([*(each.standing for each in tests), *map(results.standing_of, names)])


def _exported(results: SampleResults, first: TestResult) -> Exported:
    soil = results.soil
    # A file has no mark for a figure that follows from an assumption, so it would pass as measured.
    measured = {name: each for name, each in results.values.items() if name not in results.assumed}
    of_the_sample: Figures = {**measured, **soil.values, **soil.words}
    return Exported(_figures(first.whole), of_the_sample, soil.curve)


def curve_rows(child: ChildGroup, points: Iterable[Sequence[str]]) -> list[Fields]:
    size, passing = (heading.name for heading in child.headings[:2])
    return [{size: point[0], passing: point[1]} for point in points]


def child_of(group: AgsGroup, row: Fields) -> Fields:
    """The key that ties a child to that row."""
    keys = [*SPECIMEN_KEY, *(heading.name for heading in group.headings if heading.is_key)]
    return {name: row[name] for name in keys if name in row}


def _figures(outcome: Outcome) -> Figures:
    return {**{name: each.value for name, each in outcome.values.items()}, **outcome.words}


def _fields(headings: Iterable[Heading], figures: Figures, display: Display) -> Fields:
    return {
        heading.name: _text(heading, figures[heading.quantity.name], display)
        for heading in headings
        if heading.quantity and heading.quantity.name in figures
    }


def _text(heading: Heading, value: Fraction | str, display: Display) -> str:
    """To the digits that the heading's type asks for, or else to the certificate's."""
    assert heading.quantity
    if isinstance(value, str):
        return value
    if not heading.type[0].isdigit():
        return display.number(heading.quantity, value)
    kind = heading.quantity.kind
    unit = find_unit(heading.unit, kind) if heading.unit else display.unit(heading.quantity)
    rounded = significant if heading.type.endswith("SF") else fixed
    return rounded(value / unit.size, int(heading.type[0]))
