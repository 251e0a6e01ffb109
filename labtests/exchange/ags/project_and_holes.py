"""Reads what an AGS file says of the project and its holes."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from labtests.models import Borehole, BoreholeKind
from labtests.services.importing.incoming import Incoming, IncomingBorehole, Verdict

from . import water_strikes
from .codes import kind_of_hole
from .dictionary import coded_headings
from .fields import Unreadable, amount_in, key_text, metres
from .parsing import AgsRow, ParsedGroup


class SiteReader:
    """Reads the project, the client's codes, the holes, their strata and their water strikes."""

    def __init__(self, groups: Mapping[str, ParsedGroup], incoming: Incoming) -> None:
        self.groups, self.incoming = groups, incoming
        self.coded = coded_headings()
        self.made: Counter[str] = Counter()  # by group, the records that have no row of their own

    def read_site(self) -> None:
        self._read_project()
        self._read_each("ABBR", self._read_abbreviation)
        self._read_each("LOCA", self._read_location)
        self._read_each("GEOL", self._read_stratum)
        self._read_water_strikes()

    def _read_each(
        self, group: str, read: Callable[[AgsRow], object], rows: Iterable[AgsRow] | None = None
    ) -> None:
        """Call `read` on each row, and note the refusal of any row that is `Unreadable`."""
        for row in self.groups[group].rows if rows is None else rows:
            try:
                read(row)
            except Unreadable as error:
                self.incoming.say(Verdict.REFUSED, str(error), row.line, error.heading)

    def _read_project(self) -> None:
        if not self.groups["TRAN"].rows:
            self.incoming.say(
                Verdict.FINDING, "The file has no TRAN row, so it is read as AGS 4.1."
            )
        for row in self.groups["PROJ"].rows[:1]:
            headings = {"name": "PROJ_NAME", "location": "PROJ_LOC", "client": "PROJ_CLNT"}
            self.incoming.project = {
                n: " ".join(row[h].split())[:200] for n, h in headings.items() if row[h].strip()
            }

    def _read_abbreviation(self, row: AgsRow) -> None:
        if row["ABBR_HDNG"] in self.coded and row["ABBR_DESC"].strip():
            meanings = self.incoming.abbreviations.setdefault(row["ABBR_HDNG"], {})
            meanings.setdefault(row["ABBR_CODE"], row["ABBR_DESC"])

    def _borehole_of(self, row: AgsRow) -> IncomingBorehole:
        """Return the hole that the row names, making it if it is new."""
        name = key_text(row, "LOCA_ID", Borehole, "name")
        if not name.strip():
            raise Unreadable("LOCA_ID", "It names no location.")
        if name not in self.incoming.boreholes:
            self.incoming.boreholes[name] = IncomingBorehole(row.line)
            self.made["LOCA"] += 1
        return self.incoming.boreholes[name]

    def _read_location(self, row: AgsRow) -> None:
        borehole = self._borehole_of(row)
        fields = borehole.fields
        self.made.clear()
        if kind_of_hole(row["LOCA_TYPE"]) == BoreholeKind.TRIAL_PIT:
            fields["kind"] = BoreholeKind.TRIAL_PIT
        borehole.as_sent = {name: row[name] for name in ("LOCA_TYPE", "LOCA_REM")}
        for depth in self._lengths(row, depth="LOCA_FDEP").values():
            borehole.as_sent["LOCA_FDEP"] = metres(depth)
        for name in ("LOCA_STAR", "LOCA_ENDD"):
            with suppress(ValueError):
                borehole.as_sent[name] = date.fromisoformat(row[name][:10]).isoformat()
        fields |= self._lengths(
            row, ground_level="LOCA_GL", easting="LOCA_NATE", northing="LOCA_NATN"
        )

    def _lengths(self, row: AgsRow, **headings: str) -> dict[str, Any]:
        """Return the lengths under these headings, by field.

        A length that cannot be read is left out with a notice, and the rest of its row is kept.
        """
        lengths = {}
        for name, heading in headings.items():
            try:
                lengths[name] = amount_in(row, heading, "m")
            except Unreadable as error:
                self.incoming.say(Verdict.FINDING, f"{error} It is left blank.", row.line, heading)
        return {name: length for name, length in lengths.items() if length}

    def _read_stratum(self, row: AgsRow) -> None:
        top, base = amount_in(row, "GEOL_TOP", "m"), amount_in(row, "GEOL_BASE", "m")
        if not (top and base and base.base > top.base):
            raise Unreadable("GEOL_BASE", "A stratum needs a top, and a base below it.")
        strata = self._borehole_of(row).strata
        if any(top.base < each["base"].base and each["top"].base < base.base for each in strata):
            raise Unreadable("GEOL_TOP", "It overlaps another stratum.")
        unit = (row["GEOL_GEOL"] or row["GEOL_FORM"]).strip()[:100]
        strata.append(
            {
                "top": top,
                "base": base,
                "unit": unit,
                "legend": row["GEOL_LEG"].strip()[:20],
                "description": " ".join(row["GEOL_DESC"].split()),
            }
        )
        strata.sort(key=lambda each: each["top"].base)

    def _read_water_strikes(self) -> None:
        """Give each hole its first water strike. A row that cannot be read is only passed over."""
        strikes = water_strikes.Strikes()
        for group, add in (("WSTG", strikes.add_strike), ("WSTD", strikes.add_level)):
            for row in self.groups[group].rows:
                try:
                    add(row)
                except Unreadable as error:
                    self.incoming.say(Verdict.PASSED_OVER, str(error), row.line, error.heading)
        for name, borehole in self.incoming.boreholes.items():
            borehole.fields |= strikes.fields_of(name)
