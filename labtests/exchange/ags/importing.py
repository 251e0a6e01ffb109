"""Reads an AGS file's site, samples and schedule, and the results of other laboratories."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import date

from labtests.exchange.schedule_names import methods_named
from labtests.mechanics.findings import listed
from labtests.methods import METHODS, as_reported, methods_giving
from labtests.methods.framework.ags_groups import AgsGroup, SpecimenGroup
from labtests.methods.framework.method import Aspect, Method
from labtests.models import Sample
from labtests.services.guards import Refusal
from labtests.services.importing.incoming import Asked, Incoming, IncomingSample, SampleKey, Verdict

from . import water_strikes
from .ags3_translation import Translation, name_in_version_3
from .dictionary import SPECIMEN_KEY, all_groups, result_groups
from .fields import amount_in, key_text
from .parsing import AgsRow, ParsedGroup, parse
from .project_and_holes import SiteReader
from .repeated_rows import rows_by_test
from .reported_results import reported_result, specimen_result
from .undisturbed_specimens import is_undisturbed, specimens_in

# These groups describe the file and hold no results, so they are never listed as passed over.
_OF_THE_FILE = {"TRAN", "ABBR", "UNIT", "TYPE", "DICT", "CODE", "LBSG"}
_READ_BUT_NOT_WRITTEN = {"GEOL_FORM", "LBST_DONE"}
_NOT_TO_DO = re.compile(r"approved|complete|cancel|reject|restrict|report|not.?req", re.IGNORECASE)


def read_ags(incoming: Incoming, text: str, delimiter: str = ",") -> None:
    """Add what an AGS4 file holds to `incoming`. A faulty row is left out, with a notice."""
    known = {name: [each.name for each in some] for name, some in all_groups().items()}
    known |= {name: list(some) for name, some in water_strikes.HEADINGS.items()}
    groups = parse(text, delimiter, known, incoming)
    _list_what_is_passed_over(groups, known, incoming)
    _AgsReader(defaultdict(ParsedGroup, groups), incoming).read()


def read_ags_3(incoming: Incoming, text: str) -> None:
    """Add what an AGS 3 file holds to `incoming`, by translating its groups into those of AGS4.

    The notices name the file's own groups and headings, so that a person can find them.
    """
    translation = Translation(text, incoming)
    _list_what_is_passed_over(translation.sent, translation.known, incoming)
    _AgsReader(translation.groups, incoming, gradings_have_rows=False).read()
    incoming.notices = [n._replace(column=name_in_version_3(n.column)) for n in incoming.notices]


def _list_what_is_passed_over(
    groups: Mapping[str, ParsedGroup], known: Mapping[str, Collection[str]], incoming: Incoming
) -> None:
    """Count the rows of the groups that are read, and list the groups and headings that are not."""
    used = [name for name in known if name in groups and name not in _OF_THE_FILE]
    incoming.rows_read = {name: groups[name].count for name in used}
    if others := [f"{n} ({g.count})" for n, g in groups.items() if n not in {*used, *_OF_THE_FILE}]:
        incoming.say(Verdict.PASSED_OVER, f"These groups, with their rows: {', '.join(others)}.")
    read = {heading for name in used for heading in known[name]} | _READ_BUT_NOT_WRITTEN
    rows = (row for name in used for row in groups[name].rows)
    filled = {name: None for row in rows for name, text in row.fields.items() if text}
    if headings := [name for name in filled if name not in read]:
        incoming.say(Verdict.PASSED_OVER, f"These headings: {', '.join(headings)}.")


class _AgsReader(SiteReader):
    """Reads the site, and then its samples, their schedule and their results."""

    def __init__(
        self,
        groups: Mapping[str, ParsedGroup],
        incoming: Incoming,
        *,
        gradings_have_rows: bool = True,
    ) -> None:
        super().__init__(groups, incoming)
        # In AGS4 a grading has a row of its own. In AGS 3 it has only the rows of its points.
        self.gradings_have_rows = gradings_have_rows
        # Each has a group, its tests' name, and how many of them have child rows but no own row.
        self.orphans: list[tuple[str, str, int]] = []
        self.samples: dict[tuple[object, ...], IncomingSample] = {}
        self.unknown_tests: Counter[str] = Counter()
        self.used_lines: set[int] = set()

    def read(self) -> None:
        self.read_site()
        self._read_each("SAMP", self._read_sample)
        self._read_each("LBST", self._read_scheduled_test)
        for group, methods in result_groups().items():
            self._read_results(group, methods[0])
        # Of a sample's densities the last is used, and the first method's is the most trusted.
        density = METHODS[methods_giving(Aspect.DENSITY)[0]]
        for group in reversed(result_groups()):
            if group.specimen:
                self._read_specimens(group.specimen, density)
        self._report_totals()

    def _sample_of(self, row: AgsRow) -> IncomingSample:
        """Return the sample that the row's key names, making it if it is new."""
        top = amount_in(row, "SAMP_TOP", "m")
        texts = [
            key_text(row, h, Sample, f)
            for h, f in (("SAMP_REF", "ref"), ("SAMP_TYPE", "type"), ("SAMP_ID", "client_id"))
        ]
        identity = (row["LOCA_ID"], top.base if top else None, *texts)
        if identity not in self.samples:
            self._borehole_of(row)
            sample = self.samples[identity] = IncomingSample(
                row.line, SampleKey(row["LOCA_ID"], top, *texts)
            )
            if top and top.unit.symbol == "m" and row["SAMP_TOP"] != top.under("m"):
                sample.fields["top_as_sent"] = row["SAMP_TOP"]
            self.incoming.samples.append(sample)
            self.made["SAMP"] += 1
        return self.samples[identity]

    def _sample_at_place(self, group: AgsGroup, row: AgsRow) -> IncomingSample:
        """Return the sample taken where an in-situ test was made, or make one to stand for the
        place.
        """
        depth, reference = (heading.name for heading in group.headings[:2])
        top, name = amount_in(row, depth, "m"), key_text(row, reference, Sample, "ref")
        place = (row["LOCA_ID"], top.base if top else None)
        there = [each for identity, each in self.samples.items() if identity[:2] == place]
        for ref in (name, ""):
            if len(same := [each for each in there if each.key.ref == ref]) == 1:
                return same[0]
        self._borehole_of(row)
        sample = IncomingSample(row.line, SampleKey(row["LOCA_ID"], top, name, "", ""))
        if self.samples.setdefault((*place, name, "", ""), sample) is sample:
            self.incoming.samples.append(sample)
        return self.samples[*place, name, "", ""]

    def _read_sample(self, row: AgsRow) -> None:
        sample = self._sample_of(row)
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

    def _read_scheduled_test(self, row: AgsRow) -> None:
        methods = methods_named(row["LBST_TEST"])
        if not methods:
            self.unknown_tests[row["LBST_TEST"].strip()] += 1
        elif row["LBST_DONE"] or _NOT_TO_DO.match(row["LBST_STAT"].strip()):
            self.made["finished"] += 1
        else:
            asked = (Asked(method, row["LBST_TEST"], row["LBSG_REF"]) for method in methods)
            self._sample_of(row).scheduled += asked

    def _read_results(self, group: AgsGroup, method: Method) -> None:
        """Read each row of a group, with its child rows, as another laboratory's result."""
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
        if self.gradings_have_rows or not (group.child and group.child.is_curve):
            self.orphans.append((group.name, what, len(orphans)))

        tests = {first.line: rest for first, *rest in rows_by_test(group, rows, orphans)}

        def read(row: AgsRow) -> None:
            sample = self._sample_at_place(group, row) if group.is_in_situ else self._sample_of(row)
            repeats = tests[row.line]
            own = [child for each in (row, *repeats) for child in children.pop(key(each), [])]
            sample.results.append(reported_result(method, group, row, own, self.incoming, repeats))

        self._read_each(group.name, read, [row for row in rows + orphans if row.line in tests])

    def _read_specimens(self, group: SpecimenGroup, method: Method) -> None:
        """Read the figures of another test's undisturbed specimens as results of `method`."""
        found = {row.line: (row, parent) for row, parent in specimens_in(group, self.groups)}
        intact = [row for row, parent in found.values() if is_undisturbed(group, parent)]

        def read(row: AgsRow) -> None:
            result = specimen_result(method, group, *found[row.line], self.incoming)
            results = self._sample_of(row).results
            if all(each.determinations != result.determinations for each in results):
                results.append(result)

        self._read_each(group.name, read, intact)
        if others := len(found) - len(intact):
            message = (
                f"The densities of {others} {group.test} specimens are not used for their samples, "
                "because the specimens are not known to be undisturbed."
            )
            self.incoming.say(Verdict.PASSED_OVER, message)

    def _report_totals(self) -> None:
        """Add the notices that count rows over the whole file. Refuse a file that holds nothing."""
        incoming = self.incoming
        if not incoming.boreholes and all(
            each.verdict != Verdict.REFUSED for each in incoming.notices
        ):
            raise Refusal("This AGS file holds no locations, samples or results.")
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
                Verdict.PASSED_OVER,
                f"{count} scheduled tests that are finished, cancelled or not required.",
            )
        if self.unknown_tests:
            names = listed(f"“{name}” ({count})" for name, count in self.unknown_tests.items())
            incoming.say(
                Verdict.PASSED_OVER, f"Scheduled tests that SoilWeb has no method for: {names}."
            )
