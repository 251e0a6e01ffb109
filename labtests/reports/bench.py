"""What a bench page shows of a test: the same on first load and after each save."""

from dataclasses import dataclass

from labtests.models import OvenTin
from labtests.selectors.readings import cell_key
from labtests.services.derivation.drying import oven_tins
from labtests.services.derivation.evaluation import DeterminationResult, TestResult
from labtests.services.derivation.results import SampleResults

from .sections import determination_figures

_QUIET = {"not_typical", "gs_not_typical", "borrowed_w"}  # for the engineer, not the bench


@dataclass(frozen=True)
class BenchCell:
    text: str
    seen: str
    was: list[str]
    from_register: bool


@dataclass(frozen=True)
class BenchMend:
    question: str
    reason: str
    entries: list[dict[str, str | int]]


@dataclass(frozen=True)
class BenchDetermination:
    results: list[str]
    summary: str
    findings: list[dict[str, str]]
    mends: list[BenchMend]
    excluded: str
    dries_on: bool
    drying: list[str]  # the dry cells of its tins that are still in the oven


@dataclass(frozen=True)
class BenchTest:
    id: int
    sample: str
    url: str
    cells: dict[str, BenchCell]
    rows: dict[int, BenchDetermination]  # by number; the key is part of the route's JSON


def bench_test(results: SampleResults, result: TestResult) -> BenchTest:
    units = {cell.name: cell.unit_in(result.conditions.units) for cell in result.cells}
    cells = {
        cell_key(determination.number, *slot): BenchCell(
            reading.under(units[slot[0]]),
            str(reading.token),
            [
                old.under(units[slot[0]])
                for old in determination.stored.replaced.get(slot, [])
                if str(old)
            ],
            reading.from_register,
        )
        for determination in result.determinations
        for slot, reading in determination.stored.current.items()
        if slot[0] in units
    }
    tins = oven_tins(result)
    sample = f"{results.sample} · {results.sample.title}"
    determinations = {
        determination.number: _determination(results, result, determination, tins)
        for determination in result.determinations
    }
    return BenchTest(result.test.pk, sample, result.test.get_absolute_url(), cells, determinations)


def _determination(
    results: SampleResults,
    result: TestResult,
    determination: DeterminationResult,
    tins: list[OvenTin],
) -> BenchDetermination:
    """Findings about the whole test stand on its last determination that counts."""
    is_last = [determination] == result.counted[-1:]
    figures = determination_figures(result, determination)
    known = (f for f in figures if f.number)
    note = result.test.status_note
    sent_back = [{"level": "note", "text": note}] if note and is_last else []
    record = determination.stored.record
    drying = [tin.dry_cell for tin in tins if tin.drying and tin.determination == record]
    return BenchDetermination(
        results=[figure.number for figure in figures],
        summary=", ".join(
            f"{f.label.letter + f.label.subscript or f.label.title} {f.number} {f.label.unit}"
            for f in known
        ),
        findings=[
            {"level": finding.level, "text": finding.advised}
            for finding in results.findings_of(result.test.pk)
            if finding.code not in _QUIET
            and finding.number in (determination.number, None if is_last else 0)
        ]
        + sent_back,
        mends=[
            BenchMend(
                mend.question,
                mend.reason,
                [
                    {
                        "cell": cell,
                        "position": position,
                        "text": str(amount or ""),
                        "seen": determination.stored.token_of((cell, position)),
                    }
                    for (cell, position), amount in mend.changes.items()
                ],
            )
            for mend in (determination.mends if determination.counts else [])
        ],
        excluded=determination.stored.record.excluded_because,
        dries_on=bool(drying),
        drying=drying,
    )
