"""What a bench page shows of a test: the same on first load and after each save."""

from dataclasses import dataclass

from labtests.selectors.readings import cell_key
from labtests.services.derivation.evaluation import RowResult, TestResult
from labtests.services.derivation.results import SampleResults

from .sections import row_figures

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
class BenchRow:
    results: list[str]
    summary: str
    findings: list[dict[str, str]]
    mends: list[BenchMend]
    excluded: str
    dries_on: bool


@dataclass(frozen=True)
class BenchTest:
    id: int
    sample: str
    url: str
    cells: dict[str, BenchCell]
    rows: dict[int, BenchRow]


def bench_test(results: SampleResults, result: TestResult) -> BenchTest:
    units = {cell.name: cell.unit_in(result.conditions.units) for cell in result.cells}
    cells = {
        cell_key(row.number, *slot): BenchCell(
            reading.under(units[slot[0]]),
            str(reading.token),
            [old.under(units[slot[0]]) for old in row.stored.replaced.get(slot, []) if str(old)],
            reading.from_register,
        )
        for row in result.rows
        for slot, reading in row.stored.current.items()
        if slot[0] in units
    }
    sample = f"{results.sample} · {results.sample.title}"
    rows = {row.number: _row(results, result, row) for row in result.rows}
    return BenchTest(result.test.pk, sample, result.test.get_absolute_url(), cells, rows)


def _row(results: SampleResults, result: TestResult, row: RowResult) -> BenchRow:
    """Findings about the whole test stand on its last row that counts."""
    is_last = [row] == result.counted_rows[-1:]
    figures = row_figures(result, row)
    known = (f for f in figures if f.number)
    note = result.test.status_note
    sent_back = [{"level": "note", "text": note}] if note and is_last else []
    return BenchRow(
        results=[figure.number for figure in figures],
        summary=", ".join(
            f"{f.label.letter + f.label.subscript or f.label.title} {f.number} {f.label.unit}"
            for f in known
        ),
        findings=[
            {"level": finding.level, "text": finding.advised}
            for finding in results.findings_of(result.test.pk)
            if finding.code not in _QUIET and finding.row in (row.number, None if is_last else 0)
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
                        "seen": str(row.stored.current[cell, position].token),
                    }
                    for (cell, position), amount in mend.changes.items()
                ],
            )
            for mend in (row.mends if row.counts else [])
        ],
        excluded=row.stored.determination.excluded_because,
        dries_on=bool(row.stored.determination.drying),
    )
