"""Parses AGS4 text into groups of rows.

A faulty row is named in a notice and left out. Its values are never shifted to other headings.
"""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from labtests.exchange.import_choices import check_rows
from labtests.services.importing.incoming import Incoming, Verdict

BAD_QUOTES = "It has a quotation mark that is not doubled or not closed."
_OF_A_KEY = re.compile(r"(LOCA|HOLE)_ID|SAMP_(TOP|REF|TYPE|ID)|SPEC_(REF|DPTH)")


@dataclass(slots=True)
class AgsRow:
    """Holds one row's fields and their units, by heading. A heading that it lacks gives ""."""

    line: int
    fields: dict[str, str]
    units: dict[str, str]

    def __getitem__(self, heading: str) -> str:
        return self.fields.get(heading, "")


@dataclass
class ParsedGroup:
    """Holds the rows of one group, and the headings and units that its next row will have."""

    rows: list[AgsRow] = field(default_factory=list)
    count: int = 0  # of the file's data rows, including those that are not kept
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)

    def take(self, values: list[str], line: int, name: str, incoming: Incoming) -> None:
        """Add a data row under the current headings, or note why it is refused."""
        if not self.fits(values, line, name, incoming):
            return
        fields = dict(zip(self.headings, values, strict=False))
        if len(fields) < len(self.headings):
            for heading in _conflicting_headings(self.headings, values):
                message = "Its heading stands twice, with different values, so neither is taken."
                incoming.say(Verdict.REFUSED, message, line, heading)
                if _OF_A_KEY.fullmatch(heading):
                    return
                del fields[heading]
        self.rows.append(AgsRow(line, fields, self.units))

    def take_units(self, values: list[str], line: int, name: str, incoming: Incoming) -> None:
        """Set the units from a row of units. Where that row is faulty, the units are in doubt."""
        self.units = dict(zip(self.headings, values, strict=False))
        fits = self.fits(values, line, name, incoming)
        self.doubt_units(_conflicting_headings(self.headings, values) if fits else self.headings)

    def doubt_units(self, headings: Collection[str]) -> None:
        """Give these headings an unreadable unit, so that no figure under them is misread."""
        self.units = self.units | dict.fromkeys(headings, "an unreadable row of units")

    def fits(self, values: list[str], line: int, name: str, incoming: Incoming) -> bool:
        """Return whether the row has one value for each heading. If not, note its refusal."""
        width = len(self.headings)
        if width and len(values) >= width and not any(values[width:]):
            return True
        message = f"It has {len(values)} fields for {width} headings."
        incoming.say(Verdict.REFUSED, message, line, name)
        return False


def _conflicting_headings(headings: list[str], values: list[str]) -> list[str]:
    """Return the headings that stand twice in a row, with different values."""
    given = Counter(heading for heading, _ in set(zip(headings, values, strict=False)))
    return [heading for heading, count in given.items() if count > 1]


def lines_of(text: str) -> list[str]:
    """Return the text's lines, whatever ends them. Refuse a file that has too many."""
    lines = re.split(r"\r\r?\n|\r|\n", text)
    check_rows(sum(1 for line in lines if line))
    return lines


def fields_of(record: str, delimiter: str = ",") -> list[str]:
    """Return a record's fields. Raise `csv.Error` if its quotation marks are faulty."""
    tidy = record.strip(" \t".replace(delimiter, ""))
    return next(csv.reader([tidy], delimiter=delimiter, skipinitialspace=True, strict=True))


def parse(
    text: str, delimiter: str, wanted: Collection[str], incoming: Incoming
) -> dict[str, ParsedGroup]:
    """Return every group by name: a wanted one with its rows, and any other with their count."""
    groups: dict[str, ParsedGroup] = {}
    name, group = "", ParsedGroup()
    for line, descriptor, record in _records(lines_of(text), delimiter):
        group.count += descriptor == "DATA"
        if descriptor != "GROUP" and name not in wanted:
            continue
        try:
            values = fields_of(record, delimiter)[1:]
        except csv.Error:
            lost = " The group's rows are left out." if descriptor == "GROUP" else ""
            incoming.say(Verdict.REFUSED, BAD_QUOTES + lost, line, "" if lost else name)
            if descriptor == "GROUP":
                name, group = "", ParsedGroup()
            elif descriptor == "UNIT":
                group.doubt_units(group.headings)
            continue
        if descriptor == "GROUP":
            name = "".join(values[:1]).strip()
            group = groups.setdefault(name, ParsedGroup())
            group.headings, group.units = [], {}
        elif descriptor == "HEADING":
            group.headings = [heading.strip() for heading in values]
            while group.headings and not group.headings[-1]:
                group.headings.pop()
        elif descriptor == "UNIT":
            group.take_units(values, line, name, incoming)
        elif descriptor == "DATA":
            group.take(values, line, name, incoming)
        elif not descriptor:
            message = "It does not start with DATA, or any other descriptor."
            incoming.say(Verdict.REFUSED, message, line, name)
            if not group.rows and not group.units:  # the line may have been the row of units
                group.doubt_units(group.headings)
    return groups


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[int, str, str]]:
    """Yield each record's line number, its descriptor (such as DATA) and its text.

    A line with no descriptor continues the record before it, if that left a quotation open.
    """
    start = re.compile(rf' *"?(GROUP|HEADING|UNIT|TYPE|DATA)"?{delimiter}')
    number, descriptor, parts, quotes = 0, "", list[str](), 0
    for index, line in enumerate(lines, 1):
        match = start.match(line)
        if not match and quotes % 2:
            parts.append(line)
            quotes += line.count('"')
        elif line.strip(f' \t"{delimiter}'):
            if parts:
                yield number, descriptor, "\n".join(parts)
            number, descriptor = index, match[1] if match else ""
            parts, quotes = [line], line.count('"')
    if parts:
        yield number, descriptor, "\n".join(parts)
