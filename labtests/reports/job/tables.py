"""Builds a job report's summary tables, and the rows that its charts plot.

Every figure in a row is stated by one of the certificates that the row names.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from labtests.mechanics.formulas.grading import SYSTEMS
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.quantities import NATURAL_W
from labtests.methods import METHODS
from labtests.models import Sample, Specimen
from labtests.reports.figures import Label, boundaries_note
from labtests.reports.sample.printed_blocks import given_figure
from labtests.reports.site.properties import CLASSES, properties
from labtests.reports.site.tables import (
    Table,
    TableCell,
    TableColumn,
    depth_in,
    without_empty_columns,
)
from labtests.selectors.certificates import Issued
from labtests.selectors.result_rows import MARKS, ResultRow
from labtests.services.derivation.certificates.delivered import delivered_topics
from labtests.services.derivation.certificates.issued_statements import IssuedStatements
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.derivation.certificates.topics import Given, Subject, Topic
from labtests.services.derivation.results.evaluation import TestResult

# A table's key is one of these two, or the key of a method that has a table to itself.
_INDEX, _GRADING = "index tests", "grading tests"
_SHARED_TITLES = {_INDEX: "Classification tests", _GRADING: "Particle size distribution"}
# A certificate gives these results in small type, but they belong in a summary too.
_FURTHER = {
    Subject.DENSITY: {"e", "S"},
    Subject.LIMITS: {"passing_425"},
    Subject.GRADING: {"fines", "D10", "D60", "Cu", "Cc"},
}
_FIRST_COLUMNS = (NATURAL_W, "rho", "w", "rho_d", "Gs", "rho_s", "e", "S", "LL", "PL", "PI")


@dataclass
class _Row:
    """Holds one specimen's figures in one table, and the certificates that they come from."""

    sample: Sample
    specimen: Specimen
    variant: str
    cells: dict[str, TableCell] = field(default_factory=dict)
    certificates: dict[str, None] = field(default_factory=dict)
    # The charts plot these, which are the same results before they are rounded.
    values: dict[str, float] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    curve: list[tuple[float, float]] = field(default_factory=list)
    against: int | None = None

    @property
    def plotted(self) -> ResultRow:
        sample, top = self.sample, self.specimen.depth or self.sample.top
        marks = dict.fromkeys(MARKS, frozenset[str]())
        marks["assumed"] = frozenset(name for name, cell in self.cells.items() if cell.marks)
        return ResultRow(
            pk=sample.pk,
            lab_number=sample.lab_number,
            borehole_id=sample.borehole_id,
            borehole=sample.borehole.name,
            top=top,
            depth=float(top.base) if top else None,
            ref=sample.ref,
            type=sample.type,
            is_void=False,
            unit="",
            values=self.values,
            words=self.words,
            curve=self.curve,
            texture=None,
            worst=None,
            tests=[],
            specimen=self.specimen.name,
            against=self.against,
            has_water_test=False,
            laboratories=(),
            **marks,
        )


class JobTables:
    """Gathers the figures, methods and deviations of a job report's certificates into tables."""

    def __init__(self, contents: Contents) -> None:
        self.project = contents.scope.project
        self.rows: dict[str, dict[object, _Row]] = defaultdict(dict)
        self.labels: dict[str, dict[str, Label]] = defaultdict(dict)
        self.notes: dict[str, dict[str, None]] = defaultdict(dict)
        self.methods: Counter[tuple[str, str, str]] = Counter()
        self.deviations: list[list[str]] = []
        self.subjects: dict[int, str] = {}  # the titles of each certificate's tests, by its ID
        self.with_remarks: list[str] = []  # the numbers of the certificates that have remarks
        for issued, topics, display in delivered_topics(contents.certificates):
            self._add_certificate(issued, topics, display)

    def _add_certificate(self, issued: Issued, topics: list[Topic], display: Display) -> None:
        number, tests = issued.certificate.number, [t for topic in topics for t in topic.tests]
        titles = dict.fromkeys(each.method.title.lower() for each in tests)
        self.subjects[issued.certificate.pk] = ", ".join(titles).capitalize()
        for each in tests:
            title = each.method.title
            self.methods[title, each.reference, each.method.procedure(each.options)] += 1
            if each.test.deviations:
                sample = topics[0].results.sample
                self.deviations.append([number, sample.title, title, each.test.deviations])
        if IssuedStatements.read(issued.statements).remarks:
            self.with_remarks.append(number)
        for topic in topics:
            if topic.counts:
                self._add_topic(topic, number, display)

    def _add_topic(self, topic: Topic, number: str, display: Display) -> None:
        """Add the topic's results to the row of its specimen."""
        results, key, variant = topic.results, _table_key(topic), ""
        further = _FURTHER.get(topic.subject, set())
        if key not in (_INDEX, _GRADING):
            test = topic.lead
            if topic.subject is Subject.ALONE:
                variant = test.method.variant_title(test.options)
            further = {"A", *(each.name for each in test.method.results)}
        new = _Row(results.sample, topic.specimen, variant)
        row = self.rows[key].setdefault((results.sample, new.specimen.key, variant), new)
        for given in (*topic.leading, *(each for each in topic.further if each.name in further)):
            if given.name not in row.cells:
                self._add_figure(key, row, given, display)
                row.certificates[number] = None
        for name, found in topic.classes.items():
            if name in CLASSES and name not in row.cells:
                row.cells[name], row.words[name] = TableCell(found.symbol), found.symbol
                self.labels[key].setdefault(name, Label(CLASSES[name]))
                row.certificates[number] = None
        if topic.subject is Subject.GRADING and results.soil.curve:
            row.curve = [(float(size), float(share)) for size, share in results.soil.curve.points]
            self.notes[key][boundaries_note(SYSTEMS[results.soil.family])] = None
        for test in topic.tests:
            row.against = row.against or test.test.reference_id
            self.notes[key] |= dict.fromkeys(_notes_on(test, results.soil.family))

    def _add_figure(self, key: str, row: _Row, given: Given, display: Display) -> None:
        figure = given_figure(given, display)
        row.cells[given.name] = TableCell(figure.number, "assumed" if given.assumed else "")
        if isinstance(given.value, str):
            row.words[given.name] = given.value
        else:
            row.values[given.name] = float(given.value.value)
        self.labels[key].setdefault(given.name, Label.of(given.quantity, display))

    def plotted_rows(self) -> list[ResultRow]:
        """Return the rows of all the tables of results, in the form that charts take."""
        return [row.plotted for rows in self.rows.values() for row in rows.values() if row.cells]

    def results(self) -> Iterator[Table]:
        """Yield each table of results that has any rows."""
        for key in (_INDEX, _GRADING, *METHODS):
            if filled := [row for row in self.rows[key].values() if row.cells]:
                yield without_empty_columns(self._table(key, filled))

    def _table(self, key: str, rows: list[_Row]) -> Table:
        order = dict.fromkeys([*_FIRST_COLUMNS, *properties(), *CLASSES])
        if key == _GRADING:
            order = dict.fromkeys(["cobbles", "gravel", "sand", "silt", "clay", "fines", *order])
        labels = self.labels[key]
        names = [name for name in order if name in labels]
        texts = ("Reference", "Type", "Specimen", "Lab number", "Description", "Procedure")
        columns = [
            TableColumn(Label("Location")),
            TableColumn(Label("Depth", self.project.depth_unit), is_number=True),
            *(TableColumn(Label(each)) for each in texts),
            *(TableColumn(labels[name], name not in CLASSES, name, True) for name in names),
            TableColumn(Label("Certificate")),
        ]
        lines = []
        for row in rows:
            sample = row.sample
            description = "" if key != _INDEX else " ".join(sample.description.split())
            depth = depth_in(row.specimen.depth or sample.top, self.project)
            identity = (sample.borehole.name, depth, sample.ref, sample.type, row.specimen.ref)
            lines.append(
                [
                    *map(TableCell, (*identity, sample.lab_number, description, row.variant)),
                    *(row.cells.get(name, TableCell()) for name in names),
                    TableCell(", ".join(row.certificates)),
                ]
            )
        title = _SHARED_TITLES.get(key) or METHODS[key].title
        return Table(key, title, columns, lines, list(self.notes[key]))

    def of_methods(self) -> Table:
        """Return a table that counts the tests done by each method and procedure."""
        lines = [[*key, str(count)] for key, count in sorted(self.methods.items())]
        table = plain_table("Methods", ("Test", "Method", "Procedure", "Tests"), lines)
        counts = [each._replace(is_number=True) for each in table.columns[-1:]]
        return replace(table, columns=[*table.columns[:-1], *counts])

    def of_deviations(self) -> Table:
        titles = ("Certificate", "Sample", "Test", "Deviation")
        return plain_table("Deviations", titles, self.deviations)


def plain_table(title: str, headings: tuple[str, ...], lines: list[list[str]]) -> Table:
    """Return a table of plain texts, without the columns that are empty."""
    columns = [TableColumn(Label(each)) for each in headings]
    return without_empty_columns(
        Table("", title, columns, [[TableCell(text) for text in line] for line in lines])
    )


def _notes_on(result: TestResult, family: str) -> Iterator[str]:
    """Yield the notes that a table needs if it has this test's results."""
    if result.method.ags and (caveat := result.method.ags.caveat(family)):
        yield caveat
    if result.method.refers_to:
        yield "Every result is calculated from unrounded values."
        details = (each for each in result.whole.details if each.key in ("specification", "rule"))
        yield from (f"{each.label}: {each.text}." for each in details)


def _table_key(topic: Topic) -> str:
    """Return the key of the table that the topic's figures go in."""
    if topic.subject is Subject.GRADING:
        return _GRADING
    method = topic.lead.method
    return method.key if topic.subject is Subject.ALONE or method.refers_to else _INDEX
