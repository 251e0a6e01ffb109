"""Exports a project as an AGS4 file."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from django.utils import timezone

from labtests.mechanics.findings import Level, listed
from labtests.methods import METHODS
from labtests.methods.framework.ags_groups import AgsGroup
from labtests.methods.framework.reported_results import SPECIMEN_OF
from labtests.models import Borehole, Laboratory, Project, Sample, Specimen, Status, Test
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import boreholes_of, in_batches, strata_of
from labtests.selectors.standing import Standing
from labtests.services.derivation.certificates.delivered import delivered_results
from labtests.services.derivation.certificates.statements import certificate_display
from labtests.services.derivation.results.deriving import derive
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults

from .codes import BEGUN, COMPLETED, NOT_BEGUN, hole_type
from .dictionary import result_groups
from .fields import metres
from .own_results import Fields, child_of, curve_rows, lender_of_w, own_rows, standing_of_row
from .writing import AgsWriter, Rows


@dataclass(frozen=True)
class Selection:
    """A Selection says which parts of a project go into the file, and how the file is labelled."""

    samples: Collection[int] | None = None
    ours: bool = True
    theirs: bool = True  # the results that other laboratories reported
    logs: bool = True  # levels, coordinates and strata, which no certificate states
    title: str = ""
    issue: int = 1
    status: str = ""  # if empty, it is "Preliminary" or "Final", as the results are


_WHOLE = Selection()


def project_ags(
    project: Project, *, unapproved: bool = False, selection: Selection = _WHOLE
) -> tuple[bytes, list[str]]:
    """Return the file, and the remarks that its sender should read, such as what is left out."""
    laboratory = Laboratory.current()
    rows: Rows = defaultdict(list)
    own, sampled = _OwnResults(rows, laboratory, unapproved), set()
    samples = Sample.objects.filter(borehole__project=project, void_reason="")
    for batch in in_batches(samples, "Writing AGS4"):
        chosen = [s for s in batch if selection.samples is None or s.pk in selection.samples]
        stored = stored_tests(chosen)
        for sample in chosen:
            tests = [
                each
                for each in stored[sample.pk]
                if (selection.theirs if each.test.source else selection.ours)
            ]
            own.add(sample, _add_sample(rows, sample, tests), tests)
            sampled.add(sample.borehole_id)
    holes = [b for b in boreholes_of(project) if selection.samples is None or b.pk in sampled]
    _add_site(rows, project, holes)
    if selection.logs:
        _add_logs(rows, holes)
    rows["LBSG"] = [{"LBSG_REF": ref} for ref in dict.fromkeys(r["LBSG_REF"] for r in rows["LBST"])]
    rows["TRAN"] = [
        {
            "TRAN_ISNO": str(selection.issue),
            "TRAN_DATE": timezone.localdate().isoformat(),
            "TRAN_PROD": laboratory.name or "Not stated",
            "TRAN_STAT": selection.status or ("Preliminary" if own.is_preliminary else "Final"),
            "TRAN_DESC": selection.title,
            "TRAN_AGS": "4.1.1",
            "TRAN_RECV": project.client or "Not stated",
            "TRAN_DLIM": "|",
            "TRAN_RCON": "+",
        }
    ]
    writer = AgsWriter(rows, project.abbreviations)
    content = writer.write()
    return content, [*own.remarks, *writer.remarks]


def _add_site(rows: Rows, project: Project, holes: list[Borehole]) -> None:
    names = {"PROJ_ID": project.code, "PROJ_NAME": project.name}
    rows["PROJ"] = [names | {"PROJ_LOC": project.location, "PROJ_CLNT": project.client}]
    for hole in holes:
        rows["LOCA"].append({"LOCA_ID": hole.name, "LOCA_TYPE": hole_type(hole)})


def _add_logs(rows: Rows, holes: list[Borehole]) -> None:
    """Add the boreholes' coordinates, ground levels and strata."""
    boreholes = {borehole.pk: borehole for borehole in holes}
    for row, hole in zip(rows["LOCA"], holes, strict=True):
        row["LOCA_NATE"], row["LOCA_NATN"] = metres(hole.easting), metres(hole.northing)
        row["LOCA_GL"] = metres(hole.ground_level)
        row |= hole.as_sent | row
    for each in sorted(strata_of(boreholes.values()), key=lambda stratum: stratum.borehole_id):
        depths = {"GEOL_TOP": metres(each.top), "GEOL_BASE": metres(each.base)}
        texts = {"GEOL_DESC": each.description, "GEOL_LEG": each.legend, "GEOL_GEOL": each.unit}
        rows["GEOL"].append({"LOCA_ID": boreholes[each.borehole_id].name} | depths | texts)


def _add_sample(rows: Rows, sample: Sample, tests: list[StoredTest]) -> Fields:
    """Add a sample's row, its schedule and its imported results, and return the sample's key."""
    key = {"LOCA_ID": sample.borehole.name, "SAMP_TOP": sample.top_as_sent or metres(sample.top)}
    key |= {"SAMP_REF": sample.ref, "SAMP_TYPE": sample.type, "SAMP_ID": sample.client_id}
    details = {"SAMP_BASE": metres(sample.base), "SAMP_DTIM": str(sample.sampled_on or "")}
    if not _stands_for_a_place(sample, tests):
        texts = {"SAMP_DESC": sample.description, "SAMP_COND": sample.condition}
        rows["SAMP"].append(key | details | texts)

    scheduled = defaultdict(list)
    for stored in tests:
        test = stored.test
        if test.status == Status.REPORTED:
            _add_reported(rows, key, test)
        elif test.status not in (Status.VOID, Status.WITHDRAWN, Status.SET_ASIDE):
            for schedule, name in test.asked_as or [("1", METHODS[test.method].title)]:
                scheduled[schedule or "1", name].append(stored)
    for (schedule, name), its in scheduled.items():
        state = {"LBSG_REF": schedule, "LBST_TEST": name, "LBST_STAT": _progress(its)}
        rows["LBST"].append(key | state)
    return key


def _progress(tests: list[StoredTest]) -> str:
    """Return the LBST_STAT of the tests that one line of a schedule asked for."""
    if all(each.standing is Standing.GOOD for each in tests):
        return COMPLETED
    return BEGUN if any(each.readings for each in tests) else NOT_BEGUN


def _stands_for_a_place(sample: Sample, tests: list[StoredTest]) -> bool:
    """Return whether an import made this sample only to hold in situ tests.

    The client has no such sample, so it gets no SAMP row.
    """
    groups = [each.test.source and METHODS[each.test.method].ags for each in tests]
    is_in_situ = bool(groups) and all(group and group.is_in_situ for group in groups)
    return is_in_situ and not (sample.type or sample.client_id)


def _add_reported(rows: Rows, key: Fields, test: Test) -> None:
    """Add another laboratory's result as it was imported, with its child rows."""
    if test.options.get(SPECIMEN_OF):  # its figures go out with the test that they came from
        return
    group = METHODS[test.method].ags
    required = {h.name: h.constant for h in (group.headings if group else ()) if h.is_required}
    row = key | required | test.source["row"]
    rows[test.source["group"]] += [row, *(key | each for each in test.source.get("repeats", ()))]
    if group and group.child:
        children = test.source.get("children") or curve_rows(group.child, test.source["curve"])
        rows[group.child.name] += [child_of(group, row) | child for child in children]


def _specimen_key(sample: Sample, specimen: Specimen) -> Fields:
    """Return SPEC_REF and SPEC_DPTH. The defaults are the sample's lab number and its top."""
    ref = specimen.ref or f"{sample.lab_number} {specimen.name}".strip()
    return {"SPEC_REF": ref, "SPEC_DPTH": metres(specimen.depth or sample.top)}


def _place_key(group: AgsGroup, sample: Sample, specimen: Specimen) -> Fields:
    """Return the depth and the reference that identify an in situ test at its location."""
    depth, reference = (heading.name for heading in group.headings[:2])
    name = " ".join(filter(None, [sample.ref or sample.lab_number, specimen.ref]))
    return {depth: metres(specimen.depth or sample.top), reference: name}


def _count_lone_specimens(tests: Iterable[Test]) -> int:
    """Count the densities that an earlier version imported without their own tests."""
    reported = [each for each in tests if each.status == Status.REPORTED]
    groups = (METHODS[each.method].ags for each in reported)
    present = {group.specimen.name for group in groups if group and group.specimen}
    densities = (each for each in reported if each.options.get(SPECIMEN_OF))
    return sum(each.source["group"] not in present for each in densities)


def _warnings_of(results: SampleResults, tests: list[TestResult]) -> list[str]:
    """Return the tests' warnings with their answers, as their certificates print them."""
    warnings = (
        f for t in tests for f in results.findings_of(t.test.pk) if f.level is Level.WARNING
    )
    said = (f"{each.placed(each.message)} {results.answer_to(each) or ''}" for each in warnings)
    return list(dict.fromkeys(each.strip() for each in said))


def _counted(count: int, one: str, several: str) -> str:
    return f"{count} {one if count == 1 else several}"


class _OwnResults:
    """Adds this laboratory's results. Any that are not final are left out or marked preliminary."""

    def __init__(self, rows: Rows, laboratory: Laboratory, unapproved: bool) -> None:
        self.rows, self.laboratory, self.unapproved = rows, laboratory, unapproved
        self.is_preliminary = False
        self.caveats: dict[str, None] = {}
        self.specimens = 0  # counts the imported densities whose own tests are missing
        self.without_a_group: Counter[str] = Counter()
        self.without_figures: list[str] = []
        self.numbered: Counter[str] = Counter()  # by group, the rows of the sample in hand
        self.held_back: dict[Standing, dict[str, None]] = defaultdict(dict)  # lab numbers

    @property
    def remarks(self) -> list[str]:
        """Return a sentence for each kind of result that was left out, or that needs a caveat."""
        remarks = [*self.caveats] + [
            f"Results that are {standing.words} are left out: {listed(samples)}."
            for standing, samples in self.held_back.items()
        ]
        remarks += [
            f"AGS4 has no place for “{title}”, "
            f"so {_counted(count, 'test is', 'tests are')} left out."
            for title, count in self.without_a_group.items()
        ]
        if self.specimens:
            remarks.append(
                f"{_counted(self.specimens, 'density is', 'densities are')} left out. "
                "Each came with an oedometer or triaxial test that is not in the project. "
                "To add those tests, import their AGS file again."
            )
        if self.without_figures:
            remarks.append(
                "Tests that give no result for the whole sample are left out: "
                f"{listed(self.without_figures)}."
            )
        return remarks

    def add(self, sample: Sample, key: Fields, tests: list[StoredTest]) -> None:
        self.specimens += _count_lone_specimens(each.test for each in tests)
        ours = [each for each in tests if each.test.is_live and not each.test.source]
        if not ours:
            return
        if self.unapproved:
            whole, sent = derive(sample, ours, self.laboratory), {each.test.pk for each in ours}
        else:
            whole, sent = delivered_results(sample, ours, self.laboratory)
        for each in ours:  # the client may be expecting a result that was once certified
            if each.test.pk not in sent and each.standing is not Standing.UNAPPROVED:
                self.held_back[each.standing][sample.lab_number] = None
        self.numbered.clear()
        for results in whole.each_specimen:
            used = [each for each in results.used if each.has_result and each.test.pk in sent]
            self.without_a_group.update(each.method.title for each in used if not each.method.ags)
            for group in result_groups():
                if its := [each for each in used if each.method.ags is group]:
                    self._add_row(group, key, whole, results, its)

    def _add_row(
        self,
        group: AgsGroup,
        key: Fields,
        whole: SampleResults,
        results: SampleResults,
        tests: list[TestResult],
    ) -> None:
        """Add the row of some tests. `results` are their specimen's, and `whole` the sample's."""
        display = replace(certificate_display(whole, self.laboratory), units="si")
        fields, children = own_rows(group, results, tests, display)
        if not (fields or children):
            self.without_figures.append(f"{tests[0].method.title.lower()} of {results.sample}")
            return
        standing = standing_of_row(group, results, tests) if self.unapproved else Standing.GOOD
        deviations, remarks = [each.test.deviations for each in tests if each.test.deviations], []
        if any(heading.name == f"{group.name}_DEV" for heading in group.headings):
            fields[f"{group.name}_DEV"] = "; ".join(dict.fromkeys(deviations))
        else:
            remarks += deviations
        if standing is not Standing.GOOD:
            self.is_preliminary = True
            remarks.insert(0, f"PRELIMINARY: {standing.words}")
        remarks += _warnings_of(whole, tests)
        if (lender := lender_of_w(results, tests[0])) is not None:
            whose = lender.title or "the sample as a whole"
            remarks.append(f"The dry density uses the water content of {whose}")
        if caveat := group.caveat(results.soil.family):
            self.caveats[caveat] = None
            remarks.append(caveat)
        specimen = results.specimen_of(tests[0])
        row = key | _specimen_key(results.sample, specimen) | fields
        if group.is_in_situ:
            row |= _place_key(group, results.sample, specimen)
            row[f"{group.name}_DATE"] = tests[0].dates[0].isoformat()
        self.numbered[group.name] += 1
        for heading in group.headings:
            if heading.constant or heading.numbers_rows:
                row[heading.name] = heading.constant or str(self.numbered[group.name])
        remarks.append(row.get(f"{group.name}_REM", ""))
        row[f"{group.name}_REM"] = "; ".join(filter(None, remarks))
        row[f"{group.name}_METH"] = listed(dict.fromkeys(each.reference for each in tests))
        row[group.laboratory] = self.laboratory.name
        row[f"{group.name}_CRED"] = self.laboratory.accreditation
        self.rows[group.name].append(row)
        if group.child:
            self.rows[group.child.name] += [child_of(group, row) | child for child in children]
