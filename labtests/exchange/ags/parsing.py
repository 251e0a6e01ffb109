"""AGS4 text into groups of rows. A faulty row is named and left out; columns are never shifted."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from labtests.exchange.choices import check_rows
from labtests.services.importing.incoming import Incoming, Verdict


@dataclass(slots=True)
class AgsRow:
    line: int
    fields: dict[str, str]
    units: dict[str, str]

    def __getitem__(self, heading: str) -> str:
        return self.fields.get(heading, "")


@dataclass
class Group:
    rows: list[AgsRow] = field(default_factory=list)
    count: int = 0
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)


def parse(
    text: str, delimiter: str, wanted: Collection[str], incoming: Incoming
) -> dict[str, Group]:
    """Every group, with its rows if it is wanted and otherwise with their count alone."""
    lines = re.split(r"\r\r?\n|\r|\n", text)
    check_rows(sum(1 for line in lines if line))
    groups: dict[str, Group] = {}
    name, group = "", Group()
    for line, descriptor, record in _records(lines, delimiter):
        group.count += descriptor == "DATA"
        if descriptor != "GROUP" and name not in wanted:
            continue
        try:
            fields = next(
                csv.reader(
                    [record.strip(" ")], delimiter=delimiter, skipinitialspace=True, strict=True
                )
            )
        except csv.Error:
            incoming.say(
                Verdict.REFUSED,
                "It has a quotation mark that is not doubled or not closed.",
                line,
                name,
            )
            name = "" if descriptor == "GROUP" else name
            continue
        if descriptor == "GROUP":
            name = "".join(fields[1:2]).strip()
            group = groups.setdefault(name, Group())
            group.headings, group.units = [], {}
        elif descriptor == "HEADING":
            group.headings = [heading.strip() for heading in fields[1:]]
            while group.headings and not group.headings[-1]:
                group.headings.pop()
        elif descriptor != "TYPE":
            _take(descriptor, fields[1:], line, name, group, incoming)
    return groups


def _take(
    descriptor: str, values: list[str], line: int, name: str, group: Group, incoming: Incoming
) -> None:
    width = len(group.headings)
    if not descriptor:
        incoming.say(
            Verdict.REFUSED, "It does not start with DATA, or any other descriptor.", line, name
        )
    elif len(values) < width or any(values[width:]) or not width:
        incoming.say(
            Verdict.REFUSED, f"It has {len(values)} fields for {width} headings.", line, name
        )
        if descriptor == "UNIT":
            group.units = dict.fromkeys(group.headings, "an unreadable UNIT row")
    elif descriptor == "UNIT":
        group.units = dict(zip(group.headings, values, strict=False))
    else:
        group.rows.append(
            AgsRow(line, dict(zip(group.headings, values, strict=False)), group.units)
        )


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[int, str, str]]:
    """A line with no descriptor carries on the one before, if that left a quotation open."""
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
