"""Reads the results that other laboratories reported, from the rows of an AGS4 file."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.units import GAMMA_W, UNITS, Amount
from labtests.methods import as_reported
from labtests.methods.framework.ags_groups import AgsGroup, AgsHeading, ChildGroup, SpecimenGroup
from labtests.methods.framework.method import MOST_DETERMINATIONS, Method
from labtests.methods.framework.reported_results import SPECIMEN_OF, Reported
from labtests.selectors.samples import natural_order
from labtests.services.importing.incoming import Incoming, Result, Verdict

from .fields import Unreadable, amount_in
from .parsing import AgsRow
from .repeated_rows import distinct, without_blanks_and_copies

_OF_THE_SPECIMEN = ("SPEC_REF", "SPEC_DPTH")


def reported_result(
    method: Method,
    group: AgsGroup,
    row: AgsRow,
    children: Sequence[AgsRow],
    incoming: Incoming,
    repeats: Sequence[AgsRow] = (),
) -> Result:
    """Return the result in a row and its child rows. `repeats` are further rows of the same test.

    The row is also kept as it came, though in standard units, so that it can be exported the same.
    """
    reported = as_reported(method)
    kept = _fields_to_keep(row, _OF_THE_SPECIMEN, group.headings)
    options = {"method": row[f"{group.name}_METH"].strip()}
    options |= {name: row[heading].strip() for name, heading in reported.described_by.items()}
    for heading in group.headings:
        options |= reported.options_in(row[heading.name].strip()) if heading.quantity else {}
    figures = _figures(reported, row, group.headings, kept, incoming)

    source: dict[str, Any] = {
        "laboratory": row[group.laboratory].strip(),
        "remarks": row[f"{group.name}_REM"].strip(),
        "group": group.name,
        "row": kept,
        "curve": [],
    }
    further = [_fields_to_keep(each, _OF_THE_SPECIMEN, group.headings) for each in repeats]
    if further := [
        each
        for each in distinct(further)
        if each != _fields_to_keep(row, _OF_THE_SPECIMEN, group.headings)
    ]:
        source["repeats"] = further
    determinations = [figures]
    if group.child and group.child.is_curve:
        curve = _curve(group.child, children, incoming)
        figures |= {f"passing_{index}": point.passing for index, point in enumerate(curve)}
        options["sizes"] = " ".join(point.size for point in curve)
        source["curve"] = [[each.size, each.passing.under("%"), *each.texts] for each in curve]
    elif group.child:
        headings = group.child.headings
        if group.one_test_if_alike:
            children = without_blanks_and_copies(children, headings)
        ordered = sorted(
            children, key=lambda child: [natural_order(child[h.name]) for h in headings]
        )
        # A child row keeps its own specimen if the test has several rows that it could belong to.
        source["children"] = [
            _fields_to_keep(child, (), headings)
            | {name: child[name] for name in _OF_THE_SPECIMEN if further}
            for child in ordered
        ]
        if reported.of_each_child and children:
            pairs = list(zip(ordered, source["children"], strict=True))
            if further:  # a laboratory may repeat every stage under each of the test's rows
                pairs = list(
                    {tuple(each[0][h.name] for h in headings): each for each in pairs}.values()
                )
            pairs = pairs[:MOST_DETERMINATIONS]
            determinations = [
                _figures(reported, child, headings, own, incoming) for child, own in pairs
            ]
            determinations[0] |= figures
    return Result(row.line, method.key, reported.chosen(options), determinations, source)


def specimen_result(
    method: Method, group: SpecimenGroup, row: AgsRow, parent: AgsRow, incoming: Incoming
) -> Result:
    """Return the result in the figures of another test's specimen, such as an oedometer's."""
    reported = as_reported(method)
    kept = _fields_to_keep(row, ("SPEC_REF", "SPEC_DPTH", f"{group.name}_TESN"), group.headings)
    figures = _figures(reported, row, group.headings, kept, incoming)
    options = {"method": parent[f"{group.parent}_METH"].strip(), SPECIMEN_OF: group.test}
    source = {"laboratory": parent[f"{group.parent}_LAB"].strip(), "remarks": ""}
    kept_as = {"group": group.name, "row": kept, "curve": []}
    return Result(row.line, method.key, reported.chosen(options), [figures], source | kept_as)


def _figures(
    reported: Reported,
    row: AgsRow,
    headings: Sequence[AgsHeading],
    kept: dict[str, str],
    incoming: Incoming,
) -> dict[str, Amount]:
    """Return the row's figures, by cell. Convert any that is in another unit in `kept` too."""
    units = {cell.name: cell.unit or "" for cell in (*reported.figures, *reported.of_each_child)}
    figures = {}
    for heading in headings:
        text = row[heading.name].strip()
        if heading.quantity is None or not heading.is_read or reported.options_in(text):
            continue
        own_unit = row[heading.unit_from].strip() if heading.unit_from else ""
        if own_unit and not own_unit.startswith(units[heading.quantity.name]):
            message = f"“{own_unit}” is not a unit that is read here. It is kept as text alone."
            incoming.say(Verdict.FINDING, message, row.line, heading.unit_from)
            continue
        cell, prefix = heading.quantity.name, ""
        if heading.if_assumed and text.startswith("#"):
            cell, prefix, text = heading.if_assumed, "#", text[1:]
        is_weight = heading.as_weight and "kn" in row.units.get(heading.name, "").lower()
        if is_weight:
            cell = heading.as_weight
        if amount := _figure(row, heading.name, units[cell], text, incoming):
            figures[cell] = amount
            if is_weight:
                kept[heading.name] = fixed(amount.base / GAMMA_W, 2)
            elif amount.unit.size != UNITS[units[cell]].size:
                kept[heading.name] = prefix + fixed(amount.to(units[cell]), 2)
    return figures


def _fields_to_keep(
    row: AgsRow, keys: Sequence[str], headings: Sequence[AgsHeading]
) -> dict[str, str]:
    names = [*keys, *(heading.name for heading in headings)]
    return {name: row[name] for name in names if row[name]}


def _figure(row: AgsRow, heading: str, unit: str, text: str, incoming: Incoming) -> Amount | None:
    """Return one figure, or None if it is blank or unreadable. An unreadable one gets a notice."""
    try:
        return amount_in(row, heading, unit, text)
    except Unreadable as error:
        incoming.say(Verdict.FINDING, f"{error} It is kept as text alone.", row.line, heading)
        return None


class _Point(NamedTuple):
    size: str  # mm
    passing: Amount
    texts: list[str]  # under the other headings


def _curve(child: ChildGroup, points: Sequence[AgsRow], incoming: Incoming) -> list[_Point]:
    """Return the points of a grading curve, coarsest first.

    An impossible or conflicting point is refused. A curve that falls is kept, with a notice.
    """
    size_heading, passing_heading = (heading.name for heading in child.headings[:2])
    curve: dict[Fraction, _Point] = {}
    lines = {}
    for row in points:
        try:
            size, passing = amount_in(row, size_heading, "mm"), amount_in(row, passing_heading, "%")
            if size and not Fraction(1, 10**5) <= size.to("mm") <= 2000:
                raise Unreadable(size_heading, f"{size} is no particle size.")
            if passing and not 0 <= passing.base <= 1:
                raise Unreadable(passing_heading, f"{passing} cannot pass a sieve.")
        except Unreadable as error:
            incoming.say(Verdict.REFUSED, str(error), row.line, error.heading)
            continue
        if not (size and passing):
            incoming.say(
                Verdict.PASSED_OVER, "A point lacks its size or its passing.", row.line, child.name
            )
        elif size.base in curve and curve[size.base].passing.base == passing.base:
            continue
        elif size.base in curve:
            incoming.say(
                Verdict.REFUSED, f"The curve has a point at {size} already.", row.line, size_heading
            )
        else:
            curve[size.base] = _Point(
                size.under("mm") if size.unit.symbol == "mm" else trimmed(size.to("mm")),
                passing,
                [row[heading.name] for heading in child.headings[2:]],
            )
            lines[size.base] = row.line
    for finer, coarser in pairwise(sorted(curve)):
        if curve[finer][1].base > curve[coarser][1].base:
            more, less = (
                f"{passing} passes {size} mm" for size, passing, _ in (curve[finer], curve[coarser])
            )
            message = f"The curve falls: only {less}, but {more} (line {lines[finer]})."
            incoming.say(Verdict.FINDING, message, lines[coarser], passing_heading)
    return [curve[size] for size in sorted(curve, reverse=True)]
