"""A project as AGS4."""

from collections import Counter, defaultdict

from django.utils import timezone

from labtests.mechanics.findings import listed
from labtests.mechanics.numbers import fixed
from labtests.mechanics.units import Amount
from labtests.methods import METHODS
from labtests.models import Borehole, Laboratory, Project, Sample, Status, Test
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import boreholes_of, in_batches, strata_of
from labtests.services.derivation.results import SampleResults, derive

from .dictionary import result_groups
from .figures import Fields, child_of, curve_rows, own_rows
from .writing import AgsWriter, Rows

UNAPPROVED = "PRELIMINARY: not approved"


def project_ags(project: Project, *, unapproved: bool = False) -> tuple[bytes, list[str]]:
    """The file, and what its sender should know about it."""
    laboratory = Laboratory.current()
    rows: Rows = defaultdict(list)
    ours = {Status.APPROVED, *([Status.SUBMITTED, Status.TESTING] if unapproved else [])}
    left_out: Counter[str] = Counter()
    _add_site(rows, project)
    for batch in in_batches(Sample.objects.filter(borehole__project=project, void_reason="")):
        tests = stored_tests(batch)
        for sample in batch:
            key = _add_sample(rows, sample, tests[sample.pk])
            if own := [each for each in tests[sample.pk] if each.test.status in ours]:
                results = derive(sample, own, laboratory)
                _add_own_results(rows, key, results, laboratory.name)
                left_out.update(
                    r.method.title for r in results.used if r.has_result and not r.method.ags
                )
    is_draft = any(
        UNAPPROVED in row.get(f"{group.name}_REM", "")
        for group in result_groups()
        for row in rows[group.name]
    )
    rows["LBSG"] = [{"LBSG_REF": "1"}] if rows["LBST"] else []
    rows["TRAN"] = [
        {"TRAN_ISNO": "1", "TRAN_DATE": timezone.localdate().isoformat(), "TRAN_AGS": "4.1.1"}
        | {
            "TRAN_PROD": laboratory.name or "Not stated",
            "TRAN_RECV": project.client or "Not stated",
        }
        | {"TRAN_STAT": "Preliminary" if is_draft else "Final", "TRAN_DLIM": "|", "TRAN_RCON": "+"}
    ]
    writer = AgsWriter(rows)
    content = writer.write()
    remarks = [
        f"AGS4 has no place for “{title}”, so it is left out (tests: {count})."
        for title, count in left_out.items()
    ]
    return content, [*remarks, *writer.remarks]


def _metres(length: Amount | None) -> str:
    """With the digits that it came with, unless it has to be converted."""
    if length is None:
        return ""
    return length.under("m") if length.unit.symbol == "m" else fixed(length.base, 2)


def _add_site(rows: Rows, project: Project) -> None:
    names = {"PROJ_ID": project.code, "PROJ_NAME": project.name}
    rows["PROJ"] = [names | {"PROJ_LOC": project.location, "PROJ_CLNT": project.client}]
    boreholes = {borehole.pk: borehole for borehole in boreholes_of(project)}
    for hole in boreholes.values():
        place = {
            "LOCA_NATE": hole.easting,
            "LOCA_NATN": hole.northing,
            "LOCA_GL": hole.ground_level,
        }
        kind = "TP" if hole.kind == Borehole.Kind.TRIAL_PIT else "BH"
        rows["LOCA"].append(
            {"LOCA_ID": hole.name, "LOCA_TYPE": kind} | {h: _metres(v) for h, v in place.items()}
        )
    for each in sorted(strata_of(boreholes.values()), key=lambda stratum: stratum.borehole_id):
        depths = {"GEOL_TOP": _metres(each.top), "GEOL_BASE": _metres(each.base)}
        texts = {"GEOL_DESC": each.description, "GEOL_GEOL": each.unit}
        rows["GEOL"].append({"LOCA_ID": boreholes[each.borehole_id].name} | depths | texts)


def _add_sample(rows: Rows, sample: Sample, tests: list[StoredTest]) -> Fields:
    """With its schedule and the results that others reported. Returns its key."""
    key = {"LOCA_ID": sample.borehole.name, "SAMP_TOP": sample.top_as_sent or _metres(sample.top)}
    key |= {"SAMP_REF": sample.ref, "SAMP_TYPE": sample.type, "SAMP_ID": sample.client_id}
    details = {"SAMP_BASE": _metres(sample.base), "SAMP_DTIM": str(sample.sampled_on or "")}
    rows["SAMP"].append(
        key | details | {"SAMP_DESC": sample.description, "SAMP_COND": sample.condition}
    )

    scheduled: dict[str, Test] = {}
    for test in (each.test for each in tests):
        if test.status == Status.REPORTED:
            _add_reported(rows, key, test)
        elif test.status != Status.VOID:
            scheduled[METHODS[test.method].title] = test
    for title, test in scheduled.items():
        state = "Completed" if test.status == Status.APPROVED else "Scheduled"
        rows["LBST"].append(key | {"LBSG_REF": "1", "LBST_TEST": title, "LBST_STAT": state})
    return key


def _add_reported(rows: Rows, key: Fields, test: Test) -> None:
    group, row = METHODS[test.method].ags, key | test.source["row"]
    rows[test.source["group"]].append(row)
    if group and group.child:
        children = test.source.get("children") or curve_rows(group.child, test.source["curve"])
        rows[group.child.name] += [child_of(group, row) | child for child in children]


def _add_own_results(rows: Rows, key: Fields, results: SampleResults, laboratory: str) -> None:
    sample = results.sample
    specimen = key | {"SPEC_REF": sample.lab_number, "SPEC_DPTH": _metres(sample.top)}
    with_results = [each for each in results.used if each.has_result]
    for group in result_groups():
        tests = [each for each in with_results if each.method.ags is group]
        fields, children = own_rows(group, results, tests) if tests else ({}, [])
        if not (fields or children):
            continue
        references = (t.method.reference(t.options, t.conditions.standard) for t in tests)
        remarks = [UNAPPROVED] if any(each.test.status != Status.APPROVED for each in tests) else []
        remarks += [each.test.deviations for each in tests if each.test.deviations]
        row = (
            specimen
            | fields
            | {heading.name: heading.constant for heading in group.headings if heading.constant}
        )
        row[f"{group.name}_REM"] = "; ".join(remarks)
        row[f"{group.name}_METH"] = listed(dict.fromkeys(references))
        row[f"{group.name}_LAB"] = laboratory
        rows[group.name].append(row)
        if group.child:
            rows[group.child.name] += [child_of(group, row) | child for child in children]
