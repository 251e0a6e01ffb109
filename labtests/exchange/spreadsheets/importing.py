"""Reads a spreadsheet into unsaved samples, tests and weighings, one step after another."""

from collections.abc import Callable

from labtests.exchange.import_choices import Choices, DecodedText
from labtests.models import Project
from labtests.services.importing.incoming import Incoming

from .opening.grids import open_grids
from .questions.asking import ask_if_title_names_another_test, ask_what_is_unclear
from .reading.grouping import read_rows
from .reading.notices import explain_how_it_was_read
from .reading.rows import RowReader
from .reading.samples import make_samples
from .table.columns import work_out_columns
from .table.layout import TableLayout
from .table.locating import find_table


def read_spreadsheet(
    name: str,
    content: bytes | DecodedText,
    choices: Choices,
    project: Project,
    keep_layout: Callable[[TableLayout], None],
) -> Incoming:
    """Return the samples, scheduled tests and weighings that a spreadsheet holds. Store nothing.

    `content` is a workbook's bytes or a CSV file's text. A step raises a `Refusal` if the file
    cannot be read, or a `Question` if it can be read in two ways. The answer comes back in
    `choices`, and the steps then run again from the start. `keep_layout` is given the layout
    before the questions about it, so that the preview can show the columns beside a question.
    """
    # Work out what the file holds.
    grids = open_grids(content)
    table = find_table(grids, choices)
    layout = work_out_columns(table, choices)
    keep_layout(layout)
    ask_what_is_unclear(layout, choices)

    # Read it. From here on, a bad row is left out with a notice, and the other rows are kept.
    incoming = Incoming(name, has_exact_keys=False)
    reader = RowReader(layout, choices, project.units)
    rows = read_rows(reader, incoming)
    tally = make_samples(rows, layout, project, incoming)
    if tally.has_bare_tins:
        ask_if_title_names_another_test(name, layout)
    explain_how_it_was_read(reader, tally, incoming)
    return incoming
