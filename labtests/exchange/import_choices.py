"""Holds an import's limits and a person's choices about a file, and decodes the file's text."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from labtests.services.guards import Refusal

MOST_MEGABYTES = 50
MOST_ROWS = 200_000
MOST_COLUMNS = 500
MOST_UNPACKED_MEGABYTES = 250
_SPLIT_IT = "Split it into smaller files, and import each one."


@dataclass(frozen=True)
class Choices:
    """Holds a person's answers about how to read a file. An empty one is left to the importer."""

    sheet: str = ""  # the name of a workbook's tab
    borehole: str = ""  # for rows that name none
    encoding: str = ""
    decimal_mark: str = ""
    date_order: str = ""  # "dmy" or "mdy"
    test: str = ""  # for rows that name none
    columns: Mapping[str, str] = field(default_factory=dict)  # meanings, by heading
    units: Mapping[str, str] = field(default_factory=dict)  # by heading


class Question(Refusal):
    """A Question says that the file can be read in more than one way.

    `choice` names the field of `Choices` that settles it.
    """

    def __init__(self, choice: str, message: str) -> None:
        super().__init__(message)
        self.choice = choice


def check_size(size: int) -> None:
    if size > MOST_MEGABYTES * 2**20:
        raise Refusal(f"The file is over the limit of {MOST_MEGABYTES} MB. {_SPLIT_IT}")
    if not size:
        raise Refusal("The file is empty.")


def check_rows(count: int) -> None:
    if count > MOST_ROWS:
        raise Refusal(f"The file is over the limit of {MOST_ROWS:,} rows. {_SPLIT_IT}")


class DecodedText(NamedTuple):
    text: str
    is_guessed: bool  # the file does not show its code page, so it is read as Western European


def decode(content: bytes, encoding: str = "") -> DecodedText:
    """Return the file's text, and whether its code page is only a guess.

    A byte-order mark overrides `encoding`. Refuse a file that is not text.
    """
    signatures = {
        codecs.BOM_UTF32_LE: "utf-32",
        codecs.BOM_UTF32_BE: "utf-32",
        codecs.BOM_UTF8: "utf-8-sig",
        codecs.BOM_UTF16_LE: "utf-16",
        codecs.BOM_UTF16_BE: "utf-16",
    }
    head = content[:400]
    known = next((name for start, name in signatures.items() if head.startswith(start)), encoding)
    if not known and head.count(0) > len(head) / 4:  # UTF-16 with no byte-order mark
        known = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text, is_guess = content.decode(known or "utf-8"), False
    except LookupError:
        raise Question("encoding", f"“{encoding}” is not the name of an encoding.") from None
    except UnicodeError:
        if known == encoding != "":
            raise Question("encoding", f"The file is not in {encoding}.") from None
        text, is_guess = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), True
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    controls = sum(c < " " and c not in "\t\r\n" for c in text[:4000])
    if controls > min(20, len(text) / 10) or text.startswith("%PDF"):
        raise Refusal("The file is not an AGS file or a spreadsheet (CSV, TSV, XLSX, XLS or ODS).")
    if "\0" in text:
        line = text.partition("\0")[0].count("\n") + 1
        raise Refusal(
            f"Line {line} holds a NUL character, which is not text. The file may be damaged: "
            "save it again, or ask for a new copy."
        )
    return DecodedText(text, is_guess)
