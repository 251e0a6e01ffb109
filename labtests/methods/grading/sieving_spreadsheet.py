"""Reads a sieving from a spreadsheet that has a row, or a column, for each sieve."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from labtests.mechanics.formulas.sieving import ASTM_NAMES, SIEVE_SETS
from labtests.mechanics.measurement.numbers import trimmed
from labtests.mechanics.measurement.units import Amount
from labtests.mechanics.standards import Standard
from labtests.methods.framework.spreadsheet_columns import (
    DRY_WORD,
    MASS_WORD,
    SOIL_WORD,
    TIN_COLUMNS,
    BadCell,
    Entered,
    Meaning,
    SpreadsheetColumns,
    SpreadsheetRow,
    Taken,
    in_any_order,
)

_PAN = re.compile(
    r"(bottom )?pan|receiver|fines?|base|fond[oa]?|fundo|schale|boden|الوعاء|القاع|<.*"
)


def sieve_cell(size: Fraction) -> str:
    """Return the name of the cell for a sieve of that size in mm, such as `on_2000` for 2 mm."""
    return f"on_{size * 1000}"


def _normalised(name: str) -> str:
    """Return one spelling of a sieve's name: `No. 4` matches `#4`, and `1½ in` matches `1 1/2"`."""
    text = unicodedata.normalize("NFKC", name.lower()).replace("⁄", "/")
    return re.sub(
        r"^(no\.?|n°|#)", "#", re.sub(r'("|inch(es)?|in\.)$', "in", re.sub("[ -]", "", text))
    )


_SIZE_BY_NAME = {_normalised(name): f"{size} mm" for size, name in ASTM_NAMES.items()}


def _size(text: str) -> str:
    """Return the size that a sieve's name stands for, or else the text. The pan is 0 mm."""
    if _PAN.fullmatch(text.lower()):
        return "0 mm"
    return _SIZE_BY_NAME.get(_normalised(text), text)


def _numbered_size(text: str) -> str:
    """Return the size of the ASTM sieve with that number, and refuse a number that none has."""
    size = _size(f"#{text}" if text.isdigit() else text)
    if size.startswith("#") or re.fullmatch(r"[0-9.,]+", size):
        raise ValueError(f"“{text}” is not the number of a sieve. Give its size, with the unit.")
    return size


_HELD = f"{MASS_WORD}|{SOIL_WORD}|on sieve|on"
_COLUMNS = {
    "sieve": Meaning(
        "Sieve size",
        in_any_order("sieve|screen|aperture|opening", may="size|diameter|mesh") + "|microns|mm|um",
        "mm",
        in_template="Sieve (mm)",
        spelled=_size,
    ),
    "sieve_number": Meaning(
        "Sieve number (ASTM)",
        in_any_order("sieve", "no|number|num|astm", may="us|mesh") + "|mesh",
        "mm",
        spelled=_numbered_size,
    ),
    "retained": Meaning(
        "Mass retained",
        in_any_order("retained|ret", may=f"{_HELD}|individual|partial"),
        "g",
        in_template="Retained (g)",
        heading_gives="sieve",
    ),
    "cumulative": Meaning(
        "Cumulative mass retained",
        in_any_order("cumulative|cum", may=f"{_HELD}|retained|ret"),
        "g",
        heading_gives="sieve",
    ),
    "sieve_empty": Meaning(
        "Empty sieve", in_any_order("sieve", f"{MASS_WORD}|empty|tare", may=MASS_WORD), "g"
    ),
    "sieve_full": Meaning(
        "Sieve + soil", in_any_order("sieve", SOIL_WORD, may=f"{MASS_WORD}|retained"), "g"
    ),
    "washed": Meaning(
        "Dry mass after washing",
        in_any_order("washed|wash|washing", may=f"{MASS_WORD}|{SOIL_WORD}|{DRY_WORD}|after"),
        "g",
    ),
    "split": Meaning(
        "Sieve that it was split below",
        in_any_order("split|riffled?", "below|at|on|sieve|size", may="passing"),
        "mm",
        beside=("retained", "cumulative"),
        spelled=_size,
    ),
    "subsample": Meaning(
        "Subsample of the finer part",
        in_any_order("riffled?|subsample|sub", may=f"{_HELD}|{DRY_WORD}|after|riffling"),
        "g",
        beside=("retained", "cumulative"),
    ),
    "finer_part": Meaning("All that passed, before the split", unit="g"),
}
_OF_A_SPLIT = ("split", "subsample", "finer_part")
_LARGEST_SIEVE = 300  # mm
_WHOLE = {"dry_soil": TIN_COLUMNS["dry_soil"]._replace(in_template="Dry mass (g)")}


def _take_off_the_sieve(row: SpreadsheetRow) -> None:
    """Work out the row's retained mass, if the soil was weighed together with its sieve."""
    if "retained" in row or "sieve_full" not in row:
        return
    (full,), empty = row.amounts["sieve_full"], row.amounts.get("sieve_empty")
    if not empty or empty[0].unit != full.unit:
        message = "It includes the sieve, so it needs the empty sieve's mass, in the same unit."
        raise BadCell("sieve_full", message, row.line)
    row.amounts["retained"] = [Amount(full.number - empty[0].number, full.unit)]


def _sum_of(parts: list[Taken]) -> Taken:
    masses = [mass for part in parts for mass in part.values if isinstance(mass, Amount)]
    if len({mass.unit for mass in masses}) > 1:
        raise BadCell("retained", "The masses are in different units.", parts[0].line)
    total = Amount(sum((mass.number for mass in masses), Decimal(0)), masses[0].unit)
    return parts[0]._replace(values=[total])


def _refuse_micrometres(sieves: list[tuple[Fraction, int]]) -> None:
    """Refuse a size that seems to be in µm, because fine sieves are often listed without a unit.

    `sieves` has each size with its line, in the spreadsheet's order.
    """
    sizes = [(size, line) for size, line in sieves if size]
    for (before, _), (size, line) in pairwise([(Fraction(0), 0), *sizes]):
        breaks_a_fall = sizes[0][0] > before > size / 1000 and size > 20 * before
        if size > _LARGEST_SIEVE or breaks_a_fall:
            message = f"A sieve of {trimmed(size)} mm cannot come here. Is it {trimmed(size)} µm?"
            raise BadCell("sieve", f"{message} Write its unit beside it.", line)


def _split_of(cells: dict[str, Taken]) -> str:
    """Take the split's sieve out of `cells` and return its size in mm, or "" if there is none."""
    given = [cells[name] for name in _OF_A_SPLIT if name in cells]
    if given and not {"split", "subsample"} <= cells.keys():
        message = (
            "A split needs the subsample's mass and its sieve, "
            "as in the lines “Subsample (g): 200” and “Split below (mm): 6.3”."
        )
        raise BadCell(given[0].meaning, message, given[0].line)
    size = cells.pop("split").values[0] if given else ""
    return trimmed(size.to("mm"), 9) if isinstance(size, Amount) else ""


def _sieving(rows: Sequence[SpreadsheetRow], standard: Standard) -> Iterator[Entered]:
    """Yield the one determination that all of a sample's rows make together."""
    for row in rows:
        _take_off_the_sieve(row)
    kind = "retained" if any("retained" in row for row in rows) else "cumulative"
    cells: dict[str, Taken] = {}
    in_order: list[tuple[Fraction, int]] = []
    for row in rows:
        # Beside sieves, a specimen's mass is its dry mass.
        whole = row.tin() or row.take(dry="mass")
        if "dry" in whole and whole["dry"].meaning == "mass":
            whole["tare"] = row.nothing("tare")
        for name, taken in (whole | row.take("washed", *_OF_A_SPLIT)).items():
            if cells.setdefault(name, taken).values != taken.values:
                raise BadCell(taken.meaning, f"Line {cells[name].line} has another.", row.line)
        sieves = row.amounts.get("sieve") or row.amounts.get("sieve_number", [])
        if kind in row and not sieves:
            raise BadCell(kind, "It names no sieve.", row.line)
        for sieve, mass in zip(sieves, row.amounts.get(kind, []), strict=False):
            size = sieve.to("mm")
            name = sieve_cell(size) if size else "pan"
            if name in cells:
                message = f"The sample has this sieve already, in line {cells[name].line}."
                raise BadCell("sieve", message, row.line)
            cells[name] = Taken([mass], kind, row.line)
            in_order.append((size, row.line))
    _refuse_micrometres(in_order)
    sizes, split, assumption = {size for size, _ in in_order}, _split_of(cells), ""
    if "pan" in cells and "dry" not in cells and kind == "retained" and len(cells) == len(sizes):
        assumption = (
            "With no dry mass, the whole is the sum of its parts. That holds if none was washed."
        )
        cells |= {"dry": _sum_of(list(cells.values())), "tare": rows[0].nothing("tare")}
        del cells["pan"]  # a whole that is the sum of its parts would always show a loss of 0
    if "washed" in cells:
        procedure, cells["washed_tare"] = "washed", rows[0].nothing("washed")
    else:
        procedure = "dry" if "pan" in cells else "difference"
    usual = set(map(Fraction, SIEVE_SETS[standard.sieve_set].split()))
    sizes.discard(Fraction(0))
    own = " ".join(trimmed(size, 9) for size in sizes)
    options = {"sieves": standard.sieve_set} if sizes <= usual else {"sieves": "own", "more": own}
    masses = "each" if kind == "retained" else kind
    options |= {"procedure": procedure, "masses": masses, "split": split}
    yield Entered(rows, options, cells, assumption)


SIEVING_SPREADSHEET = SpreadsheetColumns(
    {name: each._replace(in_template="") for name, each in TIN_COLUMNS.items()} | _WHOLE | _COLUMNS,
    frozenset({"retained", "cumulative", "sieve", "sieve_number"}),
    gather=_sieving,
    is_series=True,
    steering=frozenset(
        {"sieve", "sieve_number", "cumulative", "sieve_empty", "sieve_full", "split"}
    ),
    template="sieving",
)
