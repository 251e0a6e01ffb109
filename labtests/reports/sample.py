"""The sample report, as plain data that the page and the PDF both lay out."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from labtests.mechanics.display import Display
from labtests.mechanics.findings import listed
from labtests.mechanics.measured import Measured
from labtests.mechanics.quantities import QUANTITIES
from labtests.methods import METHODS
from labtests.models import Status
from labtests.services.derivation.identity import Statement, sample_identity
from labtests.services.derivation.phases import SamplePhases
from labtests.services.derivation.results import SampleResults, ToDo

from .charts.phase_diagram import phase_diagram
from .classification import classification_part
from .figures import Figure, Group, Label, Line, Part, Sheet, Value, figure, phase_groups
from .sections import TestSection, reporter, result_figures, section

_OF_EACH_SPECIMEN = ("V", "Vs", "Vw", "Va", "M", "Ms", "Mw", "e", "S")

Facts = list[tuple[str, str]]


@dataclass(frozen=True)
class Remark:
    level: str
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class SampleReport:
    lab_number: str
    facts: Facts
    headline: list[Figure]
    natural_w: Figure | None
    groups: list[Group]
    specimens: Sheet | None
    diagram: str
    assumption: str
    gamma_w: str
    findings: list[Remark]
    missing: list[ToDo]
    parts: list[Part]
    has_uncertainty: bool
    uncertainty_note: str  # what the ± covers
    reported_by: str  # a sentence, if any result is another laboratory's
    tests: list[TestSection]


def sample_report(results: SampleResults, display: Display | None = None) -> SampleReport:
    phases = results.phases
    display = display or phases.conditions.display
    has_uncertainty = display.shows_uncertainty and phases.has_uncertainty
    values = phases.whole.uncertain if has_uncertainty else results.values
    assumed, reported = results.assumed, results.resting_on(Status.REPORTED)

    def marked(figures: list[Figure]) -> list[Figure]:
        return [
            replace(each, reported=True) if each.number and each.name in reported else each
            for each in figures
        ]

    parts = [part for part in [classification_part(results.soil, display)] if part]
    natural_w = phases.natural_w
    if natural_w is phases.whole.knowns.get("w"):
        natural_w = None
    return SampleReport(
        lab_number=results.sample.lab_number,
        facts=labelled(sample_identity(results.sample)),
        headline=marked(list(_headline(results, values, display))),
        natural_w=figure(QUANTITIES["w"], natural_w, display) if natural_w else None,
        groups=[
            replace(g, figures=marked(g.figures)) for g in phase_groups(values, display, assumed)
        ],
        specimens=_specimens(phases, Display(display.units)) if phases.specimens else None,
        diagram=phase_diagram(results.values, display, assumed),
        assumption=phases.assumption if assumed else "",
        gamma_w=display.text("gamma", phases.conditions.gamma_w),
        findings=[Remark(finding.level, str(finding)) for finding in results.findings],
        missing=results.missing,
        parts=[replace(part, figures=marked(part.figures)) for part in parts],
        has_uncertainty=has_uncertainty,
        uncertainty_note=_uncertainty_note(results) if display.shows_uncertainty else "",
        reported_by=_reported_by(results),
        tests=[section(result, display) for result in results.tests],
    )


def _headline(
    results: SampleResults, values: Mapping[str, Measured | Fraction], display: Display
) -> Iterator[Figure]:
    """Phase quantities keep their places, known or not. A test's own results follow them."""
    names = dict.fromkeys(name for method in METHODS.values() for name in method.headlines)
    for name in filter(QUANTITIES.__contains__, names):
        yield figure(QUANTITIES[name], values.get(name), display, assumed=name in results.assumed)
    for result in results.in_use.values():
        for each in result_figures(result, display):
            if each.name in names and each.name not in QUANTITIES:
                yield each


def _uncertainty_note(results: SampleResults) -> str:
    if not any(value.contributions for each in results.used for value in each.values.values()):
        return ""
    unrepeated = dict.fromkeys(
        f"{QUANTITIES[name].symbol} of the {each.method.title.lower()} test"
        for each in results.used
        for value in each.values.values()
        for name in value.unrepeated
    )
    note = "± is the expanded uncertainty (k = 2), from the instruments and the repeatability."
    if unrepeated:
        names = listed(unrepeated)
        note += f" With one determination, it covers the instruments alone for {names}."
    return f"{note} It does not cover the variability of the ground."


def _reported_by(results: SampleResults) -> str:
    theirs = [each for each in results.in_use.values() if each.test.source and each.has_result]
    named = (f"{each.method.title.lower()} ({reporter(each.test)})" for each in theirs)
    return (
        f"† Reported by another laboratory, and not certified by us: {listed(named)}."
        if theirs
        else ""
    )


def given(*facts: tuple[str, object]) -> Facts:
    return [(name, str(value)) for name, value in facts if value]


def labelled(statements: Iterable[Statement]) -> Facts:
    return [(each.label, each.text) for each in statements]


def _specimens(phases: SamplePhases, display: Display) -> Sheet:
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
    note = "The sample's ratios come from the mean ρ and the mean w."
    return Sheet([f"Specimen {number}" for number in phases.specimens], lines, [note])
