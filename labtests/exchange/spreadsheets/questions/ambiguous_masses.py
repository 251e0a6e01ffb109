"""Finds the columns of masses that do not make clear what was weighed besides the soil."""

import re
from collections.abc import Iterator

from labtests.exchange.spreadsheets.table.layout import Doubt, FileColumn, TableLayout
from labtests.exchange.spreadsheets.vocabulary.headings import english
from labtests.exchange.spreadsheets.vocabulary.meanings import known_meanings, mentions
from labtests.mechanics.findings import listed
from labtests.methods.framework.spreadsheet_columns import (
    BASE_WORD,
    LESS_WORD,
    LID_WORD,
    MOULD_WORD,
    TIN_WORD,
)

_SIZED = ("volume", "diameter", "radius", "length", "mould", "retained", "cumulative")
EMPTY_CONTAINERS = ("tare", "lid", "mould", "base_plate", "sieve_empty")
_PARTS = {  # the words for each thing that may be weighed with a container
    "lid": f"{LID_WORD}s?",
    "base": BASE_WORD,
    **{name: f"{name}s?" for name in ("collar", "bag", "liner", "cloth", "band", "foil")},
    "paper": "paper|filter",
}
_VESSEL = re.compile(rf"\b(?:{TIN_WORD}|{MOULD_WORD}|bag)s?\b")


def doubts_about_containers(layout: TableLayout, filled: list[FileColumn]) -> Iterator[Doubt]:
    """Yield a doubt for each mass that may or may not include its tin, ring or mould.

    `filled` has the unsettled columns that hold something.
    """
    unsettled = [column for column in layout.columns if not column.is_settled]
    vessels = [c for c in unsettled if c.meaning in ("", "tin") and c in filled]
    vessels = [c for c in vessels if mentions(c.heading, TIN_WORD)]
    bare = [c for c in unsettled if c.meaning in ("wet_soil", "dry_soil")]
    bare = [column for column in bare if not mentions(column.heading, LESS_WORD)]
    which, verb = " and ".join(map(str, bare)), "Does" if len(bare) == 1 else "Do"
    if bare and layout.meaning("tare"):
        yield Doubt(bare, f"{verb} {which} include the tare? {_if_so('wet', 'dry')}")
    elif bare and layout.meaning("mould") and not layout.meaning("mass"):
        yield Doubt(
            bare, f"{verb} {which} include the ring or mould? {_if_so('mass', 'dry_mould')}"
        )
    elif bare and re.search(_VESSEL, english(layout.titles)):
        yield Doubt(bare, f"The title speaks of a container. {verb} {which} hold the soil alone?")
    elif bare and vessels:
        message = f"The sheet has {vessels[0]}, but no tare. {verb} {which} hold the soil alone?"
        yield Doubt([*bare, vessels[0]], message)
    both = layout.meaning("tare", "mould") if "mass" not in layout.meanings else []
    if len({c.meaning for c in both}) > 1 and not all(column.is_settled for column in both):
        message = f"The sheet has two containers, {both[0]} and {both[1]}."
        yield Doubt(both, f"{message} Only one can be taken off each mass. Are they both right?")
    for column in (c for c in unsettled if c.meaning == "mass"):
        says_so, has_mould = mentions(column.heading, MOULD_WORD), "mould" in layout.meanings
        if has_mould and not says_so:
            yield Doubt(
                [column],
                f"Does {column} include the ring or mould? If it does not, pass the ring over.",
            )
        elif says_so and not has_mould:
            yield Doubt(
                [column], f"No column gives the empty ring or mould that {column} includes."
            )
        elif layout.meanings.isdisjoint(_SIZED):
            yield Doubt([column], f"The sheet gives no size. What is {column} the mass of?")


def doubts_about_parts(layout: TableLayout) -> Iterator[Doubt]:
    """Yield a doubt if only some headings name a part, such as a lid or a base plate.

    A part that is in one weighing must be in the others, and in the tare.
    """
    has_tare = "tare" in layout.meanings
    for empty, part, full in (
        ("tare", "lid", ("wet", "dry")),
        ("mould", "base_plate", ("mass", "dry_mould", *(() if has_tare else ("wet", "dry")))),
    ):
        vessels, parts, gross = layout.meaning(empty), layout.meaning(part), layout.meaning(*full)
        unsettled = [column for column in gross if not column.is_settled]
        if not (vessels and unsettled):
            continue
        taken_off = _parts_named([*vessels, *parts])
        included = [_parts_named([column]) for column in gross]
        # A tare is everything but the soil, and a person may have said what belongs to it.
        is_all = mentions(vessels[0].heading, "tare") and not (taken_off or parts)
        if is_all or any(column.is_settled for column in parts):
            taken_off = included[0]
        if odd := {name for each in included for name in each ^ taken_off}:
            columns = listed(map(str, [*vessels, *parts, *gross]))
            message = f"Only some of {columns} name the {listed(sorted(odd))}."
            advice = "If it is in all of the weighings or in none, confirm what each one is."
            yield Doubt(unsettled, f"{message} {advice} If not, correct the sheet.")


def _parts_named(columns: list[FileColumn]) -> set[str]:
    return {name for name, words in _PARTS.items() for c in columns if mentions(c.heading, words)}


def _if_so(wet: str, dry: str) -> str:
    known = known_meanings()
    return f"If so, they are “{known[wet].title}” and “{known[dry].title}”."
