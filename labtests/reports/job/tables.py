"""Builds a job report's summary tables.

Every figure in a row is stated by one of the certificates that the row names.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from labtests.mechanics.formulas.grading import SYSTEMS
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.quantities import NATURAL_W
from labtests.methods import METHODS
from labtests.models import Sample
from labtests.reports.figures import Label, boundaries_note
from labtests.reports.sample.printed_blocks import given_figure
from labtests.reports.site.properties import CLASSES, properties
from labtests.reports.site.tables import (
    SPECIMENS_W_NOTE,
    Table,
    TableCell,
    TableColumn,
    depth_in,
    without_empty_columns,
)
from labtests.selectors.certificates import Issued
from labtests.selectors.samples import BATCH
from labtests.services.derivation.certificates.issued_statements import IssuedStatements
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.derivation.certificates.outdated import certified_results
from labtests.services.derivation.certificates.statement_keys import REMARKS
from labtests.services.derivation.certificates.topics import Given, Subject, Topic, topics_of
from labtests.services.derivation.results.specimens import depth_of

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
    depth: str
    specimen: str
    variant: str
    cells: dict[str, TableCell] = field(default_factory=dict)
    certificates: dict[str, None] = field(default_factory=dict)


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
        bound, samples = set(contents.certificates), contents.samples
        for start in range(0, len(samples), BATCH):
            for results, current in certified_results(samples[start : start + BATCH]):
                for issued in (each for each in current if each.certificate in bound):
                    self._add_certificate(issued, topics_of(results, issued.tests))

    def _add_certificate(self, issued: Issued, topics: list[Topic]) -> None:
        number, tests = issued.certificate.number, [t for topic in topics for t in topic.tests]
        titles = dict.fromkeys(each.method.title.lower() for each in tests)
        self.subjects[issued.certificate.pk] = ", ".join(titles).capitalize()
        for each in tests:
            title = each.method.title
            self.methods[title, each.reference, each.method.procedure(each.options)] += 1
            if each.test.deviations:
                sample = topics[0].results.sample
                self.deviations.append([number, sample.title, title, each.test.deviations])
        statements = IssuedStatements.read(issued.statements).statements
        if any(each.key == REMARKS and each.text for each in statements):
            self.with_remarks.append(number)
        stated = {each.key.name for each in statements if each.key.is_result and each.value}
        for topic in topics:
            if topic.counts:
                self._add_topic(topic, number, stated | ({"rho_s"} if "Gs" in stated else set()))

    def _add_topic(self, topic: Topic, number: str, stated: set[str]) -> None:
        """Add to the specimen's row those of the topic's results that the certificate `stated`."""
        results, key, variant = topic.results, _table_key(topic), ""
        further = _FURTHER.get(topic.subject, set())
        if key not in (_INDEX, _GRADING):
            (test,) = topic.tests
            if topic.subject is Subject.ALONE:
                variant = test.method.variant_title(test.options)
            further = {"A", *(each.name for each in test.method.results)}
        depth = depth_of(each for each in topic.tests) or results.sample.top
        specimen = ", ".join(
            dict.fromkeys(t.test.specimen_ref for t in topic.tests if t.test.specimen_ref)
        )
        new = _Row(results.sample, depth_in(depth, self.project), specimen, variant)
        row = self.rows[key].setdefault((results.sample, id(results)), new)
        display = Display(self.project.units, results.phases.conditions.standard)
        for given in (*topic.leading, *(each for each in topic.further if each.name in further)):
            if given.name in stated and given.name not in row.cells:
                self._add_figure(key, row, given, display)
                row.certificates[number] = None
        for name, found in topic.classes.items():
            if name in stated and name in CLASSES and name not in row.cells:
                row.cells[name] = TableCell(found.symbol)
                self.labels[key].setdefault(name, Label(CLASSES[name]))
                row.certificates[number] = None
        if topic.subject is Subject.GRADING:
            self.notes[key][boundaries_note(SYSTEMS[results.soil.family])] = None
        for test in (each for each in topic.tests if each.method.refers_to):
            self.notes[key]["Every result is calculated from unrounded values."] = None
            for each in test.whole.details:
                if each.key in ("specification", "rule"):
                    self.notes[key][f"{each.label}: {each.text}."] = None

    def _add_figure(self, key: str, row: _Row, given: Given, display: Display) -> None:
        figure, quantity = given_figure(given, display), given.quantity
        row.cells[given.name] = TableCell(figure.number, "assumed" if given.assumed else "")
        named = properties()[NATURAL_W] if given.name == NATURAL_W else quantity
        self.labels[key].setdefault(given.name, Label.of(named, display))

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
            if "w" in row.cells and row.cells["w"] == row.cells.get(NATURAL_W):
                del row.cells["w"]
            description = "" if key != _INDEX else " ".join(sample.description.split())
            identity = (sample.borehole.name, row.depth, sample.ref, sample.type, row.specimen)
            lines.append(
                [
                    *map(TableCell, (*identity, sample.lab_number, description, row.variant)),
                    *(row.cells.get(name, TableCell()) for name in names),
                    TableCell(", ".join(row.certificates)),
                ]
            )
        if NATURAL_W in labels and any("w" in row.cells for row in rows):
            self.notes[key][SPECIMENS_W_NOTE] = None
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


def _table_key(topic: Topic) -> str:
    """Return the key of the table that the topic's figures go in."""
    if topic.subject is Subject.GRADING:
        return _GRADING
    stands_apart = topic.subject is Subject.ALONE or any(t.method.refers_to for t in topic.tests)
    return topic.tests[0].method.key if stands_apart else _INDEX
