"""Builds one test's section of a page or a PDF: its readings and its result."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from django.utils import timezone

from labtests.mechanics.findings import listed
from labtests.mechanics.measurement.dates import day
from labtests.mechanics.measurement.display import Display
from labtests.methods.framework.cells import Cell, SheetUnits
from labtests.methods.framework.graphs import OutcomeTable
from labtests.models import IN_HAND, Reading, Status, Test, User
from labtests.reports.charts.drawing import Chart
from labtests.reports.charts.method_charts import further_charts, method_chart
from labtests.reports.figures import Figure, Label, Line, ReportTable, Value, figures_of
from labtests.selectors.standing import Standing
from labtests.services.derivation.certificates.review import Review
from labtests.services.derivation.results.evaluation import (
    DeterminationResult,
    TestResult,
    place_of,
)
from labtests.services.derivation.results.summary import PROGRESS

MOST_COLUMNS = 9


@dataclass(frozen=True)
class TestSection:
    """Holds what a page or a PDF shows of one test."""

    id: int
    title: str
    method: str
    progress: str  # a code
    progress_words: str
    is_open: bool
    is_withdrawn: bool
    standing: str  # in words, or empty if its progress says enough
    status_note: str
    tables: list[ReportTable]
    chart: str
    charts: list[Chart]  # the further ones
    result_tables: list[ReportTable]  # the results of its stages
    series: list[tuple[int, str]]  # the number and the title of each determination that has one
    constructions: list[tuple[str, str]]  # the key and the title of each that can still be moved
    is_wide: bool
    results: list[Figure]
    details: list[str]
    may_be_overridden: bool
    equipment: str
    reported: str  # a sentence, if the result is another laboratory's
    tested: str  # a sentence that says who did the test, and when
    specimen: str
    deviations: str


def days(dates: Sequence[date]) -> str:
    """Return one date or a range, such as "3 to 5 Mar 2026"."""
    if not dates or min(dates) == max(dates):
        return day(dates[0]) if dates else ""
    first, last = min(dates), max(dates)
    in_one_month = (first.year, first.month) == (last.year, last.month)
    return f"{first.day if in_one_month else day(first)} to {day(last)}"


def reporter(test: Test) -> str:
    """Return the name of the other laboratory that reported the test."""
    return str(test.source["laboratory"] or "laboratory not named")


def section(result: TestResult, display: Display) -> TestSection:
    method, test = result.method, result.test
    is_theirs = test.status == Status.REPORTED
    determinations = [
        determination for determination in result.determinations if determination.stored.current
    ]
    if display.standard:
        display = replace(display, standard=result.conditions.standard)
    return TestSection(
        id=test.pk,
        title=method.title,
        method=method_in_words(result),
        progress=result.progress,
        progress_words=PROGRESS[Status.REPORTED] if is_theirs else result.progress.capitalize(),
        is_open=test.status == Status.TESTING,
        is_withdrawn=test.is_withdrawn,
        standing=_standing(result),
        status_note=test.status_note,
        tables=[each for each in _tables(result, determinations, display) if each.lines],
        chart=method_chart(result),
        charts=further_charts(result),
        result_tables=[
            _of_results(each, result, display)
            for each in result.whole.tables
            if each.filled_columns
        ],
        series=[
            (each.number, method.title_of(each.number))
            for each in determinations
            if each.stored.series
        ],
        constructions=[
            (each.key, each.title)
            for each in result.whole.graphs
            if each.key and test.status in IN_HAND
        ],
        is_wide=len(determinations) > 4
        or bool(result.whole.graphs)
        or (len(determinations) > 2 and any(cell.usual_readings > 2 for cell in result.cells)),
        results=result_figures(result, display),
        details=detail_sentences(result),
        may_be_overridden=test.status in IN_HAND
        and any(q.name in result.values for q in method.overridable),
        equipment=test.equipment,
        reported=_reported(test) if test.source else "",
        tested="" if test.source else who_tested(result),
        specimen=test.specimen_title,
        deviations=test.deviations,
    )


def method_in_words(result: TestResult) -> str:
    return "; ".join(filter(None, [result.reference, result.method.procedure(result.options)]))


def who_tested(result: TestResult) -> str:
    """Return who did the test and when, or "" if it has no readings."""
    if result.test.source:
        return _reported(result.test)
    if not result.stored.readings:
        return ""
    when, testers, typists = days(result.dates), result.testers, result.transcribers
    sentence = f"The readings are dated {when}. No tester was recorded."
    if testers:
        sentence = f"Tested by {_names(testers)}, {when}."
        sentence += " No tester was recorded for some readings." if result.lacks_a_tester else ""
    return f"{sentence} Transcribed by {_names(typists)}." if typists else sentence


def _names(people: Iterable[User]) -> str:
    """Return the names, each isolated so that one in Arabic cannot reorder its neighbours."""
    return listed(f"\u2068{each}\u2069" for each in people)


def detail_sentences(result: TestResult) -> list[str]:
    return [f"{each.label}: {each.text}." for each in result.whole.details]


def _standing(result: TestResult) -> str:
    """Return words for a standing that the test's progress does not show, or else ""."""
    if result.test.is_withdrawn and result.test.status in IN_HAND:
        return "result withdrawn: needs approval again"
    is_pending = result.standing in (Standing.AMENDING, Standing.REISSUE)
    return result.standing.words if is_pending and result.test.is_live else ""


def _reported(test: Test) -> str:
    sentence = "Reported by another laboratory, which is not named."
    if name := test.source["laboratory"]:
        sentence = f"Reported by another laboratory: {name}."
    return f"{sentence} {test.source['remarks']}".strip()


def result_figures(result: TestResult, display: Display) -> list[Figure]:
    figures = figures_of(result.method.results, result.values, result.words, display)
    label = Label.of(result.method.water_content, display)
    figures = [replace(each, label=label) if each.name == "w" else each for each in figures]
    return [replace(each, assumed=each.name in result.assumed) for each in figures]


def taken(reading: Reading) -> str:
    """Return who took a reading and when, with the reason if it is a correction."""
    when = timezone.localtime(reading.taken_at)
    corrected = f". {reading.reason}" if reading.reason else ""
    typist = reading.transcribed_by
    then = f", transcribed by \u2068{typist}\u2069" if typist else f" {when:%H:%M}"
    return f"\u2068{reading.taken_by}\u2069, {day(when)}{then}{corrected}"


def corrections(review: Review) -> Iterator[str]:
    """Yield a line for each reading under review that was corrected."""
    for result, old, new in review.corrections:
        determinations = result.stored.determinations.values()
        number = next(
            r.record.number for r in determinations if r.record.pk == new.determination_id
        )
        label = next(
            (c.label_at(new.position) for c in result.cells if c.name == new.cell), new.cell
        )
        change = f"{label.lower()} from {old} to {str(new) or 'blank'}"
        yield f"{place_of(result.method, number)}: {change} ({taken(new)})"


def _tables(
    result: TestResult, determinations: list[DeterminationResult], display: Display
) -> Iterator[ReportTable]:
    """Yield a test's tables of readings.

    The cells that its determinations share come first, in a table with no headings.
    """
    shared, units = (cell for cell in result.cells if cell.once), result.conditions.sheet_units
    yield ReportTable(
        [""], [line for c in shared for line in _readings(c, determinations[:1], units)]
    )
    if any(not cell.once for cell in result.cells) or result.method.series(result.options):
        for start in range(0, len(determinations), MOST_COLUMNS):
            yield _table(result, determinations[start : start + MOST_COLUMNS], display)


def _table(
    result: TestResult, determinations: list[DeterminationResult], display: Display
) -> ReportTable:
    """Return a table of readings and results, with a column for each determination."""
    lines = []
    heading, beside = result.method.beside_readings(result.whole)
    for cell in (cell for cell in result.cells if not cell.once):
        for line in _readings(cell, determinations, result.conditions.sheet_units):
            more = [Value(beside.get(cell.name, ""))] if beside else []
            lines.append(Line(line.label, line.values + more))
    if any(each.stored.series for each in determinations):
        lines.append(
            Line(Label("Series"), [_of_series(each.stored.series) for each in determinations])
        )
    # A determination shows at full precision even on a certificate, where only the mean is rounded.
    unrounded = Display(display.units)
    for quantity in result.method.determination_results:
        found = [
            determination.outcome.values.get(quantity.name) for determination in determinations
        ]
        if any(found) and not beside:
            assumed = any(quantity.name in each.outcome.assumed for each in determinations)
            values = [
                Value(unrounded.number(quantity, v.value), assumed) if v else Value() for v in found
            ]
            lines.append(Line(Label.of(quantity, display), values, is_result=True))
    noun = result.method.noun
    reasons = {
        determination.number: determination.stored.record.excluded_because
        for determination in determinations
    }
    return ReportTable(
        columns=[
            result.method.title_of(n) + (" (excluded)" if why else "") for n, why in reasons.items()
        ]
        + ([heading] if beside else []),
        lines=lines,
        notes=[f"{noun} {n} is excluded: {why}" for n, why in reasons.items() if why],
    )


def _of_series(reading: Reading | None) -> Value:
    return Value(reading.label, detail=taken(reading)) if reading else Value()


def _of_results(table: OutcomeTable, result: TestResult, display: Display) -> ReportTable:
    """Return one of an outcome's tables, with a column for each of its rows."""
    unrounded, lines = Display(display.units), []
    for each in table.filled_columns:
        numbers = (row.get(each.name) for row in table.rows.values())
        values = [
            Value() if n is None else Value(unrounded.number(each, n), each.name in table.assumed)
            for n in numbers
        ]
        lines.append(Line(Label.of(each, display), values, is_result=True))
    return ReportTable([table.noun and result.method.title_of(n) for n in table.rows], lines)


def _readings(
    cell: Cell, determinations: list[DeterminationResult], units: SheetUnits
) -> Iterator[Line]:
    """Yield one line for the cell, with its readings side by side, unless it was never used."""
    typed = {
        a.unit.symbol
        for determination in determinations
        for slot, a in determination.stored.amounts.items()
        if slot[0] == cell.name
    }
    unit, values = typed.pop() if len(typed) == 1 else cell.unit_in(units), []
    for determination in determinations:
        slots = sorted(slot for slot in determination.stored.current if slot[0] == cell.name)
        current = [determination.stored.current[slot] for slot in slots]
        replaced = [
            old
            for slot in slots
            for old, new in pairwise(determination.stored.versions(slot))
            if str(old) != str(new)  # confirming a reading's time stores the same value again
        ]
        values.append(
            Value(
                text=", ".join(reading.under(unit) for reading in current if str(reading)),
                was=[reading.under(unit) for reading in replaced if str(reading)],
                detail="\n".join(dict.fromkeys(map(taken, current))),
            )
        )
    if any(value.text or value.was for value in values):
        yield Line(Label(cell.label, unit), values)
