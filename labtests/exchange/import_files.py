"""Tells what kind of file has come, and hands it to the AGS or the spreadsheet importer."""

import re
from pathlib import PureWindowsPath

from labtests import progress
from labtests.models import Project
from labtests.services.importing.incoming import Incoming

from .ags.code_pages import with_doubts_named
from .ags.importing import read_ags, read_ags_3
from .import_choices import Choices, DecodedText, check_size, decode
from .spreadsheets.importing import read_spreadsheet
from .spreadsheets.table.layout import TableLayout

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FIRST_GROUP = re.compile(
    r'^ *(?:"\*\*\??[A-Z0-9]{3,4}"|"?GROUP"?(?P<delimiter>[,;\t]) ?"?[A-Z0-9]{3,4}\b)', re.MULTILINE
)


def tidy_name(name: str) -> str:
    """Return a file's name without its folders, and fit to be stored and shown."""
    return "".join(c if c.isprintable() else "?" for c in PureWindowsPath(name).name)[-200:]


class ImportFile:
    """Holds a file to import. Its kind is judged by its content, whatever its name says.

    `read` sets `layout` and `is_guessed` as soon as it knows them, so that the preview can use them
    even if it then raises a `Question`.
    """

    def __init__(self, name: str, content: bytes, choices: Choices) -> None:
        self.name, self.content, self.choices = tidy_name(name), content, choices
        self.layout: TableLayout | None = None
        self.is_guessed = False  # its code page is only a guess

    def read(self, project: Project) -> Incoming:
        """Return what the file holds, or raise a `Refusal` or a `Question`. Store nothing."""
        progress.report("Opening the file")
        check_size(len(self.content))
        if self.content.startswith(_WORKBOOK_SIGNATURES):
            return self._read_spreadsheet(self.content, project)
        decoded = decode(self.content, self.choices.encoding)
        self.is_guessed = decoded.is_guessed
        return self._read_ags(decoded.text) or self._read_spreadsheet(decoded, project)

    def _read_spreadsheet(self, content: bytes | DecodedText, project: Project) -> Incoming:
        def keep_layout(layout: TableLayout) -> None:
            self.layout = layout

        return read_spreadsheet(self.name, content, self.choices, project, keep_layout)

    def _read_ags(self, text: str) -> Incoming | None:
        """Return what an AGS file holds, or None if the text is not AGS.

        The first group's line tells the version.
        """
        start = _FIRST_GROUP.search(text[:20_000].replace("\r", "\n"))
        if not start:
            return None
        incoming = Incoming(self.name, has_exact_keys=True)
        if self.is_guessed:
            text = with_doubts_named(text, incoming)
        if start["delimiter"]:
            read_ags(incoming, text, start["delimiter"])
        else:
            read_ags_3(incoming, text)
        return incoming
