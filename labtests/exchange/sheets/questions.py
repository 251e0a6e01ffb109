"""What a person must say before a sheet can be read without guessing."""

from collections import Counter

from labtests.exchange.choices import Choices, Question
from labtests.services.guards import Refusal

from .columns import known_meanings, names_a_mould, names_a_tin
from .layout import Layout


def ask_what_is_unclear(layout: Layout, choices: Choices) -> None:
    meanings = Counter(column.meaning for column in layout.columns if column.meaning)
    if layout.rivals:
        names = ", ".join([layout.sheet.name, *layout.rivals])
        raise Question("sheet", f"Several sheets could be meant: {names}.")
    if not layout.rows:
        raise Refusal(
            "The sheet has no rows under its headings." if meanings else "The file holds no table."
        )
    if not meanings.keys() & {"top", "ref", "client_id"}:
        headings = ", ".join(column.heading[:40] for column in layout.columns[:20])
        raise Question(
            "columns",
            f"No column gives a depth or a sample reference. The headings are: {headings}.",
        )
    unread = [c for c in layout.columns if not c.meaning and not c.is_settled]
    if "top" not in meanings and (depths := [c for c in unread if "depth" in c.heading.lower()]):
        raise Question("columns", f"Is {depths[0]} the depth of the sample?")
    for name, count in meanings.items():
        if count > 1 and not known_meanings()[name].repeats:
            rivals = " and ".join(map(str, layout.meaning(name)))
            advice = " Give each tin a row of its own." if name in ("tin", "tare", "wet") else ""
            raise Question(
                "columns",
                f"“{known_meanings()[name].title}” can be one column only, not {rivals}.{advice}",
            )
    _ask_what_masses_include(layout)
    if "borehole" not in meanings and not choices.borehole.strip():
        raise Question("borehole", "The sheet names no borehole. Which is it from?")


def _ask_what_masses_include(layout: Layout) -> None:
    for column in layout.meaning("wet_soil") + layout.meaning("dry_soil"):
        if layout.meaning("tare"):
            raise Question(
                "columns", f"Does {column} include the tare? If it does not, pass the tare over."
            )
        others = (c for c in layout.columns if c.meaning in ("", "tin") and not c.is_settled)
        if not column.is_settled and (
            tin := next((c for c in others if names_a_tin(c.heading)), None)
        ):
            raise Question(
                "columns", f"The sheet has {tin}, but no tare. Is {column} the soil alone?"
            )
    for column in layout.meaning("mass") if layout.meaning("mould") else ():
        if not (column.is_settled or names_a_mould(column.heading)):
            raise Question(
                "columns",
                f"Does {column} include the ring or mould? If it does not, pass that column over.",
            )
