"""Lays out a sample's results for paper: a block for each topic, in the trade's usual form."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from labtests.mechanics.formulas.grading import SYSTEMS, Point
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed, significant, trimmed
from labtests.methods.framework.graphs import OutcomeTable
from labtests.methods.framework.method import Aspect
from labtests.methods.framework.result_words import worded
from labtests.models import User
from labtests.reports.charts.drawing import PointStyle
from labtests.reports.charts.grading import grading_chart
from labtests.reports.charts.method_charts import method_chart
from labtests.reports.charts.phase_diagram import phase_diagram
from labtests.reports.charts.plasticity import plasticity_chart
from labtests.reports.figures import Conclusion, Figure, Label, boundaries_note, figure
from labtests.services.derivation.certificates.topics import Given, Subject, Topic
from labtests.services.derivation.results.evaluation import TestResult

from .sections import detail_sentences, method_in_words, who_tested

_MOST_POINTS_IN_A_COLUMN = 16


@dataclass(frozen=True)
class Points:
    """Holds the narrow table of points that stands beside a chart."""

    title: str
    headings: list[Label]
    rows: list[list[str]]


@dataclass(frozen=True)
class Block:
    """A Block is one topic as it is printed, with its figures, its tests and any chart."""

    subject: str
    title: str
    counts: bool  # false if another test gives the reported result
    specimen: str
    leading: list[Figure]
    further: list[Figure]
    classes: list[Conclusion]
    provenance: list[str]  # a line for the method, the tester and the date
    notes: list[str]
    chart: str = ""
    points: list[Points] = field(default_factory=list)  # beside the chart
    tables: list[Points] = field(default_factory=list)  # across the page


def given_figure(given: Given, display: Display) -> Figure:
    """Return one of a topic's results as it is printed."""
    if isinstance(given.value, str):
        label = replace(Label.of(given.quantity, display), unit="")
        return Figure(given.name, label, worded(given.value), assumed=given.assumed)
    shown = figure(given.quantity, given.value, display, assumed=given.assumed)
    return replace(shown, name=given.name, typical="")


def blocks_of(
    topics: Sequence[Topic],
    display: Display,
    marked: Callable[[Figure, Topic], Figure],
    numbers: Mapping[int, str],
    approvers: Mapping[int, User],
) -> list[Block]:
    """Return a block for each topic.

    `marked` may add a standing to each figure. By each test's ID, `numbers` gives its certificate
    and `approvers` the person to name as its approver.
    """
    blocks = []
    for topic in topics:
        leading, further = (
            [marked(given_figure(each, display), topic) for each in some]
            for some in (topic.leading, topic.further)
        )
        block = Block(
            subject=topic.subject,
            title=_title(topic, numbers),
            counts=topic.counts,
            specimen=topic.specimen.title,
            leading=leading,
            further=further,
            classes=[Conclusion(c.system, str(c), c.reason) for c in topic.classes.values()],
            provenance=_provenance(topic, approvers),
            notes=[note for each in topic.tests for note in _notes(each)],
        )
        blocks.append(_ILLUSTRATED.get(topic.subject, _plain)(block, topic, display))
    return blocks


def _title(topic: Topic, numbers: Mapping[int, str]) -> str:
    """Return a block's title. If its result is not the reported one, say where that one is."""
    if topic.counts:
        return topic.title
    (unused,) = topic.tests
    used = topic.results.in_use.get(unused.method.aspect)
    number = numbers.get(used.test.pk) if used else None
    if number and number != numbers.get(unused.test.pk):
        return f"{topic.title}: not the reported result. See certificate {number}."
    return f"{topic.title}: not the reported result"


def _provenance(topic: Topic, approvers: Mapping[int, User]) -> list[str]:
    """Return a line for each test, with its method, its tester and its date."""
    lines = []
    for each in topic.tests:
        title = f"{each.method.title}: " if len(topic.tests) > 1 else ""
        approver = approvers.get(each.test.pk)
        approved = f" Approved by {approver}." if approver else ""
        lines.append(f"{title}{method_in_words(each)}. {who_tested(each)}{approved}")
    return lines


def _notes(result: TestResult) -> list[str]:
    deviations = result.test.deviations
    return [*detail_sentences(result), *([f"Deviations: {deviations}"] if deviations else [])]


def _plain(block: Block, topic: Topic, display: Display) -> Block:
    return block


def _with_phases(block: Block, topic: Topic, display: Display) -> Block:
    results = topic.results
    water = results.phases.sources.get("w")
    if water and (lender := results.specimen_of(water)).key != topic.specimen.key:
        whose = lender.title or "the sample as a whole"
        block = replace(block, notes=[*block.notes, f"The water content is that of {whose}."])
    if "e" not in results.values:
        return block
    return replace(block, chart=phase_diagram(results.values, display, results.assumed))


def _with_plasticity(block: Block, topic: Topic, display: Display) -> Block:
    soil = topic.results.soil
    if "PI" not in soil.values:
        return replace(block, chart=next(filter(None, map(method_chart, topic.tests)), ""))
    ll, pi = (float(100 * soil.values[name]) for name in ("LL", "PI"))
    chart = plasticity_chart([(ll, pi, PointStyle())], soil.family, size=(400, 235))
    return replace(block, chart=chart.svg)


def _with_grading(block: Block, topic: Topic, display: Display) -> Block:
    soil = topic.results.soil
    if not soil.curve:
        own = (_passing(f"{t.method.title} (specimen only)", t.points) for t in topic.tests)
        return replace(block, points=[table for some in own for table in some])
    system, sieving = SYSTEMS[soil.family], topic.results.in_use.get(Aspect.SIEVES)
    sieves = {size for size, _ in sieving.points} if sieving else set()
    sieved = [point for point in soil.curve.points if point[0] in sieves]
    settled = [point for point in soil.curve.points if point[0] not in sieves]
    # Of the sieves that all the soil passed, only the finest is worth printing.
    sieved = sieved[: sum(share < 1 for _, share in sieved) + 1]
    spots = [(float(size), float(share)) for size, share in soil.curve.points]
    return replace(
        block,
        chart=grading_chart([(spots, PointStyle())], system, size=(640, 250)).svg,
        points=[*_passing("Sieving", sieved), *_passing("Sedimentation", settled, exact=False)],
        notes=[*block.notes, boundaries_note(system)],
    )


def _passing(title: str, points: Sequence[Point], *, exact: bool = True) -> Iterator[Points]:
    """Yield the percentages passing, coarsest first, split evenly among tables that fit."""
    size = trimmed if exact else significant
    rows = [[size(mm, 3), fixed(100 * share, 0)] for mm, share in sorted(points, reverse=True)]
    parts = -(-len(rows) // _MOST_POINTS_IN_A_COLUMN)
    for part in range(parts):
        some = rows[part * len(rows) // parts : (part + 1) * len(rows) // parts]
        yield Points(title, [Label("mm"), Label("% passing")], some)


def _with_its_chart(block: Block, topic: Topic, display: Display) -> Block:
    """Add the chart and the points of a test that has a block to itself."""
    (result,) = topic.tests
    tables = [
        _points(each, result, Display(display.units))
        for each in result.tables
        if each.filled_columns
    ]
    if result.whole.tables:  # these are too wide to stand beside the chart
        return replace(block, chart=method_chart(result), tables=tables)
    return replace(block, chart=method_chart(result), points=tables)


def _points(table: OutcomeTable, result: TestResult, display: Display) -> Points:
    columns, rows = table.filled_columns, []
    headings = [Label.of(each, display) for each in columns]
    is_numbered = bool(result.whole.tables and table.noun)
    for number, row in table.rows.items():
        texts = [
            display.number(each, row[each.name]) + ("*" if each.name in table.assumed else "")
            if each.name in row
            else ""
            for each in columns
        ]
        rows.append([result.method.title_of(number), *texts] if is_numbered else texts)
    if not result.whole.tables:
        headings = [replace(each, title="") for each in headings]
    return Points("", [Label(""), *headings] if is_numbered else headings, rows)


_ILLUSTRATED = {
    Subject.DENSITY: _with_phases,
    Subject.LIMITS: _with_plasticity,
    Subject.GRADING: _with_grading,
    Subject.ALONE: _with_its_chart,
}
