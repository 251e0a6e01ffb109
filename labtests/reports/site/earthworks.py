"""Shows a project's field densities in one table, and on the curves that they are judged by."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.functional import cached_property

from labtests.mechanics.formulas.fill_specification import RULE
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.quantities import QUANTITIES
from labtests.methods.compaction.relative_compaction import (
    AGAINST,
    REFERENCE_DENSITY,
    REFERENCE_W,
    RELATIVE_COMPACTION,
    VERDICT,
)
from labtests.methods.framework.conditions import specification_of
from labtests.methods.framework.result_words import ResultWord, worded
from labtests.models import Project
from labtests.reports.charts.compaction import CompactionChart, draw_test, peaks_of
from labtests.reports.charts.drawing import Chart, PointStyle
from labtests.reports.charts.sample_symbols import SampleSymbols
from labtests.reports.figures import Label
from labtests.selectors.result_rows import ResultRow
from labtests.selectors.samples import samples
from labtests.services.derivation.results.deriving import derive_many
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.reference_tests import title_of_reference

from .tables import Table, TableCell, TableColumn, depth_in, laboratories_of, marks_of, sample_link

_FIELD = PointStyle("#c2660a", "square", hint="Field density")
_FAILS = PointStyle("#b3261e", "cross", hint="Fails")
_NOT_FINAL = _FIELD._replace(hollow=True, hint="Hollow: not final")
_WHOSE_GS = (
    "The air voids lines are drawn for the Gs of the compaction test's sample. "
    "A field density's air voids are calculated from the Gs of its own sample."
)
_IN_THE_TABLE = (*(QUANTITIES[name] for name in ("rho", "w", "rho_d", "A")), *AGAINST)


@dataclass
class Earthworks:
    """Picks the field densities from a project's rows, and makes their charts and their table."""

    project: Project
    all_rows: Sequence[ResultRow]

    @cached_property
    def rows(self) -> list[ResultRow]:
        """Return the rows whose dry density is compared with a maximum, or has a verdict."""
        return [
            row
            for row in self.all_rows
            if "rho_d" in row.values
            and (row.against or RELATIVE_COMPACTION.name in row.values or VERDICT.name in row.words)
        ]

    @cached_property
    def references(self) -> dict[int, TestResult]:
        """Return the compaction tests that the rows are measured against, by ID."""
        wanted = {row.against for row in self.rows if row.against}
        batch = list(samples().filter(tests__in=wanted).distinct()) if wanted else []
        tests = (
            each for results in (derive_many(batch) if batch else ()) for each in results.tests
        )
        return {each.test.pk: each for each in tests if each.test.pk in wanted}

    def charts(self) -> Iterator[Chart]:
        """Yield a chart for each compaction test, and for each maximum that was only stated."""
        groups = defaultdict(list)
        for row in self.rows:
            if "w" in row.values and (maximum := row.values.get(REFERENCE_DENSITY.name)):
                groups[row.against or 0, maximum, row.values.get(REFERENCE_W.name)].append(row)
        for number, ((against, maximum, optimum), rows) in enumerate(groups.items(), 1):
            yield self._chart(
                f"compaction-{number}", self.references.get(against), maximum, optimum, rows
            )

    def _chart(
        self,
        key: str,
        reference: TestResult | None,
        maximum: float,
        optimum: float | None,
        rows: list[ResultRow],
    ) -> Chart:
        display, specification = Display(self.project.units), specification_of(self.project)
        spots = [(row.values["w"], row.values["rho_d"]) for row in rows]
        peak = (spots[0][0] if optimum is None else optimum, maximum)
        least = (peak[0], maximum * float(specification.least_compaction or 1))
        peaks = [spot for spot, _ in peaks_of(reference)] if reference else []
        points = reference.points if reference else []
        chart = CompactionChart(points, display, [*spots, peak, least, *peaks], height=320)
        chart.shade(specification, maximum, optimum)
        if reference:
            draw_test(chart, reference)
            title = f"Field densities against {title_of_reference(reference.test)}"
        else:
            stated = display.text_of(REFERENCE_DENSITY, maximum)
            title = f"Field densities against a stated maximum of {stated}"
        symbols, keys = SampleSymbols(rows, display), dict[PointStyle, None]()
        for row, spot in zip(rows, spots, strict=True):
            verdict = row.words.get(VERDICT.name, "")
            relative = display.text_of(RELATIVE_COMPACTION, row.values[RELATIVE_COMPACTION.name])
            usual = symbols.style_of(row, RELATIVE_COMPACTION.name, f"{relative} {worded(verdict)}")
            kind = _FAILS if verdict == ResultWord.FAIL else _FIELD
            is_open = RELATIVE_COMPACTION.name in row.not_final
            chart.draw_point(*spot, kind._replace(hollow=is_open, hint=usual.hint, link=usual.link))
            keys |= dict.fromkeys([kind, _NOT_FINAL] if is_open else [kind])
        note = _WHOSE_GS if reference and reference.conditions.gs else ""
        return Chart(key, title, chart.svg(title, list(keys)), note=note)

    def table(self) -> Table:
        display, link = Display(self.project.units), sample_link()
        known = {name for row in self.rows for name in (*row.values, *row.words)}
        quantities = [each for each in _IN_THE_TABLE if each.name in known]

        def reference(row: ResultRow) -> str:
            if row.against:
                return str(self.references[row.against].test.sample)
            return "Stated" if REFERENCE_DENSITY.name in row.values else ""

        lines = [
            [
                TableCell(row.lab_number, link=link(row.pk)),
                *map(
                    TableCell,
                    (row.borehole, depth_in(row.top, self.project), row.ref, reference(row)),
                ),
                *(
                    TableCell(
                        display.number(each, row.values[each.name])
                        if each.name in row.values
                        else worded(row.words.get(each.name, "")),
                        marks_of(row, each.name),
                    )
                    for each in quantities
                ),
            ]
            for row in self.rows
        ]
        columns = [
            *(TableColumn(Label(title)) for title in ("Lab number", "Location")),
            TableColumn(Label("Depth", self.project.depth_unit), is_number=True),
            *(TableColumn(Label(title)) for title in ("Reference", "Maximum from")),
            *(TableColumn(Label.of(each, display), True, is_result=True) for each in quantities),
        ]
        notes = []
        if specification := str(specification_of(self.project)):
            notes.append(f"Specification: {specification}. Decision rule: {RULE}.")
        title = "Field densities"
        return Table(
            "field-densities", title, columns, lines, notes, True, laboratories_of(self.rows)
        )
