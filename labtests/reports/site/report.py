"""Gathers the charts and tables of a borehole's report and of a project's report."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.utils.functional import cached_property

from labtests.mechanics.classification.british_iso_indian import OWN_CLASSES
from labtests.mechanics.findings import listed
from labtests.mechanics.formulas.grading import SYSTEMS
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.units import UNITS
from labtests.mechanics.quantities import Quantity
from labtests.models import Borehole, Project, Sample, Stratum
from labtests.reports.charts.borehole_log import borehole_log
from labtests.reports.charts.drawing import Chart
from labtests.reports.charts.grading import grading_chart
from labtests.reports.charts.plan import plan
from labtests.reports.charts.plasticity import plasticity_chart
from labtests.reports.charts.profiles import Depths, property_chart, stress_chart
from labtests.reports.charts.sample_symbols import COLOURINGS, SampleSymbols, usual_colouring
from labtests.reports.charts.texture import texture_triangle
from labtests.reports.pdf.charts_and_tables import printed_results
from labtests.reports.sample.report import Facts, given
from labtests.selectors.result_rows import (
    CURVE,
    Afresh,
    Filters,
    ResultRow,
    filtered_rows,
    result_rows,
)
from labtests.selectors.samples import boreholes_of, strata_of
from labtests.services.derivation.results.overburden import Overburden, overburden_of
from labtests.services.derivation.results.summary import PROGRESS, STATUSES, summaries_now

from .earthworks import Earthworks
from .overburden import overburden_table, strata_table
from .statistics import statistics_matrix, statistics_table
from .tables import Table, laboratories_of, present, results_table, sorted_rows

MOST_CURVES = 150


@dataclass
class BoreholeReport:
    """Holds what a borehole's page and its PDF show: the log, the results and the stresses."""

    borehole: Borehole
    by_elevation: bool = False
    sort: str = ""
    afresh: Afresh | None = summaries_now  # None for a page, which cannot wait to recalculate

    @property
    def project(self) -> Project:
        return self.borehole.project

    @property
    def title(self) -> str:
        return f"{self.borehole.get_kind_display()} report"

    @property
    def name(self) -> str:
        return f"{self.project} {self.borehole}"

    @property
    def facts(self) -> Facts:
        hole = self.borehole
        return given(
            ("Ground level", hole.ground_level),
            ("Water table", _water_table(hole)),
            ("Easting", hole.easting),
            ("Northing", hole.northing),
            ("Results from", ", ".join(laboratories_of(self.rows))),
        )

    @cached_property
    def strata(self) -> list[Stratum]:
        return strata_of([self.borehole])

    @cached_property
    def rows(self) -> list[ResultRow]:
        return sorted_rows(
            result_rows(self.borehole.samples.all(), self.strata, self.afresh), self.sort
        )

    @cached_property
    def overburden(self) -> Overburden:
        return overburden_of(self.borehole, self.strata, self.rows)

    @property
    def lacking(self) -> list[str]:
        """Return a sentence for each thing that stops the stress profile or limits it."""
        sentences, unit = [], UNITS[self.project.depth_unit]
        if empty := dict.fromkeys(e.stratum for e in self.overburden.layers if not e.unit_weight):
            names = dict.fromkeys(stratum.name for stratum in empty)
            where = listed(names) if len(empty) <= 3 else f"{len(empty)} of the strata"
            remedy = (
                "Assume a unit weight to calculate the stresses further down."
                if self.overburden.stresses
                else "Assume a unit weight to calculate the stresses."
            )
            sentences.append(f"No unit weight was measured in {where}. {remedy}")
        if (gap := self.overburden.gap_at) is not None:
            depth = f"{fixed(gap / unit.size, 2)} {unit.symbol}"
            sentences.append(f"The strata do not join at {depth}, so the stresses stop there.")
        if self.overburden.stresses and not self.borehole.water_table:
            sentences.append("No water table is recorded, so the pore pressure is taken as zero.")
        return sentences

    @cached_property
    def charts(self) -> dict[str, Chart]:
        level = self.borehole.ground_level
        depths = Depths(self.project, float(level.base) if level and self.by_elevation else None)
        below = self.overburden.stresses
        stress = stress_chart(
            [self.overburden.at_ground, *below] if below else [], self.rows, depths
        )
        log = borehole_log(self.borehole, self.strata, self.rows, depths)
        return {c.key: c for c in (log, stress) if c}

    def tables(self) -> Iterator[Table]:
        """Yield the tables that can be downloaded as spreadsheets."""
        yield results_table(self.project, _live(self.rows), everything=True)
        if self.strata:
            yield overburden_table(self.project, self.overburden)

    def printed_tables(self) -> Iterator[Table]:
        """Yield the tables of the PDF."""
        yield from printed_results(self.project, self.rows)
        if any(stratum.description for stratum in self.strata):
            yield strata_table(self.project, self.strata)
        if self.overburden.stresses:
            yield overburden_table(self.project, self.overburden)


@dataclass
class ProjectReport:
    """Holds what a project's page and its PDF show, for the samples that pass the filters."""

    project: Project
    filters: Filters = field(default_factory=Filters)
    plotted: str = ""  # the name of the property to plot against depth
    sort: str = ""
    colour_by: str = ""
    afresh: Afresh | None = summaries_now

    title = "Project report"
    lacking = ()

    @property
    def name(self) -> str:
        return self.project.code

    @property
    def facts(self) -> Facts:
        tests = ", ".join(
            f"{self.progress[state]} {title.lower()}"
            for state, title in PROGRESS.items()
            if self.progress[state]
        )
        others = ("Results from", ", ".join(laboratories_of(self.rows)))
        return given(("Samples", _counted(self.rows)), ("Tests", tests), others) + self.filter_facts

    @property
    def filter_facts(self) -> Facts:
        """Return a label and a text for each filter that narrows the report."""
        by = self.filters
        depths = [
            f"{word} {depth}"
            for word, depth in (("from", by.shallowest), ("to", by.deepest))
            if depth
        ]
        return given(
            ("Only boreholes", ", ".join(b.name for b in self.boreholes if b.pk in by.boreholes)),
            ("Only unit", by.unit),
            ("Only depths", " ".join(depths)),
            ("Only status", STATUSES.get(by.status)),
        )

    @cached_property
    def boreholes(self) -> list[Borehole]:
        return boreholes_of(self.project)

    @cached_property
    def strata(self) -> list[Stratum]:
        return strata_of(self.boreholes)

    @cached_property
    def rows(self) -> list[ResultRow]:
        samples = Sample.objects.filter(borehole__project=self.project)
        return sorted_rows(
            filtered_rows(samples, self.strata, self.filters, self.afresh), self.sort
        )

    @cached_property
    def _with_results(self) -> list[ResultRow]:
        return [row for row in self.rows if row.has_results]

    @property
    def has_units(self) -> bool:
        """Return whether any stratum has been given a geological unit."""
        return any(stratum.unit for stratum in self.strata)

    @cached_property
    def colouring(self) -> str:
        """Return what the points' colours stand for, as a key of `COLOURINGS`."""
        is_chosen = self.colour_by in COLOURINGS
        return self.colour_by if is_chosen else usual_colouring(self._with_results)

    @cached_property
    def earthworks(self) -> Earthworks:
        return Earthworks(self.project, self.rows)

    @cached_property
    def progress(self) -> dict[str, int]:
        """Count the tests by how far they have got."""
        return Counter(state for row in self.rows for state in row.tests)

    @cached_property
    def quantities(self) -> list[Quantity]:
        """Return the properties for which some sample has a number."""
        known = set[str]().union(*(row.values for row in self.rows))
        return [each for each in present(self.rows, everything=True) if each.name in known]

    @cached_property
    def quantity(self) -> Quantity | None:
        """Return the property to plot against depth: the chosen one, or else the first."""
        chosen = (each for each in self.quantities if each.name == self.plotted)
        return next(chosen, self.quantities[0] if self.quantities else None)

    @cached_property
    def charts(self) -> dict[str, Chart]:
        sampled = {row.borehole_id for row in self.rows}
        holes = [b for b in self.boreholes if b.pk in sampled or self.filters == Filters()]
        charts = (
            self.quantity
            and property_chart(self.project, self.rows, self.quantity, self._symbols()),
            plan(holes, self.project.depth_unit),
            self._plasticity(),
            self._texture(),
            self._gradings(),
            *self.earthworks.charts(),
        )
        return {chart.key: chart for chart in charts if chart}

    def tables(self) -> Iterator[Table]:
        """Yield the tables that can be downloaded as spreadsheets."""
        yield results_table(self.project, _live(self.rows), everything=True)
        if self.earthworks.rows:
            yield self.earthworks.table()
        if self.quantities:
            yield statistics_table(self.project, self.rows, self.quantities)

    def printed_tables(self) -> Iterator[Table]:
        """Yield the tables of the PDF."""
        yield from printed_results(self.project, self.rows)
        if self.earthworks.rows:
            yield self.earthworks.table()
        main = [each for each in present(self.rows) if each in self.quantities]
        if self.quantity and self.quantity not in main:
            main.append(self.quantity)
        if main:
            yield statistics_matrix(self.project, self._with_results, main)

    def _symbols(self) -> SampleSymbols:
        return SampleSymbols(self._with_results, Display(self.project.units), self.colouring)

    def _plasticity(self) -> Chart | None:
        symbols = self._symbols()
        limits = [
            (r, 100 * r.values["LL"], 100 * r.values["PI"])
            for r in self.rows
            if {"LL", "PI"} <= r.values.keys()
        ]
        points = [
            (ll, pi, symbols.style_of(row, "PI", f"LL {ll:.0f}, PI {pi:.0f}"))
            for row, ll, pi in limits
        ]
        family, size = self.project.standard, (440, 360)
        return plasticity_chart(points, family, symbols.legend(), size) if points else None

    def _texture(self) -> Chart | None:
        symbols = self._symbols()
        points = [
            (*r.texture, symbols.style_of(r, CURVE, r.words.get("usda", "")))
            for r in self.rows
            if r.texture
        ]
        return texture_triangle(points, legend=symbols.legend()) if points else None

    def _gradings(self) -> Chart | None:
        graded, symbols = [row for row in self.rows if row.curve], self._symbols()
        if not graded:
            return None
        shown, note = graded[:: math.ceil(len(graded) / MOST_CURVES)], ""
        if len(shown) < len(graded):
            note = f"The chart shows {len(shown)} of the {len(graded)} curves, evenly chosen."
        own = OWN_CLASSES[self.project.standard][0]
        curves = [
            (row.curve, symbols.style_of(row, CURVE, row.words.get(own, ""))) for row in shown
        ]
        system = SYSTEMS[self.project.standard]
        return grading_chart(curves, system, symbols.legend(shapes=False), note)


Report = BoreholeReport | ProjectReport


def _live(rows: Sequence[ResultRow]) -> list[ResultRow]:
    return [row for row in rows if not row.is_void]


def _counted(rows: Sequence[ResultRow]) -> str:
    """Return the number of samples in words, and how many have results if not all do."""
    count, tested = len({r.pk for r in _live(rows)}), len({r.pk for r in rows if r.has_results})
    return str(count) if count == tested else f"{count}, of which {tested} have results"


def _water_table(hole: Borehole) -> str:
    depth = hole.water_table
    if depth is None:
        return "not recorded"
    text = f"{str(depth)[1:]} above the ground" if depth.number < 0 else f"{depth} deep"
    if hole.water_depth:
        return text
    return f"{text}, from a water strike" + (
        f" at {hole.water_strike}" if hole.water_rose_to else ""
    )
