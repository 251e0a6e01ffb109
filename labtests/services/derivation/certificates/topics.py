"""This module chooses what a certificate gives: a topic, with its figures, for each kind of result.

The review page, the certificate, its statements, and a job report's tables and charts all come from
these topics, so they agree.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from labtests.mechanics.classification.british_iso_indian import CHARTS, OWN_CLASSES
from labtests.mechanics.classification.classes import SoilClass
from labtests.mechanics.classification.plasticity import LIMITS
from labtests.mechanics.formulas.grading import FRACTIONS, PARAMETERS
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.quantities import (
    NATURAL_W,
    QUANTITIES,
    W_OF_THE_SAMPLE,
    Quantity,
)
from labtests.methods.framework.method import Aspect
from labtests.models import Specimen, Status
from labtests.selectors.result_rows import CURVE
from labtests.services.derivation.results.classification import GRADING_ASPECTS, LIMIT_ASPECTS
from labtests.services.derivation.results.counterfactuals import changed_without
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults

_FROM_A_DENSITY = (
    "e",
    "n",
    "S",
    "A",
    "Gs",
    "rho_sat",
    "gamma",
    "gamma_d",
    "gamma_sat",
    "gamma_sub",
)


class Subject(StrEnum):
    WATER = "water"
    SOLIDS = "solids"
    DENSITY = "phases"
    LIMITS = "limits"
    GRADING = "grading"
    ALONE = "alone"  # one test's own results, which nothing else takes up


class Given(NamedTuple):
    """A Given is one result that a topic prints."""

    name: str  # among the sample's results
    quantity: Quantity
    value: Measured | str  # a number, or a `ResultWord` code
    assumed: bool = False


@dataclass(frozen=True)
class Topic:
    """A Topic is one block of a certificate, such as the density or the limits of one specimen."""

    subject: Subject
    title: str
    results: SampleResults  # of the topic's specimen
    tests: list[TestResult]  # the certificate's tests that this topic reports
    leading: list[Given]  # in large type
    further: list[Given] = field(default_factory=list)  # in small type
    classes: dict[str, SoilClass] = field(default_factory=dict)
    counts: bool = True  # false if another test of the same aspect is in use instead

    @property
    def lead(self) -> TestResult:
        """Return its first test. A topic with no test has the phase properties of a density."""
        return self.tests[0] if self.tests else self.results.in_use[Aspect.DENSITY]

    @property
    def specimen(self) -> Specimen:
        return self.results.specimen_of(self.lead)

    @property
    def names(self) -> set[str]:
        """Return the names of the sample's results that this topic gives."""
        if not self.counts:
            return set()
        names = {each.name for each in (*self.leading, *self.further)} | self.classes.keys()
        return names | {CURVE} if self.subject is Subject.GRADING else names


def topics_of(results: SampleResults, test_ids: Collection[int]) -> list[Topic]:
    """Return the topics of a certificate for those tests, specimen by specimen."""
    return [topic for each in results.each_specimen for topic in _of_specimen(each, test_ids)]


def drawn_on(topics: Iterable[Topic]) -> list[TestResult]:
    """Return the other tests without which the topics' figures would be different."""
    topics, found = list(topics), {}
    own = {each.test.pk for topic in topics for each in topic.tests}
    for topic in topics:
        results = topic.results
        for other in results.in_use.values():
            if other.test.pk in own or other.test.pk in found or not other.has_result:
                continue
            changed = changed_without([other], results.combined, results.today)
            is_needed = any(
                results.phases.sources.get(name) is other
                for each in topic.tests
                for name in each.conditions.measured
            )
            if is_needed or changed & topic.names:
                found[other.test.pk] = other
    return list(found.values())


def _of_specimen(results: SampleResults, test_ids: Collection[int]) -> Iterator[Topic]:
    listed = (each for each in results.own_tests if each.test.pk in test_ids)
    ours = [each for each in listed if each.test.status != Status.SET_ASIDE]
    used = {each.method.aspect: each for each in ours if any(each is one for one in results.used)}
    if water := used.get(Aspect.NATURAL_WATER):
        given = [w._replace(name=NATURAL_W, quantity=W_OF_THE_SAMPLE) for w in _own(water, ["w"])]
        yield Topic(Subject.WATER, water.method.title, results, [water], given)
    if solids := used.get(Aspect.SOLIDS):
        yield Topic(Subject.SOLIDS, solids.method.title, results, [solids], _solids(solids))
    sources = results.phases.sources
    gives_phases = {"rho", "rho_d"} & results.values.keys() and any(
        each in used.values() for each in sources.values()
    )
    if Aspect.DENSITY in used or gives_phases:
        yield _density(results, used.get(Aspect.DENSITY))
    limits, grading = (
        [used[a] for a in some if a in used] for some in (LIMIT_ASPECTS, GRADING_ASPECTS)
    )
    if limits:
        yield _limits(results, limits, with_the_soils_class=not grading)
    if grading:
        yield _grading(results, grading[::-1])
    taken = {Aspect.NATURAL_WATER, Aspect.SOLIDS, Aspect.DENSITY, *LIMIT_ASPECTS, *GRADING_ASPECTS}
    for each in ours:
        counts = used.get(each.method.aspect) is each
        if not (counts and each.method.aspect in taken):
            given = _own(each, [quantity.name for quantity in each.method.results])
            yield Topic(Subject.ALONE, each.method.title, results, [each], given, counts=counts)


def _own(result: TestResult, names: Iterable[str]) -> list[Given]:
    """Return the test's own results of those names, where it has them."""
    quantities = {each.name: each for each in result.method.results}
    found: Mapping[str, Measured | str] = {**result.values, **result.words}
    return [
        Given(name, quantities[name], found[name], name in result.assumed)
        for name in names
        if name in found and name in quantities
    ]


def _solids(result: TestResult) -> list[Given]:
    """Return Gs, or the particle density if that is what the project's standard reports."""
    given = _own(result, ["Gs"])
    if result.conditions.standard.gs_reference_temperature:
        return given
    return [each._replace(name="rho_s", quantity=QUANTITIES["rho_s"]) for each in given]


def _density(results: SampleResults, test: TestResult | None) -> Topic:
    """Return the topic of the phase properties. `test` is None if another certificate has the
    density.
    """
    phases, density = results.phases, results.in_use[Aspect.DENSITY]
    exact = {name: Measured(value) for name, value in results.values.items()}
    values = phases.whole.uncertain if phases.has_uncertainty else exact
    w_is_natural = "w" in phases.sources and phases.sources["w"].test != density.test

    water = W_OF_THE_SAMPLE if w_is_natural else density.method.water_content

    def given(*names: str) -> list[Given]:
        return [
            Given(
                NATURAL_W if name == "w" and w_is_natural else name,
                water if name == "w" else QUANTITIES[name],
                values[name],
                name in results.assumed,
            )
            for name in names
            if name in phases.determined
        ]

    own = [each.name for each in density.method.results if each.name not in QUANTITIES]
    leads = density.method.headlines
    judged = _own(density, own)
    leading = given("rho", "rho_d", "w") + [each for each in judged if each.name in leads]
    further = [each for each in judged if each.name not in leads] + given(*_FROM_A_DENSITY)
    title = density.method.title if test else "Phase properties"
    return Topic(Subject.DENSITY, title, results, [test] if test else [], leading, further)


def _of_the_soil(results: SampleResults, *names: str) -> list[Given]:
    """Return the limits, fractions and grading parameters of those names that are known."""
    soil, quantities = results.soil, LIMITS | FRACTIONS | PARAMETERS
    found: dict[str, Measured | str] = {n: Measured(value) for n, value in soil.values.items()}
    found |= soil.words
    assumed = results.combined.assumed
    return [
        Given(name, quantities[name], found[name], name in assumed)
        for name in names
        if name in found
    ]


def _classes(results: SampleResults, names: Iterable[str]) -> dict[str, SoilClass]:
    """Return the classes of those names that are decided."""
    found = results.soil.classes
    return {name: found[name] for name in names if name in found and found[name].is_determined}


def _soils_classes(results: SampleResults) -> dict[str, SoilClass]:
    """Return the classes that take the grading into account, and not the limits alone."""
    family = results.soil.family
    of_limits = CHARTS[family].key if family in CHARTS else ""
    return _classes(
        results, ["group", *(name for name in OWN_CLASSES[family] if name != of_limits)]
    )


def _limits(
    results: SampleResults, tests: list[TestResult], *, with_the_soils_class: bool
) -> Topic:
    leading = _of_the_soil(results, "LL", "PL", "PI")
    further = [
        each
        for test in tests
        for each in _own(test, [q.name for q in test.method.results if q.name not in LIMITS])
    ]
    further += _of_the_soil(results, "LL_dried", "LI", "Ic", "activity")
    chart = CHARTS.get(results.soil.family)
    classes = _classes(results, [chart.key] if chart else [])
    classes |= _soils_classes(results) if with_the_soils_class else {}
    names = {each.name for each in leading}
    title = "Liquid and plastic limits" if {"LL", "PL"} <= names else tests[0].method.title
    topic = Topic(Subject.LIMITS, title, results, tests, leading, further, classes)
    return topic if leading else replace(topic, leading=further, further=[])


def _grading(results: SampleResults, tests: list[TestResult]) -> Topic:
    values = results.soil.values
    coarse = ["cobbles"] if values.get("cobbles", Fraction(0)) else []
    fine, rest = (["silt", "clay"], ["fines"]) if "clay" in values else (["fines"], [])
    leading = _of_the_soil(results, *coarse, "gravel", "sand", *fine)
    further = _of_the_soil(results, *rest, *PARAMETERS)
    title = "Particle size distribution"
    return Topic(Subject.GRADING, title, results, tests, leading, further, _soils_classes(results))
