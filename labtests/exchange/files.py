"""Telling what kind of file has come, and reading it."""

import re
from pathlib import PureWindowsPath

from labtests.services.guards import Refusal
from labtests.services.importing.incoming import Incoming

from .ags.importing import read_ags
from .choices import Choices, check_size, decode
from .sheets.grids import text_grid, workbook_grids
from .sheets.importing import read_sheet
from .sheets.layout import Layout, find_layout

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def tidy_name(name: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in PureWindowsPath(name).name)[-200:]


class ImportFile:
    """Known by its content, whatever its name says. `layout` is set once a sheet's is found."""

    def __init__(self, name: str, content: bytes, choices: Choices) -> None:
        self.name, self.content, self.choices = tidy_name(name), content, choices
        self.layout: Layout | None = None

    def read(self, units: str) -> Incoming:
        check_size(len(self.content))
        if self.content.startswith(_WORKBOOK_MARKS):
            grids = workbook_grids(self.content)
        else:
            text, is_guess = decode(self.content, self.choices.encoding)
            start = text[:20_000]
            if start.lstrip().startswith('"**'):
                raise Refusal(
                    "This file is AGS 3. SoilWeb reads AGS4: ask its sender for that version."
                )
            if ags := re.search(
                r'^\s*"?GROUP"?([,;\t]) ?"?[A-Z0-9]{3,4}\b', start.replace("\r", "\n"), re.MULTILINE
            ):
                return read_ags(self.name, text, ags[1])
            grids = [text_grid(text, is_guess)]
        self.layout = find_layout(grids, self.choices)
        return read_sheet(self.name, self.layout, self.choices, units)
