"""Doubts about what a mass includes besides the soil."""

import re
from collections.abc import Iterator

from labtests.methods.sheets import LESS_WORD, MOULD_WORD, TIN_WORD

from .columns import known_meanings, mentions
from .headings import english
from .layout import Doubt, Layout, SheetColumn

_SIZED = ("volume", "diameter", "length", "mould", "retained", "cumulative")
_VESSEL = re.compile(rf"\b(?:{TIN_WORD}|{MOULD_WORD}|bag)s?\b")


def doubts_about_containers(layout: Layout, filled: list[SheetColumn]) -> Iterator[Doubt]:
    """`filled` are the columns that hold something."""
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
        said = f"The sheet has {vessels[0]}, but no tare. {verb} {which} hold the soil alone?"
        yield Doubt([*bare, vessels[0]], said)
    both = layout.meaning("tare", "mould") if "mass" not in layout.meanings else []
    if len({c.meaning for c in both}) > 1 and not all(column.is_settled for column in both):
        said = f"The sheet has two containers, {both[0]} and {both[1]}."
        yield Doubt(both, f"{said} Only one can be taken off each mass. Are they both right?")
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


def _if_so(wet: str, dry: str) -> str:
    known = known_meanings()
    return f"If so, they are “{known[wet].title}” and “{known[dry].title}”."
