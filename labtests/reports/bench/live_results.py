"""Builds what a bench page shows of a test, both on first load and after each save.

The names of these fields are keys of the JSON that `/bench/send/` answers with.
"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from django.utils import timezone

from labtests.methods.framework.method import Timing
from labtests.models import OvenTin
from labtests.reports.charts.method_charts import bench_chart
from labtests.reports.figures import Figure, figure, figures_of
from labtests.reports.sample.sections import detail_sentences, result_figures
from labtests.reports.site.properties import properties
from labtests.selectors.readings import cell_key
from labtests.services.derivation.results.evaluation import (
    DeterminationResult,
    TestFinding,
    TestResult,
)
from labtests.services.derivation.results.oven_tins import oven_tins
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.timed_readings import timed_rows
from labtests.services.derivation.results.typing_slips import Mend

_FOR_THE_ENGINEER = {"not_typical", "gs_not_typical", "borrowed_w"}  # findings that the bench omits
_ROWS_AHEAD = 12  # how many timed readings beyond the last are given their times


@dataclass(frozen=True)
class BenchCell:
    text: str
    seen: str  # the reading's token, which the next entry sends back to detect a conflict
    was: list[str]  # the readings that it replaced
    from_register: bool


@dataclass(frozen=True)
class BenchMend:
    """A BenchMend is a suggested correction, with the entries that would make it."""

    question: str
    reason: str
    entries: list[dict[str, str | int]]
    action: str  # the text of its button, with the result that it would give


@dataclass(frozen=True)
class BenchDetermination:
    results: list[str]
    summary: str
    # Each has its level, its text, any cell that it points at, and what it is `of`:
    # "determination", "test" or "status".
    findings: list[dict[str, str]]
    mends: list[BenchMend]
    excluded: str  # the reason, if it is excluded
    dries_on: bool  # whether any of its tins is still in the oven
    drying: list[str]  # the dry cells of its tins that are still in the oven
    running: dict[str, tuple[str, ...]]


@dataclass(frozen=True)
class BenchClock:
    """Holds the times of a test that is read against a clock."""

    offered: dict[str, str] = field(default_factory=dict)  # by key, what an empty cell will get
    # By row, when its reading is due: in milliseconds since 1970, and as text.
    due: dict[int, tuple[int, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class BenchTest:
    id: int
    sample: str
    url: str
    cells: dict[str, BenchCell]
    rows: dict[int, BenchDetermination]  # by number
    procedure: str  # its options; a page that was laid out for other options is out of date
    progress: str
    figures: list[Figure]
    details: list[str]
    needs: list[str]
    chart: str
    clock: BenchClock | None


def bench_test(results: SampleResults, result: TestResult) -> BenchTest:
    tins, timing = oven_tins(result), result.method.timing
    return BenchTest(
        id=result.test.pk,
        sample=f"{results.sample} · {results.sample.title}",
        url=result.test.get_absolute_url(),
        cells=dict(_cells(result)),
        rows={
            each.number: _determination(results, result, each, tins)
            for each in result.determinations
        },
        procedure=json.dumps(result.options, sort_keys=True),
        progress=result.progress,
        figures=_figures(results, result),
        details=detail_sentences(result),
        needs=[each.sentence for each in result.missing + result.awaited if result.counted],
        chart=bench_chart(result),
        clock=_clock(result, timing) if timing else None,
    )


def _cells(result: TestResult) -> Iterator[tuple[str, BenchCell]]:
    units = {cell.name: cell.unit_in(result.conditions.sheet_units) for cell in result.cells}
    for determination in result.determinations:
        stored = determination.stored
        for slot, reading in stored.current.items():
            if (unit := units.get(slot[0])) is None:
                continue
            typed = [old for old in stored.replaced.get(slot, []) if not old.from_register]
            was = [old.under(unit) for old in typed if str(old)]
            cell = BenchCell(reading.under(unit), str(reading.token), was, reading.from_register)
            yield cell_key(determination.number, *slot), cell


def _figures(results: SampleResults, result: TestResult) -> list[Figure]:
    """Return the test's own results, then those that it gives with other tests, such as PI."""
    display = result.conditions.display
    figures = result_figures(result, display)
    for specimen in results.each_specimen:
        if not (result.has_result and any(result is each for each in specimen.used)):
            continue
        soil, own = specimen.soil, {each.name for each in figures}
        names = [name for name in result.method.columns if name in soil.values and name not in own]
        figures += figures_of((properties()[name] for name in names), soil.values, {}, display)
    return figures


def _clock(result: TestResult, timing: Timing) -> BenchClock:
    units = {cell.name: cell.unit_in(result.conditions.sheet_units) for cell in result.cells}
    clock, count = BenchClock(), max(result.stored.determinations, default=0) + _ROWS_AHEAD
    for row in islice(timed_rows(result.stored, timing), count):
        for cell, amount in {**row.carried, timing.clock: row.elapsed}.items():
            if amount:
                clock.offered[cell_key(row.number, cell)] = amount.under(units[cell])
        if row.due_at:
            local = timezone.localtime(row.due_at)
            text = (
                f"{local:%H:%M:%S}" if local.date() == timezone.localdate() else f"{local:%a %H:%M}"
            )
            clock.due[row.number] = round(1000 * local.timestamp()), text
    return clock


def _in_words(figures: Iterable[Figure]) -> str:
    return ", ".join(
        f"{f.label.letter + f.label.subscript or f.label.title} {f.number} {f.label.unit}".strip()
        for f in figures
        if f.number
    )


def _determination(
    results: SampleResults,
    result: TestResult,
    determination: DeterminationResult,
    tins: list[OvenTin],
) -> BenchDetermination:
    """Return what the bench shows of one determination.

    Findings about the whole test are shown on its last determination that counts.
    """
    is_last = [determination] == result.counted[-1:]
    values = {name: each.value for name, each in determination.outcome.values.items()}
    figures = [  # one for each of the method's columns, whether or not it is determined yet
        figure(each, values.get(each.name), result.conditions.display)
        for each in result.method.determination_results
    ]
    findings = [
        _finding(finding)
        for finding in results.findings_of(result.test.pk)
        if finding.code not in _FOR_THE_ENGINEER
        and finding.number in (determination.number, None if is_last else 0)
    ]
    if is_last and result.test.status_note:
        findings.append(
            {"level": "note", "text": result.test.status_note, "cell": "", "of": "status"}
        )
    record = determination.stored.record
    drying = [tin.dry_cell for tin in tins if tin.drying and tin.determination == record]
    mends = determination.mends if determination.counts else []
    return BenchDetermination(
        results=[each.number for each in figures],
        summary=_in_words(figures),
        findings=findings,
        mends=[_mend(result, determination, mend) for mend in mends],
        excluded=record.excluded_because,
        dries_on=bool(drying),
        drying=drying,
        running=determination.outcome.running,
    )


def _finding(finding: TestFinding) -> dict[str, str]:
    return {
        "level": finding.level,
        "text": finding.advised,
        "cell": finding.cells[-1] if finding.cells else finding.about,
        "of": "determination" if finding.number else "test",
    }


def _mend(result: TestResult, determination: DeterminationResult, mend: Mend) -> BenchMend:
    entries: list[dict[str, str | int]] = [
        {
            "cell": cell,
            "position": position,
            "text": str(amount or ""),
            "seen": determination.stored.token_of((cell, position)),
        }
        for (cell, position), amount in mend.changes.items()
    ]
    now = {name: each.value for name, each in determination.outcome.values.items()}
    then = mend.outcome.values if mend.outcome else {}
    changed = {name: each for name, each in then.items() if each.value != now.get(name)}
    quantities = result.method.determination_results
    gives = _in_words(figures_of(quantities, changed, {}, result.conditions.display)[:1])
    action = f"{mend.action} ({gives})" if gives else mend.action
    return BenchMend(mend.question, mend.reason, entries, action)
