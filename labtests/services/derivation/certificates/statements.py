"""This module lists everything that a certificate says, each thing under a key.

The list is stored with the certificate, so that issues can be compared whatever their wording.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.classification.plasticity import LIMITS
from labtests.mechanics.formulas.grading import FRACTIONS, PARAMETERS
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.quantities import (
    NATURAL_W,
    QUANTITIES,
    W_OF_THE_SAMPLE,
    Quantity,
)
from labtests.methods.framework.method import Aspect
from labtests.methods.framework.result_words import worded
from labtests.methods.framework.series import SERIES
from labtests.models import Laboratory, Specimen
from labtests.selectors.result_rows import CURVE
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.specimens import specimen_key

from .identity import identity_of
from .remarks import remarks_of
from .statement_keys import GAMMA_W, POINTS, REMARKS, UNITS, Key, KeyKind, Statement, literal
from .topics import Topic, topics_of


def certificate_display(results: SampleResults, laboratory: Laboratory) -> Display:
    """Return the units and the rounding that a certificate of these results uses."""
    conditions = results.phases.conditions
    return Display(conditions.units, conditions.standard, laboratory.uncertainties_confirmed)


Specimens = Mapping[str | None, SampleResults]  # by the name that a certificate's keys give each


def specimens_on(
    results: SampleResults, test_ids: Collection[int], named: Collection[str | None] = ()
) -> dict[str | None, SampleResults]:
    """Return the results of each specimen that a certificate for those tests reports.

    The sample's first specimen has no name in the keys. Another may become the first, so a specimen
    keeps the name that the certificate's last issue gave it. Those names are in `named`.
    """
    found: dict[str | None, SampleResults] = {}
    unnamed = []
    for each in reversed(results.each_specimen):
        keys = {specimen_key(one.test) for one in each.own_tests if one.test.pk in test_ids}
        if len(keys) == 1 and keys <= {*named} - found.keys():
            found[keys.pop()] = each
        elif keys:
            unnamed.append(each)
    for each in reversed(unnamed):
        is_first = None not in found and (each is results or None in named)
        found[None if is_first else specimen_key(each.tests[0].test)] = each
    return found


def statements_of(
    results: SampleResults,
    test_ids: Collection[int],
    laboratory: Laboratory,
    named: Collection[str | None] = (),
) -> list[Statement]:
    """Return all that a certificate for those tests says. `named` is as for `specimens_on`."""
    conditions, topics = results.phases.conditions, topics_of(results, test_ids)
    display = certificate_display(results, laboratory)
    letterhead = f"{laboratory.name}, {laboratory.address}".strip(", ")
    remarks = list(remarks_of(results, test_ids))
    return [
        *identity_of(results.sample),
        literal(Key(KeyKind.DOCUMENT, "laboratory"), "Laboratory", letterhead),
        *_of_tests(results, topics, display),
        *sample_figures(specimens_on(results, test_ids, named), display, topics),
        _assumption(topics),
        Statement(UNITS, "", "", conditions.units),
        literal(GAMMA_W, "γw", display.text("gamma", conditions.gamma_w)),
        Statement(
            REMARKS,
            "Remarks",
            " ".join(each.text for each in remarks),
            " ".join(f"{each.key} {each.typed}" for each in remarks),
        ),
    ]


def sample_figures(
    specimens: Specimens, display: Display, topics: Sequence[Topic] | None = None
) -> Iterator[Statement]:
    """Yield every result of each specimen, or only those that the `topics` print."""
    for named, specimen in specimens.items():
        printed = {
            name
            for topic in topics or ()
            if topic.results is specimen
            for name in (*topic.names, *(d.key for each in topic.tests for d in each.whole.details))
        }
        for each in _of_specimen(specimen, display):
            if topics is not None and each.key.name not in printed:
                continue
            if named is None:
                yield each
            else:
                key = each.key._replace(specimen=named)
                yield replace(each, key=key, label=f"{specimen.specimen}: {each.label}")


def _of_specimen(results: SampleResults, display: Display) -> Iterator[Statement]:
    yield from _phase_properties(results, display)
    yield from _classes_and_indices(results, display)
    for result in results.used:
        yield from _other_results(result, display)


def _phase_properties(results: SampleResults, display: Display) -> Iterator[Statement]:
    phases = results.phases
    values = phases.whole.uncertain if phases.has_uncertainty else results.values
    water = results.in_use.get(Aspect.NATURAL_WATER)
    w_is_natural = water is not None and phases.sources.get("w") is water
    if phases.natural_w and not w_is_natural:
        key, label = _figure_key(NATURAL_W), W_OF_THE_SAMPLE.title
        yield from _figure(key, label, W_OF_THE_SAMPLE, phases.natural_w, display)
    for name, value in values.items():
        quantity: Quantity = QUANTITIES[name]
        is_assumed = name in results.assumed
        if name == "w" and name in phases.sources:
            quantity = phases.sources[name].method.water_content
        key = _figure_key(NATURAL_W if name == "w" and w_is_natural else name)
        if name in phases.determined and not QUANTITIES[name].is_size:
            yield from _figure(key, quantity.title, quantity, value, display, is_assumed)


def _classes_and_indices(results: SampleResults, display: Display) -> Iterator[Statement]:
    soil = results.soil
    for name, each in soil.classes.items():
        symbol = each.symbol if each.is_determined else ""
        yield Statement(Key(KeyKind.SOIL_CLASS, name), each.system, str(each), symbol)
    for name, index in (LIMITS | PARAMETERS | FRACTIONS).items():
        if name in soil.words:
            yield _word(_figure_key(name), index.title, soil.words[name])
        elif soil.values.get(name) or (name in soil.values and name != "cobbles"):
            yield from _figure(_figure_key(name), index.title, index, soil.values[name], display)
    if soil.curve:
        points = " ".join(f"{float(x):.3g}:{fixed(100 * y, 0)}" for x, y in soil.curve.points)
        text = f"{len(soil.curve.points)} points, down to {float(soil.curve.points[0][0]):.3g} mm"
        yield Statement(_figure_key(CURVE), "Grading curve", text, points)


def _other_results(result: TestResult, display: Display) -> Iterator[Statement]:
    """Yield a test's remaining results, and the specification of a test that has a reference."""
    for quantity in result.method.results:
        if quantity.name not in QUANTITIES and quantity.name not in LIMITS:
            key = _figure_key(quantity.name)
            yield from _test_figure(key, quantity.title, quantity, result, display)
    for each in result.whole.details if result.method.refers_to else ():
        yield Statement(_figure_key(each.key), each.label, each.text, each.value)


def _assumption(topics: Iterable[Topic]) -> Statement:
    """Return the statement of what the figures with an asterisk rest on, which may be empty."""
    key = Key(KeyKind.DOCUMENT, "assumption")
    resting = (
        topic.results.phases
        for topic in topics
        if any(each.assumed for each in (*topic.leading, *topic.further))
    )
    phases = next((each for each in resting if each.assumed_knowns), None)
    if phases is None:
        return Statement(key, "Assumption", "", "")
    gs = f"Gs={phases.conditions.assumed_gs}"
    value = " ".join(gs if name == "Gs" else name for name in phases.assumed_knowns)
    return Statement(key, "Assumption", phases.assumption, value)


def _of_tests(
    results: SampleResults, topics: Sequence[Topic], display: Display
) -> Iterator[Statement]:
    """Yield each test's procedure, readings and own results. A method's second test is "(2)"."""
    count: Counter[str] = Counter()
    specimens = {each.test.pk: topic.specimen for topic in topics for each in topic.tests}
    for result in (each for each in results.tests if each.test.pk in specimens):
        method, test = result.method, result.test
        count[method.key] += 1
        title = method.title if count[method.key] == 1 else f"{method.title} ({count[method.key]})"
        label = f"{title} test"
        yield from _procedure(result, specimens[test.pk], label)
        yield from _readings(result, title)
        for each in () if method.refers_to else result.whole.details:
            key = Key(KeyKind.TEST, each.key, test.pk)
            yield Statement(key, f"{label}: {each.label}", each.text, each.value)
        yield from _of_the_points(result, label, Display(display.units))
        own_rounding = replace(display, standard=result.conditions.standard)
        for quantity in method.results:
            key, name = Key(KeyKind.FIGURE, quantity.name, test.pk), f"{label}: {quantity.title}"
            yield from _test_figure(key, name, quantity, result, own_rounding)


def _of_the_points(result: TestResult, label: str, display: Display) -> Iterator[Statement]:
    """Yield each column of the tables that stand beside a test's chart."""
    for table in result.tables:
        for quantity in table.filled_columns:
            found = (row[quantity.name] for row in table.rows.values() if quantity.name in row)
            numbers = ", ".join(display.number(quantity, each) for each in found)
            key = Key(KeyKind.TEST, f"{POINTS}{quantity.name}", result.test.pk)
            of_each = f" of each {table.noun.lower()}" if table.noun else ""
            text = f"{numbers} {display.unit(quantity).symbol}".strip()
            yield literal(key, f"{label}: {quantity.title}{of_each}", text)


def _procedure(result: TestResult, specimen: Specimen, label: str) -> Iterator[Statement]:
    test, reference = result.test, result.reference
    procedure = "; ".join(filter(None, [reference, result.method.procedure(result.options)]))
    options = "; ".join([reference, *sorted(filter(None, result.options.values()))])
    used = " ".join(str(each) for each in (test.balance, test.oven, test.oven_temperature) if each)
    for name, title, text, value in (
        ("method", "method", procedure, options),
        ("specimen", "specimen", specimen.title, _specimen_value(specimen)),
        ("equipment", "equipment", test.equipment, used),
        ("deviations", "deviations", test.deviations, test.deviations),
    ):
        yield Statement(Key(KeyKind.TEST, name, test.pk), f"{label}: {title}", text, value)


def _specimen_value(specimen: Specimen) -> str:
    """Return the specimen's name and depth, spelt as stored certificates have them."""
    depth = f"at {specimen.depth}" if specimen.depth else ""
    named = " ".join(filter(None, [specimen.ref, depth]))
    return named and f"Specimen {named}"


def _readings(result: TestResult, title: str) -> Iterator[Statement]:
    for determination in result.determinations:
        number, stored = determination.number, determination.stored
        key = Key(KeyKind.TEST, "excluded", result.test.pk, number)
        place = f"{title}, {result.method.noun.lower()} {number}"
        yield literal(key, f"{place}: Excluded because", stored.record.excluded_because)
        if stored.series:
            yield literal(key._replace(name=SERIES), f"{place}: Series", stored.series)
        for cell in result.cells:
            slots = sorted(slot for slot in stored.filled if slot[0] == cell.name)
            readings = ", ".join(str(stored.current[slot]) for slot in slots)
            yield literal(key._replace(name=cell.name), f"{place}: {cell.label}", readings)


def _test_figure(
    key: Key, label: str, quantity: Quantity, result: TestResult, display: Display
) -> Iterator[Statement]:
    """Yield a test's result for that quantity, if it has one, whether a word or a number."""
    name = quantity.name
    if name in result.words:
        yield _word(key, label, result.words[name])
    elif name in result.values:
        is_assumed = name in result.assumed
        yield from _figure(key, label, quantity, result.values[name], display, is_assumed)


def _figure(
    key: Key,
    label: str,
    quantity: Quantity,
    value: Measured | Fraction,
    display: Display,
    is_assumed: bool = False,
) -> Iterator[Statement]:
    """Yield a figure as it is printed, and then its ± if it has one."""
    measured = value if isinstance(value, Measured) else Measured(value)
    unit, asterisk = display.unit(quantity).symbol, "*" if is_assumed else ""
    yield literal(
        key, label, f"{display.number(quantity, measured.value)}{asterisk} {unit}".strip()
    )
    given = quantity, measured.value, measured.expanded_uncertainty
    if spread := display.uncertainty_to_two_figures(*given):
        key, text = key._replace(kind=KeyKind.UNCERTAINTY), display.uncertainty(*given)
        yield Statement(key, f"{label}, uncertainty", f"± {text} {unit}".strip(), spread)


def _word(key: Key, label: str, code: str) -> Statement:
    return Statement(key, label, worded(code), code)


def _figure_key(name: str) -> Key:
    return Key(KeyKind.FIGURE, name)
