"""Tells a person how the table was read: what was assumed, checked, refused and left out."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from labtests.exchange.spreadsheets.table.layout import FileColumn, TableLayout
from labtests.exchange.spreadsheets.vocabulary.meanings import known_meanings
from labtests.methods.framework.spreadsheet_columns import BadCell
from labtests.services.importing.incoming import Incoming, SampleKey, Verdict

from .rows import RowReader


@dataclass
class Tally:
    """Holds what is noticed sample by sample, so that it can be said once for the whole table."""

    # By meaning, how many of the spreadsheet's own results agree with ours.
    agreed: Counter[str] = field(default_factory=Counter)
    # By meaning, the lines whose reading no test took.
    unused: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    assumptions: dict[str, int] = field(default_factory=dict)  # with the first line of each
    has_bare_tins: bool = False  # tins that name no test were taken for natural water contents


def explain_how_it_was_read(reader: RowReader, tally: Tally, incoming: Incoming) -> None:
    """Add the notices that are about the whole table, and not about one row."""
    layout = reader.layout
    incoming.rows_read = {layout.grid.name: len(layout.rows)}
    _report_tally(layout, tally, incoming)
    _explain_columns(reader, incoming)
    _list_what_is_passed_over(layout, incoming)


def _report_tally(layout: TableLayout, tally: Tally, incoming: Incoming) -> None:
    for name, count in tally.agreed.items():
        incoming.agreements.append(
            f"{count} of the sheet's own results in {place_of(layout, name)} are reproduced."
        )
    for assumption, line in tally.assumptions.items():
        incoming.say(Verdict.FINDING, assumption, line)
    for name, lines in sorted(tally.unused.items()):
        title, count = known_meanings()[name].title, len(lines)
        message = (
            f"“{title}” is not imported from this row, because no test uses it with the row's "
            "other cells."
        )
        if count > 1:
            message += f" In all, {count} rows are like this."
        incoming.say(Verdict.FINDING, message, min(lines), place_of(layout, name))


def _explain_columns(reader: RowReader, incoming: Incoming) -> None:
    """Point out each choice about a column that its heading does not show."""
    layout, cells = reader.layout, reader.cells
    if layout.grid.is_hidden:
        incoming.say(Verdict.FINDING, f"Sheet “{layout.grid.name}” is hidden, but is read.")
    for column in layout.columns:
        if column.meaning and column.index in layout.grid.hidden_columns:
            incoming.say(Verdict.FINDING, "It is hidden, but is read.", column=str(column))
    for part, whole in reader.parts.items():
        for column in layout.meaning(whole):
            incoming.say(
                Verdict.FINDING, f"It is added to {column}.", column=place_of(layout, part)
            )
    if earlier := [_as_read(column) for column in layout.columns if column.is_remembered]:
        message = "As was answered for an earlier sheet with these headings"
        incoming.say(Verdict.FINDING, f"{message}: {'; '.join(earlier)}.")
    for column in layout.meaning("top"):
        are_bare = all(re.fullmatch(r"[-0-9 ]+", str(each)) for each in layout.filled(column))
        if are_bare and not (column.unit or column in cells.unit_columns):
            message = f"It gives no unit, so its depths are read in {cells.units[column].symbol}."
            incoming.say(Verdict.FINDING, message, column=str(column))
    if layout.meaning("wet", "dry") and not layout.meaning("tare", "mould"):
        message = (
            "The masses include a container, but the sheet has no tare, so they give no result."
        )
        incoming.say(Verdict.FINDING, message)


def _list_what_is_passed_over(layout: TableLayout, incoming: Incoming) -> None:
    if unused := [column.heading for column in layout.columns if not column.meaning]:
        incoming.say(Verdict.PASSED_OVER, f"These columns: {', '.join(unused)}.")
    if titles := [str(cell) for _, cells in layout.unused_titles for cell in cells if cell != ""]:
        text = " · ".join(titles)[:300]
        message = (
            "The text above the table is not imported, except for any unit or test that it names: "
            f"“{text}”."
        )
        incoming.say(Verdict.PASSED_OVER, message, layout.unused_titles[0][0])
    if others := [name for name in layout.tab_names if name != layout.grid.name]:
        incoming.say(Verdict.PASSED_OVER, f"These sheets: {', '.join(others)}.")


def refuse_row(incoming: Incoming, layout: TableLayout, error: BadCell, line: int) -> None:
    """Note that a row is refused. `line` serves where the error names no line of its own."""
    place = error.column or place_of(layout, error.meaning)
    incoming.say(Verdict.REFUSED, str(error), error.line or line, place)


def place_of(layout: TableLayout, meaning: str) -> str:
    """Return the name of the column with that meaning, or "" if there is no one column to name."""
    columns = layout.meaning(meaning) if meaning else []
    return str(columns[-1]) if columns and not layout.is_across(columns[-1]) else ""


def _as_read(column: FileColumn) -> str:
    """Return a clause that says which meaning, and which chosen unit, the column was given."""
    title = known_meanings()[column.meaning].title if column.meaning else "passed over"
    unit = f", in {column.unit}" if column.is_chosen_unit else ""
    return f"{column.heading} is “{title}”{unit}"


def sample_title(key: SampleKey) -> str:
    return " · ".join(str(part) for part in key[:3] if part)
