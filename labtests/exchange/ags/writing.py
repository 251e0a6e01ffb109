"""Writes rows as a valid AGS 4.1.1 file, adding the groups that describe it."""

import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from anyascii import anyascii

from labtests.mechanics.measurement.numbers import significant
from labtests.methods.framework.ags_groups import AgsHeading

from .dictionary import SPECIMEN_KEY, all_groups, standard_codes

Rows = dict[str, list[dict[str, str]]]

_UNITS = {"m": "metre", "mm": "millimetre", "%": "percent", "Mg/m3": "megagram per cubic metre"}
_UNITS |= {"yyyy-mm-dd": "year, month and day", "DegC": "degree Celsius", "deg": "degree"}
_UNITS |= {"kPa": "kilopascal", "MPa": "megapascal", "mm/min": "millimetres per minute"}
_UNITS |= {"m2/MN": "square metres per meganewton", "m2/yr": "square metres per year"}
_UNITS |= {"%/min": "percent per minute", "%/hr": "percent per hour"}
_TYPES = {"ID": "Unique identifier", "X": "Text", "XN": "Text or number", "DT": "Date"}
_TYPES |= {
    "PA": "Text listed in ABBR",
    "PU": "Text listed in UNIT",
    "U": "Number of any precision",
    "YN": "Yes or no",
}
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


class AgsWriter:
    """Writes one AGS4 file, and collects in `remarks` what its sender should know about it."""

    def __init__(self, rows: Rows, abbreviations: Mapping[str, Mapping[str, str]]) -> None:
        """Take the rows by group, and the client's `abbreviations`, which override ours."""
        self.groups, self.abbreviations = all_groups(), abbreviations
        self.rows: Rows = {group: rows.get(group, []) for group in self.groups}
        self.remarks: dict[str, None] = {}  # what the sender should know, once each

    def write(self) -> bytes:
        """Return the file, with ABBR, UNIT and TYPE groups for whatever its rows use."""
        for group, rows in self.rows.items():
            self.rows[group] = [
                {name: self._in_ascii(name, text) for name, text in row.items()} for row in rows
            ]
            self._check_keys(group)
        self.rows["ABBR"] = list(self._abbreviations())
        columns = {
            g: [self._with_fitting_type(g, h) for h in self.groups[g]]
            for g, rows in self.rows.items()
            if rows or g in ("UNIT", "TYPE")
        }
        used = [heading for headings in columns.values() for heading in headings]
        units = {heading.unit for heading in used} | {
            row.get(heading.name, "")
            for group, headings in columns.items()
            for heading in headings
            if heading.type == "PU"
            for row in self.rows[group]
        }
        self.rows["UNIT"] = [
            {"UNIT_UNIT": unit, "UNIT_DESC": _UNITS.get(unit, unit)}
            for unit in sorted(units - {""})
        ]
        self.rows["TYPE"] = [
            {"TYPE_TYPE": kind, "TYPE_DESC": _type_description(kind)}
            for kind in sorted({heading.type for heading in used})
        ]

        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\r\n")
        for group, headings in columns.items():
            names = [heading.name for heading in headings]
            writer.writerows([("GROUP", group), ("HEADING", *names)])
            writer.writerow(("UNIT", *(heading.unit for heading in headings)))
            writer.writerow(("TYPE", *(heading.type for heading in headings)))
            writer.writerows(
                ("DATA", *(row.get(name, "") for name in names)) for row in self.rows[group]
            )
            text.write("\r\n")
        return text.getvalue().encode()

    def _remark(self, remark: str) -> None:
        self.remarks[remark] = None

    def _in_ascii(self, heading: str, text: str) -> str:
        """Return the text in ASCII, as AGS4 demands, unless it is part of a specimen's key."""
        if text.isascii() and text.isprintable() and (text.strip() or not text):
            return text
        if heading in SPECIMEN_KEY:
            self._remark(
                f"{heading} “{text}” has characters that AGS4 does not allow. It is exported "
                "unchanged, because the client's database needs the exact key."
            )
            return text
        if lost := sorted({c for c in text if c.isprintable() and not anyascii(c)}):
            self._remark(
                f"AGS4 allows only ASCII text, so these characters are left out of {heading}: "
                f"{' '.join(lost)}"
            )
        elif not text.isascii():
            self._remark(
                f"AGS4 allows only ASCII text, so the text in {heading} is transliterated "
                "(é becomes e, for example)."
            )
        return " ".join("".join(c if c.isprintable() else " " for c in anyascii(text)).split())

    def _check_keys(self, group: str) -> None:
        """Remark on any rows of the group that share a key."""
        names = [heading.name for heading in self.groups[group] if heading.is_key]
        keys = Counter(tuple(row.get(name, "") for name in names) for row in self.rows[group])
        for key, count in keys.items():
            if count > 1 and names:
                parts = " | ".join(key)
                self._remark(
                    f"{group} has {count} rows with the key {parts}, but AGS4 allows only one."
                )

    def _abbreviations(self) -> Iterator[dict[str, str]]:
        """Yield an ABBR row for each code that the file uses."""
        codes: dict[str, dict[str, None]] = defaultdict(dict)
        for group, rows in self.rows.items():
            for name in (heading.name for heading in self.groups[group] if heading.type == "PA"):
                codes[name] |= dict.fromkeys(
                    c for row in rows for c in row.get(name, "").split("+") if c
                )
        standard = standard_codes()
        for name, used in codes.items():
            meanings = standard.get(name, {}) | dict(self.abbreviations.get(name, {}))
            for code in used:
                yield {
                    "ABBR_HDNG": name,
                    "ABBR_CODE": code,
                    "ABBR_DESC": self._in_ascii("ABBR_DESC", meanings.get(code, code)) or code,
                }

    def _with_fitting_type(self, group: str, heading: AgsHeading) -> AgsHeading:
        """Return the heading, with a looser type if its values do not fit the standard one.

        Values go out as they came in, so it is the type that must give way.
        """
        values = [row[heading.name] for row in self.rows[group] if row.get(heading.name)]
        if (
            heading.type == "ID"
            and heading.name.startswith(group)
            and len(set(values)) < len(values)
        ):
            return replace(heading, type="X")
        if heading.type == "U" and not all(map(_NUMBER.fullmatch, values)):
            return replace(heading, type="X")
        if heading.type == "YN" and not {*values} <= {"Y", "N"}:
            return replace(heading, type="X")
        if not heading.type[0].isdigit() or _all_fit(values, heading.type):
            return heading
        return replace(heading, type="U" if all(map(_NUMBER.fullmatch, values)) else "X")


def _type_description(kind: str) -> str:
    digits = "significant figures" if kind.endswith("SF") else "decimal places"
    return _TYPES.get(kind, f"{kind[0]} {digits}")


def _all_fit(values: Sequence[str], kind: str) -> bool:
    """Return whether every value has the digits that a type such as 2DP or 3SF demands."""
    digits = int(kind[0])
    if kind.endswith("SF"):
        return all(
            _NUMBER.fullmatch(v) and significant(float(Decimal(v)), digits) == v for v in values
        )
    pattern = re.compile(rf"-?[0-9]+\.[0-9]{{{digits}}}" if digits else "-?[0-9]+")
    return all(map(pattern.fullmatch, values))
