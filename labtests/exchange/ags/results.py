"""Other laboratories' results, from the rows of an AGS4 file."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from labtests.mechanics.numbers import fixed, trimmed
from labtests.mechanics.units import GAMMA_W, UNITS, Amount
from labtests.methods import as_reported
from labtests.methods.ags import AgsGroup, ChildGroup, Heading
from labtests.methods.base import Method
from labtests.services.importing.incoming import Incoming, Result, Verdict

from .fields import Unreadable, amount_in
from .parsing import AgsRow


def reported_result(
    method: Method, group: AgsGroup, row: AgsRow, children: Sequence[AgsRow], incoming: Incoming
) -> Result:
    """The row is kept as it came, in standard units, so that it can go back the same."""
    reported = as_reported(method)
    units = {cell.name: cell.unit or "" for cell in reported.figures}
    kept = _kept(row, ("SPEC_REF", "SPEC_DPTH"), group.headings)
    options, figures = {"method": row[f"{group.name}_METH"].strip()}, {}
    for heading in group.headings:
        text = row[heading.name].strip()
        if heading.quantity is None:
            continue
        if said := reported.options_in(text):
            options |= said
            continue
        cell, mark = heading.quantity.name, ""
        if heading.if_assumed and text.startswith("#"):
            cell, mark, text = heading.if_assumed, "#", text[1:]
        is_weight = heading.as_weight and "kn" in row.units.get(heading.name, "").lower()
        if is_weight:
            cell = heading.as_weight
        if amount := _figure(row, heading.name, units[cell], text, incoming):
            figures[cell] = amount
            if is_weight:
                kept[heading.name] = fixed(amount.base / GAMMA_W, 2)
            elif amount.unit.size != UNITS[units[cell]].size:
                kept[heading.name] = mark + fixed(amount.to(units[cell]), 2)

    source: dict[str, Any] = {
        "laboratory": row[f"{group.name}_LAB"].strip(),
        "remarks": row[f"{group.name}_REM"].strip(),
        "group": group.name,
        "row": kept,
        "curve": [],
    }
    if group.child and group.child.is_curve:
        curve = _curve(group.child, children, incoming)
        figures |= {f"passing_{index}": passing for index, (_, passing) in enumerate(curve)}
        options["sizes"] = " ".join(size for size, _ in curve)
        source["curve"] = [[size, passing.under("%")] for size, passing in curve]
    elif group.child:
        source["children"] = [_kept(child, (), group.child.headings) for child in children]
    return Result(row.line, method.key, reported.chosen(options), figures, source)


def _kept(row: AgsRow, keys: Sequence[str], headings: Sequence[Heading]) -> dict[str, str]:
    names = [*keys, *(heading.name for heading in headings)]
    return {name: row[name] for name in names if row[name]}


def _figure(row: AgsRow, heading: str, unit: str, text: str, incoming: Incoming) -> Amount | None:
    try:
        return amount_in(row, heading, unit, text)
    except Unreadable as error:
        incoming.say(Verdict.FINDING, f"{error} It is kept as text alone.", row.line, heading)
        return None


def _curve(
    child: ChildGroup, points: Sequence[AgsRow], incoming: Incoming
) -> list[tuple[str, Amount]]:
    """(size in mm, passing), coarsest first."""
    size_heading, passing_heading = (heading.name for heading in child.headings[:2])
    curve, lines = {}, {}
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
        elif size.base in curve:
            incoming.say(
                Verdict.REFUSED, f"The curve has a point at {size} already.", row.line, size_heading
            )
        else:
            curve[size.base] = (
                size.under("mm") if size.unit.symbol == "mm" else trimmed(size.to("mm")),
                passing,
            )
            lines[size.base] = row.line
    for finer, coarser in pairwise(sorted(curve)):
        if curve[finer][1].base > curve[coarser][1].base:
            more, less = (
                f"{passing} passes {size} mm" for size, passing in (curve[finer], curve[coarser])
            )
            said = f"The curve falls: only {less}, but {more} (line {lines[finer]})."
            incoming.say(Verdict.FINDING, said, lines[coarser], passing_heading)
    return [curve[size] for size in sorted(curve, reverse=True)]
