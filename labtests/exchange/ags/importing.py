"""What an AGS4 file brings: the site, its samples, their schedule and others' results."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from typing import Any

from labtests.exchange.schedules import methods_named
from labtests.mechanics.findings import listed
from labtests.methods import as_reported
from labtests.methods.ags import AgsGroup
from labtests.methods.base import Method
from labtests.models import Borehole, Sample
from labtests.services.guards import Refusal
from labtests.services.importing.incoming import (
    Incoming,
    IncomingBorehole,
    IncomingSample,
    SampleKey,
    Verdict,
)

from . import water
from .dictionary import SPECIMEN_KEY, all_groups, result_groups
from .fields import Unreadable, amount_in
from .parsing import AgsRow, Group, parse
from .results import reported_result

_OF_THE_FILE = {
    "TRAN",
    "ABBR",
    "UNIT",
    "TYPE",
    "DICT",
    "LBSG",
}  # they describe it, and hold no results
_READ_BUT_NOT_WRITTEN = {"GEOL_FORM", "GEOL_LEG", "LBST_DONE"}
_FINISHED = ("approved", "complete", "cancel", "reject", "restrict", "report")


def read_ags(name: str, text: str, delimiter: str = ",") -> Incoming:
    return _Reader(name, text, delimiter).incoming


class _Reader:
    def __init__(self, name: str, text: str, delimiter: str) -> None:
        self.incoming = incoming = Incoming(name, has_exact_keys=True)
        self.known = {name: [h.name for h in some] for name, some in all_groups().items()}
        self.known |= {name: list(some) for name, some in water.HEADINGS.items()}
        self.orphans: list[tuple[str, str, int]] = []  # by group: children with no row of it
        self.groups = defaultdict(Group, parse(text, delimiter, self.known, incoming))
        self.samples: dict[tuple[object, ...], IncomingSample] = {}
        self.made: Counter[str] = Counter()
        self.unknown_tests: Counter[str] = Counter()
        self.used_lines: set[int] = set()
        self._list_what_is_passed_over()
        self._transmission()
        self._each("LOCA", self._location)
        self._each("GEOL", self._stratum)
        self._water_strikes()
        self._each("SAMP", self._sample_row)
        self._each("LBST", self._schedule)
        for group, methods in result_groups().items():
            self._results(group, methods[0])
        self._sum_up()

    def _each(
        self, group: str, read: Callable[[AgsRow], object], rows: Iterable[AgsRow] | None = None
    ) -> None:
        for row in self.groups[group].rows if rows is None else rows:
            try:
                read(row)
            except Unreadable as error:
                self.incoming.say(Verdict.REFUSED, str(error), row.line, error.heading)

    def _list_what_is_passed_over(self) -> None:
        groups, incoming = self.groups, self.incoming
        used = [name for name in self.known if name in groups and name not in _OF_THE_FILE]
        incoming.rows_read = {name: groups[name].count for name in used}
        if others := [
            f"{n} ({g.count})" for n, g in groups.items() if n not in {*used, *_OF_THE_FILE}
        ]:
            incoming.say(
                Verdict.PASSED_OVER, f"These groups, with their rows: {', '.join(others)}."
            )
        known = {heading for name in used for heading in self.known[name]} | _READ_BUT_NOT_WRITTEN
        filled = (
            h
            for name in used
            for h in groups[name].headings
            if h not in known and any(r[h] for r in groups[name].rows)
        )
        if headings := list(dict.fromkeys(filled)):
            incoming.say(Verdict.PASSED_OVER, f"These headings: {', '.join(headings)}.")

    def _transmission(self) -> None:
        if not self.groups["TRAN"].rows:
            self.incoming.say(
                Verdict.FINDING, "The file has no TRAN row, so it is read as AGS 4.1."
            )
        for row in self.groups["PROJ"].rows[:1]:
            headings = {"name": "PROJ_NAME", "location": "PROJ_LOC", "client": "PROJ_CLNT"}
            self.incoming.project = {
                n: " ".join(row[h].split())[:200] for n, h in headings.items() if row[h].strip()
            }

    def _borehole(self, row: AgsRow) -> IncomingBorehole:
        name = _key_text(row, "LOCA_ID", Borehole, "name")
        if not name.strip():
            raise Unreadable("LOCA_ID", "It names no location.")
        if name not in self.incoming.boreholes:
            self.incoming.boreholes[name] = IncomingBorehole(row.line)
            self.made["LOCA"] += 1
        return self.incoming.boreholes[name]

    def _location(self, row: AgsRow) -> None:
        fields = self._borehole(row).fields
        self.made.clear()
        if row["LOCA_TYPE"].upper().endswith(("TP", "IP")):
            fields["kind"] = Borehole.Kind.TRIAL_PIT
        fields |= self._lengths(
            row, ground_level="LOCA_GL", easting="LOCA_NATE", northing="LOCA_NATN"
        )

    def _lengths(self, row: AgsRow, **headings: str) -> dict[str, Any]:
        """A detail that cannot be read is left out, and does not lose its row."""
        lengths = {}
        for name, heading in headings.items():
            try:
                lengths[name] = amount_in(row, heading, "m")
            except Unreadable as error:
                self.incoming.say(Verdict.FINDING, f"{error} It is left blank.", row.line, heading)
        return {name: length for name, length in lengths.items() if length}

    def _stratum(self, row: AgsRow) -> None:
        top, base = amount_in(row, "GEOL_TOP", "m"), amount_in(row, "GEOL_BASE", "m")
        if not (top and base and base.base > top.base):
            raise Unreadable("GEOL_BASE", "A stratum needs a top, and a base below it.")
        strata = self._borehole(row).strata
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

    def _water_strikes(self) -> None:
        """One that cannot be read is left out, and does not hold up the file."""
        strikes = water.Strikes()
        for group, add in (("WSTG", strikes.add_strike), ("WSTD", strikes.add_level)):
            for row in self.groups[group].rows:
                try:
                    add(row)
                except Unreadable as error:
                    self.incoming.say(Verdict.PASSED_OVER, str(error), row.line, error.heading)
        for name, borehole in self.incoming.boreholes.items():
            borehole.fields |= strikes.fields_of(name)

    def _sample(self, row: AgsRow) -> IncomingSample:
        top = amount_in(row, "SAMP_TOP", "m")
        texts = [
            _key_text(row, h, Sample, f)
            for h, f in (("SAMP_REF", "ref"), ("SAMP_TYPE", "type"), ("SAMP_ID", "client_id"))
        ]
        identity = (row["LOCA_ID"], top.base if top else None, *texts)
        if identity not in self.samples:
            self._borehole(row)
            sample = self.samples[identity] = IncomingSample(
                row.line, SampleKey(row["LOCA_ID"], top, *texts)
            )
            if top and top.unit.symbol == "m" and row["SAMP_TOP"] != top.under("m"):
                sample.fields["top_as_sent"] = row["SAMP_TOP"]
            self.incoming.samples.append(sample)
            self.made["SAMP"] += 1
        return self.samples[identity]

    def _place(self, group: AgsGroup, row: AgsRow) -> IncomingSample:
        """The sample taken where that test was made, or else one that stands for the place."""
        depth, reference = (heading.name for heading in group.headings[:2])
        top, name = amount_in(row, depth, "m"), _key_text(row, reference, Sample, "ref")
        place = (row["LOCA_ID"], top.base if top else None)
        there = [each for identity, each in self.samples.items() if identity[:2] == place]
        for ref in (name, ""):
            if len(same := [each for each in there if each.key.ref == ref]) == 1:
                return same[0]
        self._borehole(row)
        sample = IncomingSample(row.line, SampleKey(row["LOCA_ID"], top, name, "", ""))
        if self.samples.setdefault((*place, name, "", ""), sample) is sample:
            self.incoming.samples.append(sample)
        return self.samples[*place, name, "", ""]

    def _sample_row(self, row: AgsRow) -> None:
        sample = self._sample(row)
        if not self.made.pop("SAMP", 0):
            self.incoming.say(
                Verdict.PASSED_OVER, f"It repeats line {sample.line}.", row.line, "SAMP"
            )
            return
        texts = {
            "description": row["SAMP_DESC"].strip()[:1000],
            "condition": row["SAMP_COND"].strip()[:200],
        }
        sample.fields |= {name: text for name, text in texts.items() if text} | self._lengths(
            row, base="SAMP_BASE"
        )
        with suppress(ValueError):
            sample.fields["sampled_on"] = date.fromisoformat(row["SAMP_DTIM"][:10])
        top, base = sample.key.top, sample.fields.get("base")
        if top and base and base.base < top.base:
            self.incoming.say(
                Verdict.FINDING,
                f"The base, {base}, is above the top, {top}.",
                row.line,
                "SAMP_BASE",
            )

    def _schedule(self, row: AgsRow) -> None:
        methods = methods_named(row["LBST_TEST"])
        if not methods:
            self.unknown_tests[row["LBST_TEST"].strip()] += 1
        elif row["LBST_DONE"] or row["LBST_STAT"].lower().startswith(_FINISHED):
            self.made["finished"] += 1
        else:
            self._sample(row).scheduled += [(method, row["LBST_TEST"]) for method in methods]

    def _results(self, group: AgsGroup, method: Method) -> None:
        keys = [*SPECIMEN_KEY, *(heading.name for heading in group.headings if heading.is_key)]

        def key(row: AgsRow) -> tuple[str, ...]:
            return tuple(row[heading] for heading in keys)

        wanted = {heading.name: heading.constant for heading in group.headings if heading.selects}
        rows = [
            row
            for row in self.groups[group.name].rows
            if all(row[name].strip().upper() == code for name, code in wanted.items())
        ]
        self.used_lines.update(row.line for row in rows)
        children = defaultdict(list)
        for child in self.groups[group.child.name].rows if group.child else []:
            children[key(child)].append(child)
        parents = set(map(key, rows))
        orphans = [some[0] for parent, some in children.items() if parent not in parents]
        what = f"{as_reported(method).title.lower()}s"
        self.orphans.append((group.name, what, len(orphans)))

        def read(row: AgsRow) -> None:
            sample = self._place(group, row) if group.is_in_situ else self._sample(row)
            own = children.pop(key(row), [])
            sample.results.append(reported_result(method, group, row, own, self.incoming))

        self._each(group.name, read, rows + orphans)

    def _sum_up(self) -> None:
        incoming = self.incoming
        if not incoming.boreholes and all(
            each.verdict != Verdict.REFUSED for each in incoming.notices
        ):
            raise Refusal("This AGS4 file holds no locations, samples or results.")
        made = [("LOCA", "locations", self.made["LOCA"]), ("SAMP", "samples", self.made["SAMP"])]
        for group, what, count in made + self.orphans:
            if count:
                incoming.say(
                    Verdict.FINDING,
                    f"{count} {what} have no {group} row, so they are made from their keys.",
                )
        selective = {h.name: g.name for g in result_groups() for h in g.headings if h.selects}
        for heading, group in selective.items():
            rows = (row for row in self.groups[group].rows if row.line not in self.used_lines)
            if codes := Counter(row[heading].strip() or "blank" for row in rows):
                others = ", ".join(f"{code} ({count})" for code, count in codes.items())
                incoming.say(Verdict.PASSED_OVER, f"These rows of {group}: {others}.")
        if count := self.made["finished"]:
            incoming.say(
                Verdict.PASSED_OVER, f"{count} scheduled tests that are finished or cancelled."
            )
        if self.unknown_tests:
            names = listed(f"“{name}” ({count})" for name, count in self.unknown_tests.items())
            incoming.say(
                Verdict.PASSED_OVER, f"Scheduled tests that SoilWeb has no method for: {names}."
            )


def _key_text(row: AgsRow, heading: str, model: type[Borehole | Sample], name: str) -> str:
    """Untouched, stray spaces and all: the client's database joins on it."""
    longest = getattr(model._meta.get_field(name), "max_length", 0)
    if len(row[heading]) > longest:
        raise Unreadable(heading, f"It is over {longest} characters long.")
    return row[heading]
