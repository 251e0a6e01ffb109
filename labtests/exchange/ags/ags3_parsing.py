"""Parses AGS 3 text into groups of rows, which keep their AGS 3 names."""

import csv
from collections.abc import Collection, Iterator

from labtests.services.importing.incoming import Incoming, Verdict

from .parsing import BAD_QUOTES, ParsedGroup, fields_of, lines_of

_UNITS, _CONTINUED = "<UNITS>", "<CONT>"


def parse_3(text: str, wanted: Collection[str], incoming: Incoming) -> dict[str, ParsedGroup]:
    """Return every group by name: a wanted one with its rows, and any other with their count."""
    groups: dict[str, ParsedGroup] = {}
    for name, records in _sections(lines_of(text)):
        group = groups.setdefault(name, ParsedGroup())
        group.count += sum(not record.startswith(('"*', '"<')) for _, record in records)
        if name in wanted:
            _read_section(name, records, group, incoming)
    return groups


def _sections(lines: list[str]) -> Iterator[tuple[str, list[tuple[int, str]]]]:
    """Yield each group's name, and its records with their line numbers."""
    name, records = "", list[tuple[int, str]]()
    for number, line in enumerate((each.strip() for each in lines), 1):
        last = records[-1][1] if records else ""
        if line.startswith('"**'):
            if name:
                yield name, records
            name, records = line.split(",")[0].strip('"*? ') or "unnamed", []
        elif not line.strip('", '):
            continue
        elif _goes_on(last, line):
            records[-1] = records[-1][0], f"{last.removesuffix(',')},{line}"
        else:
            records.append((number, line))
    if name:
        yield name, records


def _goes_on(last: str, line: str) -> bool:
    """Return whether `line` continues the row of headings or units in the record `last`."""
    if last.startswith('"*'):
        return line.startswith('"*')
    return last.startswith(f'"{_UNITS}"') and last.endswith(",")


def _read_section(
    name: str, records: list[tuple[int, str]], group: ParsedGroup, incoming: Incoming
) -> None:
    """Add one section's rows to its group, joining each <CONT> row to the row above it."""
    group.headings, group.units = [], {}
    rows: list[tuple[int, list[str] | None]] = []  # None for one that is refused
    for line, record in records:
        try:
            values: list[str] | None = fields_of(record)
        except csv.Error:
            incoming.say(Verdict.REFUSED, BAD_QUOTES, line, name)
            values = None
        if record.startswith('"*') and not (group.headings or rows):
            group.headings = [each.strip("*? ") for each in values or () if each]
        elif record.startswith(f'"{_UNITS}"'):
            if values:
                group.take_units(["", *values[1:]], line, name, incoming)
            else:
                group.doubt_units(group.headings)
        elif not record.startswith(f'"{_CONTINUED}"'):
            fits = values and group.fits(values, line, name, incoming)
            rows.append((line, values if fits else None))
        elif rows and (above := rows[-1][1]):
            if values and group.fits(values, line, name, incoming):
                rest = ["", *values[1:]]
                rows[-1] = rows[-1][0], [a + b for a, b in zip(above, rest, strict=False)]
            else:  # the faulty line may hold the rest of a number in the row above
                message = f"It goes on in line {line}, which cannot be read."
                incoming.say(Verdict.REFUSED, message, rows[-1][0], name)
                rows[-1] = rows[-1][0], None
    for line, values in rows:
        if values:
            group.take(values, line, name, incoming)
