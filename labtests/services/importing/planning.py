"""Compares what a file holds with what is stored, and makes a plan. Nothing here writes."""

from collections import defaultdict
from collections.abc import Mapping
from copy import copy
from itertools import zip_longest
from typing import Any

from labtests import progress
from labtests.mechanics.findings import Level
from labtests.mechanics.measurement.units import Amount
from labtests.models import Borehole, Laboratory, Project, Sample, Stratum, Summary, User
from labtests.selectors.bench import undried_by_tin
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import BATCH, loosely, samples, strata_of
from labtests.selectors.standing import current_certificates
from labtests.services import history
from labtests.services.derivation.certificates.identity import sample_identity
from labtests.services.derivation.results.deriving import derive
from labtests.services.derivation.results.oven_tins import oven_tins
from labtests.services.derivation.results.summary import summary_of

from .incoming import Incoming, IncomingBorehole, IncomingSample, SampleKey, Verdict
from .merging import TestMerger
from .plan import Plan, is_new

# These findings get no notice. The AGS reader has already named the line where a curve falls, and
# no file can name our equipment.
_NOT_REPEATED = {"curve_falls", "equipment_not_recorded"}
FIRST_SHOWN = 8  # the preview shows the results of this many samples
_WORTH_A_LINE = {"zero_limit"}  # notes that say how the file was read


def plan_import(actor: User, project: Project, incoming: Incoming) -> Plan:
    """Return what the import would add, change and say, as unsaved records.

    Boreholes are matched by name and samples by key. Each sample's tests are merged with those that
    it has, and its results are derived, so that the preview can give their findings.
    """
    return _Planner(actor, project, incoming).plan


class _Planner:
    def __init__(self, actor: User, project: Project, incoming: Incoming) -> None:
        self.plan = Plan(actor, project, incoming.name, list(incoming.notices), incoming.tester)
        self.exact, self.laboratory = incoming.has_exact_keys, Laboratory.current()
        self.tins_in_use = set(undried_by_tin())
        self.boreholes = {self._match_name(b.name): b for b in project.boreholes.order_by("-pk")}
        self.strata = defaultdict(list)
        for stratum in strata_of(self.boreholes.values()):
            self.strata[stratum.borehole_id].append(stratum)
        certified = current_certificates().filter(sample__borehole__project=project)
        self.certified = set(certified.values_list("sample", flat=True))
        self.stored = defaultdict(list)
        self.by_ref = {}
        for sample in samples().filter(borehole__project=project).order_by("pk"):
            self.by_ref[sample.borehole_id, loosely(sample.ref), sample.type] = sample
            self.stored[sample.borehole_id, sample.top.base if sample.top else None].append(sample)

        known, sent = project.abbreviations, incoming.abbreviations
        merged = {name: sent.get(name, {}) | known.get(name, {}) for name in sent | known}
        self.plan.keep_codes(project, abbreviations=merged)
        for name, borehole in incoming.boreholes.items():
            self._plan_borehole(name, borehole)
        matched: dict[Sample, list[IncomingSample]] = defaultdict(list)
        for each in progress.counted("Matching samples", incoming.samples, len(incoming.samples)):
            if match := self._plan_sample(each):
                matched[match].append(each)
        found = list(matched)
        for start in range(0, len(found), BATCH):
            progress.report("Checking samples", start, len(found))
            batch = found[start : start + BATCH]
            tests = stored_tests(sample for sample in batch if not is_new(sample))
            for sample in batch:
                self._plan_tests(sample, tests[sample.pk], matched[sample])
            self.plan.pack()
        self.plan.pack()

    def _match_name(self, borehole: str) -> str:
        """Return the form of a borehole's name by which it is matched with the stored ones."""
        return borehole if self.exact else loosely(borehole)

    def _plan_borehole(self, name: str, incoming: IncomingBorehole) -> None:
        """Add the borehole, or fill in a stored one's blanks. Add its strata if it has none."""
        plan, subject = self.plan, f"Borehole {name}"
        if borehole := self.boreholes.get(self._match_name(name)):
            if not is_new(borehole):
                plan.already_there["Boreholes"] += 1
                self._fill_blanks(borehole, subject, incoming.fields, incoming.line)
        else:
            borehole = plan.add(Borehole(project=plan.project, name=name, **incoming.fields))
            self.boreholes[self._match_name(name)] = borehole
            plan.added["Boreholes"] += 1
            plan.note(
                plan.project, subject, history.described(borehole, incoming.fields), incoming.line
            )

        filled = {name: text for name, text in borehole.as_sent.items() if text}
        plan.keep_codes(borehole, as_sent=borehole.as_sent | incoming.as_sent | filled)

        log = [Stratum(borehole=borehole, **fields) for fields in incoming.strata]
        if stored := self.strata[borehole.pk]:
            plan.already_there["Strata"] += len(log)
            if log and _outline(stored) != _outline(log):
                plan.say(
                    Verdict.PASSED_OVER,
                    f"{name} has other strata already; they are kept.",
                    incoming.line,
                )
        elif log:
            plan.added["Strata"] += len(log)
            plan.note(
                plan.project, subject, "\n".join(str(plan.add(each)) for each in log), incoming.line
            )

    def _plan_sample(self, incoming: IncomingSample) -> Sample | None:
        """Return the stored sample that the file means, or a new one.

        Return None, with a notice, if that sample is void or several could be meant.
        """
        plan, key = self.plan, incoming.key
        borehole = self.boreholes[self._match_name(key.borehole)]
        matches = self._matches(key, self.stored[borehole.pk, key.top.base if key.top else None])
        if len(matches) > 1:
            numbers = " or ".join(map(str, matches))
            plan.say(
                Verdict.REFUSED,
                f"It could be {numbers}. Give its reference or type.",
                incoming.line,
            )
            return None
        plan.matched.update(each.pk for each in matches)
        if matches and matches[0].void_reason:
            plan.say(Verdict.PASSED_OVER, f"Sample {matches[0]} is void.", incoming.line)
            return None
        if matches:
            plan.already_there["Samples"] += 1
            self._fill_blanks(matches[0], f"Sample {matches[0]}", incoming.fields, incoming.line)
            return matches[0]
        same_ref = self.by_ref.get((borehole.pk, loosely(key.ref), key.type))
        if same_ref and key.ref and not (self.exact or same_ref.void_reason):
            why = f"It is a new sample, though {same_ref} is {same_ref.title}. Is the depth right?"
            plan.say(Verdict.FINDING, why, incoming.line)
        fields = key._asdict() | {"borehole": borehole} | incoming.fields
        sample = plan.add(Sample(**fields, top_m=float(key.top.base) if key.top else None))
        plan.added["Samples"] += 1
        plan.note(sample, "Sample", history.described(sample, fields), incoming.line)
        return sample

    def _matches(self, key: SampleKey, at_that_depth: list[Sample]) -> list[Sample]:
        """Return the stored samples that a key may mean.

        The whole key must match. Failing that, a spreadsheet's key matches by the parts that it
        gives.
        """
        given = (key.ref, key.type, key.client_id)
        keys = {sample: (sample.ref, sample.type, sample.client_id) for sample in at_that_depth}
        same = sorted((s for s in keys if keys[s] == given), key=lambda s: bool(s.void_reason))
        if same or self.exact:
            return same[:1]
        return [
            sample
            for sample, parts in keys.items()
            if not sample.void_reason
            and all(not a or loosely(a) == loosely(b) for a, b in zip(given, parts, strict=True))
        ]

    def _fill_blanks(
        self, record: Borehole | Sample, name: str, fields: Mapping[str, Any], line: int
    ) -> None:
        """Plan to fill in a stored record's empty fields. A stored value is never replaced."""
        blanks = {field: value for field, value in fields.items() if not getattr(record, field)}
        if isinstance(record, Sample) and record.pk in self.certified:
            blanks = self._not_on_certificate(record, name, blanks, line)
        if blanks:
            self.plan.edits.append((record, blanks))
            vars(record).update(blanks)
            self.plan.say(
                Verdict.CHANGED, f"{name} gains {history.described(record, blanks)}", line
            )
            if isinstance(record, Sample):
                self.plan.touched[record.pk] = record
        stored = [field for field in fields if getattr(record, field)]
        if kept := [field for field in stored if _differ(getattr(record, field), fields[field])]:
            self.plan.say(
                Verdict.PASSED_OVER, f"{name} keeps its own {history.described(record, kept)}", line
            )

    def _not_on_certificate(
        self, sample: Sample, name: str, blanks: Mapping[str, Any], line: int
    ) -> dict[str, Any]:
        """Return the blanks that can be filled without changing what the certificate states."""
        identity, unstated = sample_identity(sample), {}
        for field, value in blanks.items():
            filled = copy(sample)
            setattr(filled, field, value)
            if sample_identity(filled) == identity:
                unstated[field] = value
            else:
                what = history.described(filled, [field])
                why = f"{name} is certified, so only an engineer's edit can add {what}"
                self.plan.say(Verdict.PASSED_OVER, why, line)
        return unstated

    def _plan_tests(
        self, sample: Sample, tests: list[StoredTest], incoming: list[IncomingSample]
    ) -> None:
        """Merge the file's tests into a sample, derive its results, and give notice of findings."""
        plan, merger = self.plan, TestMerger(self.plan, sample, tests, self.tins_in_use)
        merger.merge(incoming)
        if not (is_new(sample) or sample.pk in plan.touched):
            return
        if not self.exact or any(not each.test.source for each in tests):
            plan.ours.add(sample.pk)
        results = derive(sample, tests, self.laboratory)
        for finding in results.findings:
            is_ours = (
                finding.test_id in merger.lines or is_new(sample)
            ) and finding.code not in _NOT_REPEATED
            if is_ours and (finding.level is not Level.NOTE or finding.code in _WORTH_A_LINE):
                lines = merger.lines.get(finding.test_id or 0, {})
                line = lines.get(finding.number or 0) or min(
                    lines.values(), default=incoming[0].line
                )
                plan.say(Verdict.FINDING, f"{sample.title}. {finding}", line)
        for result in (each for each in results.tests if each.test.pk in merger.lines):
            lines = merger.lines[result.test.pk]
            lacking = [lines.get(each.number) for each in result.counted for _ in each.missing]
            for lack, own in zip_longest(result.missing, lacking):
                line = own or min(lines.values())
                plan.say(
                    Verdict.FINDING, f"{sample.title}. {result.method.title}: {lack.sentence}", line
                )
        if merger.lines and len(plan.first_results) < FIRST_SHOWN:
            plan.first_results.append(results)
        if is_new(sample):
            plan.new[Summary].append(Summary(sample=sample, data=summary_of(results)))
            for result in results.tests:
                result.test.stage = result.stage
                for tin in oven_tins(result):
                    plan.add(tin)


def _differ(stored: object, incoming: object) -> bool:
    if isinstance(stored, Amount) and isinstance(incoming, Amount):
        return stored.base != incoming.base
    return stored != incoming


def _outline(strata: list[Stratum]) -> list[tuple[object, ...]]:
    return [(each.top.base, each.base.base, each.description) for each in strata]
