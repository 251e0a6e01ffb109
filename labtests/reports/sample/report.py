"""Builds the data for a sample's page, and the notes that the page and its PDFs share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from django.utils.text import capfirst

from labtests.mechanics.classification.plasticity import LIMITS
from labtests.mechanics.findings import in_a_sentence, listed
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES, W_OF_THE_SAMPLE
from labtests.methods import METHODS
from labtests.methods.framework.method import Aspect
from labtests.models import Sample
from labtests.reports.charts.phase_diagram import phase_diagram
from labtests.reports.figures import (
    Figure,
    FigureGroup,
    Label,
    Line,
    Part,
    ReportTable,
    Value,
    figure,
    figures_of,
    phase_groups,
)
from labtests.reports.site.properties import main_columns, properties
from labtests.selectors.result_rows import ANSWERED, CURVE
from labtests.selectors.standing import NOT_FINAL, Standing
from labtests.services.derivation.certificates.identity import PLACE, sample_identity
from labtests.services.derivation.certificates.statement_keys import Statement
from labtests.services.derivation.certificates.topics import Topic, drawn_on
from labtests.services.derivation.results.evaluation import TestFinding, TestResult
from labtests.services.derivation.results.phases import SamplePhases
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.to_do import ToDo, to_do

from .classification import classification_part
from .sections import TestSection, reporter, result_figures, section
from .specimens import by_specimen

_OF_EACH_SPECIMEN = ("V", "Vs", "Vw", "Va", "M", "Ms", "Mw", "e", "S")

_HEADLINE_ROOM = 7  # figures

Facts = list[tuple[str, str]]  # each is a label and its text


@dataclass(frozen=True)
class Remark:
    """A Remark is a finding as the page shows it."""

    level: str  # "answered" for a warning that has an answer
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class SampleReport:
    """Holds everything that a sample's page shows of its results."""

    lab_number: str
    facts: Facts
    by_specimen: ReportTable | None  # if there is one, the rest describes its first specimen
    headline: list[Figure]
    natural_w: Figure | None  # if it is not the w of the phase properties
    groups: list[FigureGroup]
    specimens: ReportTable | None  # the repeats of one density test
    diagram: str
    assumption: str
    gamma_w: str
    findings: list[Remark]
    missing: list[ToDo]
    parts: list[Part]
    has_uncertainty: bool
    uncertainty_note: str  # what the ± covers
    standing_note: str
    reported_by: str  # a sentence, if any result is another laboratory's
    tests: list[TestSection]


def sample_report(results: SampleResults) -> SampleReport:
    phases, assumed = results.phases, results.assumed
    display = phases.conditions.display
    values = phases.whole.uncertain if phases.has_uncertainty else results.values

    def marked(each: Figure) -> Figure:
        if each.name == "w" and (source := phases.sources.get("w")):
            each = replace(each, label=Label.of(source.method.water_content, display))
        return with_standing(each, each.name, results)

    natural_w = None
    if phases.natural_w:
        natural_w = replace(figure(W_OF_THE_SAMPLE, phases.natural_w, display), name=NATURAL_W)
        natural_w = marked(natural_w)
    headline = [natural_w] if natural_w else []
    headline += map(marked, _headline(results, values, display))
    headline += map(marked, _indices(results, display, _HEADLINE_ROOM - len(headline)))
    groups = [
        replace(group, figures=[marked(each) for each in group.figures])
        for group in phase_groups(values, display, assumed)
    ]
    parts = [
        replace(part, figures=[marked(each) for each in part.figures])
        for part in [classification_part(results.soil, display)]
        if part
    ]
    parts = [_with_standings(part, results) for part in parts]
    return SampleReport(
        lab_number=results.sample.lab_number,
        facts=sample_facts(results.sample, (each for each in results.tests if each.test.is_live)),
        by_specimen=by_specimen(results, display),
        headline=headline,
        natural_w=natural_w,
        groups=groups,
        specimens=_specimens(phases, Display(display.units)) if phases.specimens else None,
        diagram=phase_diagram(results.values, display, assumed),
        assumption=phases.assumption if assumed & values.keys() else "",
        gamma_w=display.text("gamma", phases.conditions.gamma_w),
        findings=remarks_on(results, results.findings),
        missing=to_do(results),
        parts=parts,
        has_uncertainty=phases.has_uncertainty,
        uncertainty_note=_uncertainty_note(results.used),
        standing_note=_standing_note(each for group in groups for each in group.figures),
        reported_by=reported_by(results),
        tests=[section(result, display) for result in results.tests],
    )


def remarks_on(results: SampleResults, findings: Iterable[TestFinding]) -> list[Remark]:
    """Return the findings as a page shows them. An answer takes the place of a warning's advice."""
    remarks = (
        Remark(ANSWERED, f"{each.placed(each.message)} {answer}")
        if (answer := results.answer_to(each))
        else Remark(each.level, str(each))
        for each in findings
    )
    return list(dict.fromkeys(remarks))


def with_standing(each: Figure, name: str, results: SampleResults) -> Figure:
    """Return the figure with the standing of the result of that name, and its source."""
    if not each.number:
        return each
    each = replace(each, reported=name in results.resting_on.get(Standing.REPORTED, ()))
    standing = results.standing_of(name)
    if standing in NOT_FINAL:
        return replace(each, standing=standing, standing_words=standing.words)
    return each


def _with_standings(part: Part, results: SampleResults) -> Part:
    """Return the part, with a note on each class and table that is not final."""

    def words(name: str) -> str:
        standing = results.standing_of(name)
        return standing.words if standing in NOT_FINAL else ""

    named = zip(results.soil.classes, part.statements, strict=True)
    statements = [replace(each, standing_words=words(name)) for name, each in named]
    notes = [f"The grading is {words(CURVE)}."] if words(CURVE) else []
    tables = [replace(table, notes=[*notes, *table.notes]) for table in part.tables]
    return replace(part, statements=statements, tables=tables)


def _standing_note(figures: Iterable[Figure]) -> str:
    words = dict.fromkeys(each.standing_words for each in figures if each.standing)
    return f"Figures in italics are {listed(words, 'or')}." if words else ""


def _headline(
    results: SampleResults, values: Mapping[str, Measured | Fraction], display: Display
) -> Iterator[Figure]:
    """Yield the leading phase quantities that are known, and then each test's leading results."""
    names = dict.fromkeys(name for method in METHODS.values() for name in method.headlines)
    for name in names:
        if name in results.phases.determined:
            assumed = name in results.assumed
            yield figure(QUANTITIES[name], values[name], display, assumed=assumed)
    for result in results.used:
        for each in result_figures(result, display):
            if each.name in names and each.name not in QUANTITIES:
                yield each


def _indices(results: SampleResults, display: Display, room: int) -> list[Figure]:
    """Return the limits and fractions, or the limits alone, whichever fits in `room` figures."""
    quantities = [properties()[name] for name in main_columns()]
    found = figures_of(quantities, results.soil.values, results.soil.words, display)
    limits = [each for each in found if each.name in LIMITS]
    return next((some for some in (found, limits) if len(some) <= room), [])


def basis_of(topics: Sequence[Topic], display: Display) -> list[str]:
    """Return the sentences on a certificate's assumptions, its uncertainty and γw."""
    figures = [(topic, each) for topic in topics for each in (*topic.leading, *topic.further)]
    assumptions = {topic.results.phases.assumption: None for topic, each in figures if each.assumed}
    tests = (each for topic in topics for each in topic.tests)
    if not assumptions and any(table.assumed for each in tests for table in each.whole.tables):
        assumptions = {"": None}
    sentences = [f"* Based on {each or 'an assumed Gs'}." for each in assumptions]
    behind = [each for topic in topics for each in topic.tests] + drawn_on(topics)
    if display.shows_uncertainty and any(
        isinstance(each.value, Measured) and each.value.expanded_uncertainty for _, each in figures
    ):
        sentences.append(_uncertainty_note(behind))
    weights = (topic for topic, each in figures if each.quantity.kind is Dimension.UNIT_WEIGHT)
    if topic := next(weights, None):
        gamma_w = display.text("gamma", topic.results.phases.conditions.gamma_w)
        sentences.append(f"The unit weight of water is taken as γw = {gamma_w}.")
    return sentences


def _uncertainty_note(tests: Sequence[TestResult]) -> str:
    """Return what the ± on those tests' results covers, or "" if they have no uncertainty."""
    if not any(value.contributions for each in tests for value in each.values.values()):
        return ""
    note = "The ± figure is the expanded uncertainty (k = 2) of the unrounded result."
    once = {
        _measurement_in_words(name, each): name
        for each in tests
        for value in each.values.values()
        for name in value.unrepeated
    }
    if not once:
        return (
            f"{note} It covers the instruments and the repeatability of the test, "
            "but not the variability of the ground."
        )
    note += " It does not cover the variability of the ground."
    instruments = "the balance" if {*once.values()} == {"w"} else "the instruments"
    sentence = (
        "{what} was measured once, so its uncertainty covers {instruments} but not the scatter "
        "between repeats."
        if len(once) == 1
        else "{what} were each measured once, so their uncertainties cover {instruments} but not "
        "the scatter between repeats."
    )
    return f"{note} {sentence.format(what=capfirst(listed(once)), instruments=instruments)}"


def _measurement_in_words(name: str, result: TestResult) -> str:
    """Name a quantity that the test measured. Several kinds of test measure a water content."""
    test = result.method.title.lower()
    if result.method.aspect in (Aspect.NATURAL_WATER, Aspect.SOLIDS):
        return f"the {test}"
    if name == "w":
        return f"the {test} test's water content"
    return f"the {QUANTITIES[name].title.lower()}"


def reported_by(results: SampleResults) -> str:
    """Return the footnote that names the results from other laboratories, if there are any."""
    theirs = [each for each in results.drawn_on if each.test.source and each.has_result]
    named = (f"{in_a_sentence(each.method.title)} ({reporter(each.test)})" for each in theirs)
    return (
        f"† Reported by another laboratory, and not certified by us: {listed(named)}."
        if theirs
        else ""
    )


def given(*facts: tuple[str, object]) -> Facts:
    """Return those facts that have a value, as text."""
    return [(name, str(value)) for name, value in facts if value]


def labelled(statements: Iterable[Statement]) -> Facts:
    """Return each statement's label and text."""
    return [(each.label, each.text) for each in statements]


def sample_facts(sample: Sample, tests: Iterable[TestResult]) -> Facts:
    """Return the facts that identify the sample on a page or a document that shows those tests.

    A test in the field is done at a location, such as a layer of fill, and not in a borehole or a
    trial pit. Only the printed label changes: what the certificate states stays the same.
    """
    is_in_the_field = any(each.method.is_in_situ for each in tests)
    return [
        ("Location" if is_in_the_field and each.key == PLACE else each.label, each.text)
        for each in sample_identity(sample)
    ]


def _specimens(phases: SamplePhases, display: Display) -> ReportTable:
    """Return a table of the volumes and masses of each specimen of a density test."""
    lines = []
    for name in _OF_EACH_SPECIMEN:
        quantity = QUANTITIES[name]
        values = [
            Value(display.number(quantity, each.values[name]), name in each.assumed)
            if name in each.values
            else Value()
            for each in phases.specimens.values()
        ]
        if any(value.text for value in values):
            lines.append(Line(Label.of(quantity, display), values))
    note = "The sample's properties come from the specimens' mean density and mean water content."
    return ReportTable([f"Specimen {number}" for number in phases.specimens], lines, [note])
