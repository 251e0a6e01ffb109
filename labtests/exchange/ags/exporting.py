"""A project as AGS4."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction

from django.utils import timezone

from labtests.mechanics.display import Display
from labtests.mechanics.findings import listed
from labtests.mechanics.grading import SYSTEMS
from labtests.mechanics.numbers import fixed, significant
from labtests.mechanics.quantities import QUANTITIES
from labtests.mechanics.units import Amount
from labtests.methods import METHODS
from labtests.models import Borehole, Laboratory, Project, Sample, Status, Test
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import boreholes_of, in_batches, strata_of
from labtests.services.derivation.classification import GRADING_METHODS, LIMIT_METHODS
from labtests.services.derivation.evaluation import TestResult
from labtests.services.derivation.results import SampleResults, derive

from .dictionary import RESULTS
from .writing import AgsWriter, Rows

UNAPPROVED = "PRELIMINARY: not approved"

_Fields = dict[str, str]


def project_ags(project: Project, *, unapproved: bool = False) -> tuple[bytes, list[str]]:
    """The file, and what its sender should know about it."""
    laboratory = Laboratory.current()
    rows: Rows = defaultdict(list)
    ours = {Status.APPROVED, *([Status.SUBMITTED, Status.TESTING] if unapproved else [])}
    _add_site(rows, project)
    for batch in in_batches(Sample.objects.filter(borehole__project=project, void_reason="")):
        tests = stored_tests(batch)
        for sample in batch:
            key = _add_sample(rows, sample, tests[sample.pk])
            if own := [each for each in tests[sample.pk] if each.test.status in ours]:
                _add_own_results(rows, key, derive(sample, own, laboratory), laboratory)
    is_draft = any(
        UNAPPROVED in row.get(f"{group}_REM", "") for group in RESULTS for row in rows[group]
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
    return writer.write(), list(writer.remarks)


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


def _add_sample(rows: Rows, sample: Sample, tests: list[StoredTest]) -> _Fields:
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
            row = key | test.source["row"]
            rows[test.source["group"]].append(row)
            _add_curve(rows, row, test.source["curve"])
        elif test.status != Status.VOID:
            scheduled[METHODS[test.method].title] = test
    for title, test in scheduled.items():
        state = "Completed" if test.status == Status.APPROVED else "Scheduled"
        rows["LBST"].append(key | {"LBSG_REF": "1", "LBST_TEST": title, "LBST_STAT": state})
    return key


def _add_curve(rows: Rows, specimen: _Fields, points: list[tuple[str, str]]) -> None:
    key = {name: text for name, text in specimen.items() if not name.startswith("GRAG")}
    rows["GRAT"] += [key | {"GRAT_SIZE": size, "GRAT_PERP": passing} for size, passing in points]


def _add_own_results(
    rows: Rows, key: _Fields, results: SampleResults, laboratory: Laboratory
) -> None:
    for group, (methods, figures) in _OWN.items():
        tests = [
            each for method in methods if (each := results.in_use.get(method)) and each.has_result
        ]
        if not (tests and (found := dict(figures(results, tests[0])))):
            continue
        references = dict.fromkeys(
            t.method.reference(t.options, t.conditions.standard) for t in tests
        )
        remarks = [UNAPPROVED] if any(each.test.status != Status.APPROVED for each in tests) else []
        row = (
            key
            | found
            | {"SPEC_REF": results.sample.lab_number, "SPEC_DPTH": _metres(results.sample.top)}
        )
        row[f"{group}_REM"] = "; ".join(
            filter(None, [*remarks, *(each.test.deviations for each in tests)])
        )
        rows[group].append(
            row | {f"{group}_METH": listed(references), f"{group}_LAB": laboratory.name}
        )
        if group == "GRAG" and results.soil.curve:
            points = {
                significant(size, 3): fixed(100 * share, 0)
                for size, share in results.soil.curve.points
            }
            _add_curve(rows, rows[group][-1], list(reversed(points.items())))


def _measured(group: str) -> Callable[[SampleResults, TestResult], Iterator[tuple[str, str]]]:
    def figures(results: SampleResults, test: TestResult) -> Iterator[tuple[str, str]]:
        display = Display("si", test.conditions.standard)
        values = {name: each.value for name, each in test.values.items()}
        if group == "LDEN" and "w" not in values:  # it borrows the natural water content
            values |= {
                name: results.values[name] for name in ("w", "rho_d") if name in results.values
            }
        for heading, name in RESULTS[group][1].items():
            if (value := values.get("Gs" if name == "rho_s" else name)) is not None:
                yield heading, display.number(QUANTITIES[name], value)

    return figures


def _grading(results: SampleResults, test: TestResult) -> Iterator[tuple[str, str]]:
    """AGS4 splits at the ISO sizes, whatever the project's system."""
    if curve := results.soil.curve:
        shares = curve.fractions(SYSTEMS["ISO"])
        for heading, name in RESULTS["GRAG"][1].items():
            yield heading, fixed(100 * shares[name], 1) if name in shares else ""


def _limits(results: SampleResults, test: TestResult) -> Iterator[tuple[str, str]]:
    soil = results.soil
    for heading, name in RESULTS["LLPL"][1].items():
        value: Fraction | None = soil.percent(name)
        if name == "PL" and "PI" in soil.words:
            yield heading, soil.words["PI"]
        elif value is not None:
            yield heading, fixed(value, 0)


_OWN = {
    "LNMC": (("water_content",), _measured("LNMC")),
    "LDEN": (("density",), _measured("LDEN")),
    "LPDN": (("particle_density",), _measured("LPDN")),
    "GRAG": (GRADING_METHODS[::-1], _grading),
    "LLPL": (LIMIT_METHODS[:2], _limits),
}
