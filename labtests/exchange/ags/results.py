"""Other laboratories' results, from the rows of an AGS4 file."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from labtests.mechanics.numbers import fixed, trimmed
from labtests.mechanics.units import GAMMA_W, UNITS, Amount
from labtests.methods import REPORTED
from labtests.methods.reported import ASSUMED_GS
from labtests.services.importing.incoming import Incoming, Result, Verdict

from .dictionary import GROUPS, RESULTS, SAMPLE_KEY
from .fields import Unreadable, amount_in
from .parsing import AgsRow

_NON_PLASTIC = {"NP", "N/P", "N.P.", "NON-PLASTIC", "NON PLASTIC"}
_WEIGHTS = {"rho": "gamma", "rho_d": "gamma_d"}


def reported_result(
    group: str, row: AgsRow, points: Sequence[AgsRow], incoming: Incoming
) -> Result:
    """The row is kept as it came, in standard units, so that it can go back the same."""
    method, cells = RESULTS[group]
    units = {cell.name: cell.unit or "" for cell in REPORTED[method].figures}
    kept = {h.name: row[h.name] for h in GROUPS[group] if row[h.name] and h.name not in SAMPLE_KEY}
    options, figures = {"method": row[f"{group}_METH"].strip()}, {}
    for heading, cell in cells.items():
        text, unit = row[heading].strip(), units[cell]
        if group == "LLPL" and text.upper() in _NON_PLASTIC:
            options["plastic"] = "no"
            continue
        if group == "LPDN" and text.startswith("#"):
            text, cell = text[1:], ASSUMED_GS
        if cell in _WEIGHTS and "kn" in row.units.get(heading, "").lower():
            cell, unit = _WEIGHTS[cell], "kN/m³"
        if amount := _figure(row, heading, unit, text, incoming):
            figures[cell] = amount
            if amount.unit.size != UNITS[unit].size or unit == "kN/m³":
                density = amount.base / (GAMMA_W if unit == "kN/m³" else 1)
                kept[heading] = "#" * (cell == ASSUMED_GS) + fixed(density, 2)

    curve = _curve(points, incoming)
    figures |= {f"passing_{index}": passing for index, (_, passing) in enumerate(curve)}
    source = {"laboratory": row[f"{group}_LAB"].strip(), "remarks": row[f"{group}_REM"].strip()}
    if group == "GRAG":
        options["sizes"] = " ".join(size for size, _ in curve)
    as_sent = {
        "group": group,
        "row": kept,
        "curve": [[size, each.under("%")] for size, each in curve],
    }
    return Result(row.line, method, REPORTED[method].chosen(options), figures, source | as_sent)


def _figure(row: AgsRow, heading: str, unit: str, text: str, incoming: Incoming) -> Amount | None:
    try:
        return amount_in(row, heading, unit, text)
    except Unreadable as error:
        incoming.say(Verdict.FINDING, f"{error} It is kept as text alone.", row.line, heading)
        return None


def _curve(points: Sequence[AgsRow], incoming: Incoming) -> list[tuple[str, Amount]]:
    """(size in mm, passing), coarsest first."""
    curve, lines = {}, {}
    for row in points:
        try:
            size, passing = amount_in(row, "GRAT_SIZE", "mm"), amount_in(row, "GRAT_PERP", "%")
            if size and not Fraction(1, 10**5) <= size.to("mm") <= 2000:
                raise Unreadable("GRAT_SIZE", f"{size} is no particle size.")
            if passing and not 0 <= passing.base <= 1:
                raise Unreadable("GRAT_PERP", f"{passing} cannot pass a sieve.")
        except Unreadable as error:
            incoming.say(Verdict.REFUSED, str(error), row.line, error.heading)
            continue
        if not (size and passing):
            incoming.say(
                Verdict.PASSED_OVER, "A point lacks its size or its passing.", row.line, "GRAT"
            )
        elif size.base in curve:
            incoming.say(
                Verdict.REFUSED, f"The curve has a point at {size} already.", row.line, "GRAT_SIZE"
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
            incoming.say(Verdict.FINDING, said, lines[coarser], "GRAT_PERP")
    return [curve[size] for size in sorted(curve, reverse=True)]
