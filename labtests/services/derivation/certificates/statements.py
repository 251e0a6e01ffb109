"""All that a certificate says, by key, so that issues can be compared whatever their wording."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.classification.plasticity import LIMITS
from labtests.mechanics.findings import Level
from labtests.mechanics.formulas.grading import FRACTIONS, PARAMETERS
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES, Quantity
from labtests.methods.framework.method import Aspect
from labtests.models import Laboratory, Sample
from labtests.selectors.result_rows import CURVE
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.specimens import specimen_key

from .identity import Statement, identity_of
from .topics import Topic, drawn_on, topics_of

Change = tuple[str, str, str]  # what, was and now

# A test's own figure has its ID in the key, and a further specimen's has that specimen after an @.
_OF_THE_SAMPLE = re.compile(r"(figure|spread|class):\w+(@.*)?")


def certificate_display(results: SampleResults, laboratory: Laboratory) -> Display:
    conditions = results.phases.conditions
    return Display(conditions.units, conditions.standard, laboratory.uncertainties_confirmed)


def statements_of(
    results: SampleResults, test_ids: Collection[int], laboratory: Laboratory
) -> list[Statement]:
    """Of a certificate for those tests."""
    conditions, topics = results.phases.conditions, topics_of(results, test_ids)
    display = certificate_display(results, laboratory)
    letterhead = f"{laboratory.name}, {laboratory.address}".strip(", ")
    said = [*identity_of(results.sample), Statement("laboratory", "Laboratory", *[letterhead] * 2)]
    seen: Counter[str] = Counter()
    for result in results.tests:
        if result.test.pk in test_ids:
            title = result.method.title
            seen[title] += 1
            title = title if seen[title] == 1 else f"{title} ({seen[title]})"
            said += _of_test(result, title, display)
    said += sample_figures(results, display, topics)
    gamma_w = display.text("gamma", conditions.gamma_w)
    remarks = list(remarks_of(results, test_ids))
    return [
        *said,
        _assumption(topics),
        Statement("gamma_w", "γw", gamma_w, gamma_w),
        Statement(
            "remarks",
            "Remarks",
            " ".join(each.text for each in remarks),
            " ".join(f"{each.key} {each.value}" for each in remarks),
        ),
    ]


def sample_figures(
    results: SampleResults, display: Display, topics: Sequence[Topic] | None = None
) -> Iterator[Statement]:
    """All that the results give, or those that a certificate with these topics does."""
    for specimen in results.each_specimen:
        names = {
            name
            for topic in topics or ()
            if topic.results is specimen
            for name in (*topic.names, *(d.key for each in topic.tests for d in each.whole.details))
        }
        for each in _specimen_figures(specimen, display):
            if topics is not None and each.key.partition(":")[2] not in names:
                continue
            if specimen is results:
                yield each
            else:
                key = f"{each.key}@{specimen_key(specimen.tests[0].test)}"
                yield each._replace(key=key, label=f"{specimen.specimen}: {each.label}")


def amendments(
    old: Sequence[Statement], new: Sequence[Statement], results: SampleResults, display: Display
) -> list[Change]:
    """A figure that an issue merely leaves out is listed only if it is no longer so."""
    left_out = {each.key for each in old} - {each.key for each in new}
    still = [each for each in sample_figures(results, display) if each.key in left_out]
    # Format 1 kept no statement of its curve, whose changes show in the readings and fractions.
    curves = {each.key for each in new if each.key == f"figure:{CURVE}"} - {e.key for e in old}
    has_fractions = any(each.key == "figure:fines" for each in old)
    new = [each for each in new if not (has_fractions and each.key in curves)]
    open_class = {each.key for each in old if each.key.startswith("class:") and not each.value}
    said = (each for each in old if each.key not in open_class & left_out)
    changes = changes_between(said, [*new, *(each for each in still if each.key not in open_class)])
    return [each for each in changes if not _is_repeated(each, changes)]


def _is_repeated(change: Change, changes: Collection[Change]) -> bool:
    """A test's own figure, that is listed again as the sample's."""
    what, was, now = change
    return ": " in what and (what.partition(": ")[2], was, now) in changes


def _specimen_figures(results: SampleResults, display: Display) -> Iterator[Statement]:
    phases, soil = results.phases, results.soil
    values = phases.whole.uncertain if phases.has_uncertainty else results.values
    water = results.in_use.get(Aspect.NATURAL_WATER)
    w_is_natural = water is not None and phases.sources.get("w") is water
    if phases.natural_w and not w_is_natural:
        label = "Natural water content"
        yield from _figure(NATURAL_W, label, QUANTITIES["w"], phases.natural_w, display)
    for name, value in values.items():
        quantity, key = QUANTITIES[name], NATURAL_W if name == "w" and w_is_natural else name
        if name in phases.determined and not quantity.is_size:
            yield from _figure(
                key, quantity.title, quantity, value, display, name in results.assumed
            )
    for name, each in soil.classes.items():
        symbol = each.symbol if each.is_determined else ""
        yield Statement(f"class:{name}", each.system, str(each), symbol)
    for name, index in (LIMITS | PARAMETERS | FRACTIONS).items():
        if name in soil.words:
            yield Statement(f"figure:{name}", index.title, *[soil.words[name]] * 2)
        elif soil.values.get(name) or (name in soil.values and name != "cobbles"):
            yield from _figure(name, index.title, index, soil.values[name], display)
    if soil.curve:
        points = " ".join(f"{float(x):.3g}:{fixed(100 * y, 0)}" for x, y in soil.curve.points)
        text = f"{len(soil.curve.points)} points, down to {float(soil.curve.points[0][0]):.3g} mm"
        yield Statement(f"figure:{CURVE}", "Grading curve", text, points)
    for result in results.used:
        yield from _standing_alone(result, display)


def _standing_alone(result: TestResult, display: Display) -> Iterator[Statement]:
    """The results that no phase property or class takes up, and what they are against."""
    method = result.method
    for quantity in method.results:
        name = quantity.name
        if name in QUANTITIES or name in LIMITS:
            continue
        if name in result.words:
            yield Statement(f"figure:{name}", quantity.title, *[result.words[name]] * 2)
        elif name in result.values:
            assumed = name in result.assumed
            yield from _figure(
                name, quantity.title, quantity, result.values[name], display, assumed
            )
    for each in result.whole.details if method.refers_to else ():
        yield Statement(f"figure:{each.key}", each.label, each.text, each.value)


def remarks_of(results: SampleResults, test_ids: Collection[int]) -> Iterator[Statement]:
    """Deviations and answered warnings, on whichever approved test the printed results rest."""
    others = drawn_on(topics_of(results, test_ids))
    for each in others:
        if each.test.deviations:
            text = f"{each.method.title}, deviation from the method: {each.test.deviations}"
            yield Statement(f"deviation-{each.test.pk}", "", text, each.test.deviations)
    said, aspects = set(), aspects_behind(results, test_ids, others)
    bearing = {None, *(each.test.pk for each in results.tests if each.method.aspect in aspects)}
    for finding in (each for each in reversed(results.findings) if each.test_id in bearing):
        text, answer = finding.placed(finding.message), results.answer_to(finding)
        text = f"{text} Reviewer: {answer}" if answer else text
        if (finding.level is Level.WARNING or finding.qualifies) and text not in said:
            said.add(text)
            yield Statement(finding.key, "", text, answer)


def aspects_behind(
    results: SampleResults, test_ids: Collection[int], others: Iterable[TestResult]
) -> set[str]:
    """Any test of these kinds bears on the certificate, since it may be used or named instead."""
    own = (each for each in results.tests if each.test.pk in test_ids)
    return {each.method.aspect for each in (*own, *others)}


def contradictions(
    old: Iterable[Statement], results: SampleResults, *, tests_are_open: bool, of_spreads: bool
) -> list[Change]:
    """Where a certificate says otherwise than these results, of the sample or of its figures.

    A figure that it does not give is no contradiction. One that the results no longer give is,
    unless its tests are open. `of_spreads` compares each ± too.
    """
    before = _by_key(old)
    # In the units that it was issued in, since other units are no other figures.
    units = "us" if "gamma_w" in before and before["gamma_w"].text.endswith("pcf") else "si"
    display = Display(units, results.phases.conditions.standard)
    after = _by_key(sample_figures(results, display))

    def is_at_odds(key: str, was: Statement) -> bool:
        now = after.get(key)
        if key.startswith("spread:"):
            return of_spreads and now is not None and _differ(was, now)
        if now and now.value:
            return _differ(was, now)
        # Format 1 printed an assumed Gs even where nothing rested on it.
        is_bare_assumption = "*" in was.text and "figure:e" not in before
        return not (tests_are_open or is_bare_assumption)

    at_odds = [
        key
        for key, was in before.items()
        if was.value and _OF_THE_SAMPLE.fullmatch(key) and is_at_odds(key, was)
    ]
    figures = changes_between(
        (before[key] for key in at_odds), (after[key] for key in at_odds if key in after)
    )
    return identity_changes(before.values(), results.sample) + figures


def identity_changes(old: Iterable[Statement], sample: Sample) -> list[Change]:
    stated = (each for each in old if each.key.startswith(("project:", "sample:")))
    return changes_between(stated, identity_of(sample))


def changes_between(old: Iterable[Statement], new: Iterable[Statement]) -> list[Change]:
    """A figure's ± is listed only where the figure itself has stayed."""
    before, after = _by_key(old), _by_key(new)
    changed = [key for key in before | after if _differ(before.get(key), after.get(key))]
    changes = []
    for key in changed:
        if key.startswith("spread:") and key.replace("spread:", "figure:") in changed:
            continue
        was, now = before.get(key), after.get(key)
        label = (after if now else before)[key].label
        changes.append((label, _text(was, now), _text(now, was)))
    # One that reads the same both ways says nothing that the others do not.
    return [(what, was, now) for what, was, now in changes if was != now] or changes


def _by_key(statements: Iterable[Statement]) -> dict[str, Statement]:
    return {each.key: each for each in statements if each.text}


def _differ(old: Statement | None, new: Statement | None) -> bool:
    if old is None or new is None:
        return True
    if old.value is None:
        return _numbers_in(old.text) != _numbers_in(new.text)
    # Format 1 gave a ± to one figure, and 0.2 is no change from 0.20.
    if old.key.startswith("spread:") and new.value and len(old.value.lstrip("0.")) == 1:
        return old.value != fixed(Fraction(new.value), len(old.value.partition(".")[2]))
    return old.value != new.value


def _numbers_in(text: str) -> list[str]:
    return sorted(re.findall(r"[0-9]+(?:\.[0-9]+)?", text))


def _text(statement: Statement | None, other: Statement | None) -> str:
    """With its label where that is all that differs, as when a borehole becomes a trial pit."""
    if statement is None:
        return ""
    is_alike = other is not None and other.text == statement.text
    return f"{statement.label} {statement.text}" if is_alike else statement.text


def _figure(
    name: str,
    label: str,
    quantity: Quantity,
    value: Measured | Fraction,
    display: Display,
    assumed: bool = False,
) -> Iterator[Statement]:
    measured = value if isinstance(value, Measured) else Measured(value)
    unit, mark = display.unit(quantity).symbol, "*" if assumed else ""
    text = f"{display.number(quantity, measured.value)}{mark} {unit}".strip()
    yield Statement(f"figure:{name}", label, text, text)
    if spread := display.uncertainty(quantity, measured.value, measured.expanded_uncertainty):
        yield Statement(
            f"spread:{name}", f"{label}, uncertainty", f"± {spread} {unit}".strip(), spread
        )


def _assumption(topics: Iterable[Topic]) -> Statement:
    resting = (
        topic.results.phases
        for topic in topics
        if any(each.assumed for each in (*topic.leading, *topic.further))
    )
    phases = next((each for each in resting if each.assumed_knowns), None)
    if phases is None:
        return Statement("assumption", "Assumption", "", "")
    gs = f"Gs={phases.conditions.assumed_gs}"
    value = " ".join(gs if name == "Gs" else name for name in phases.assumed_knowns)
    return Statement("assumption", "Assumption", phases.assumption, value)


def _of_test(result: TestResult, title: str, display: Display) -> Iterator[Statement]:
    test, method, conditions = result.test, result.method, result.conditions
    key, label = f"test:{test.pk}", f"{title} test"
    reference = result.reference
    text = "; ".join(filter(None, [reference, method.procedure(result.options)]))
    chosen = sorted(filter(None, result.options.values()))
    yield Statement(f"{key}:method", f"{label}: method", text, "; ".join([reference, *chosen]))
    yield Statement(f"{key}:specimen", f"{label}: specimen", *[test.specimen_title] * 2)
    used = " ".join(str(each) for each in (test.balance, test.oven, test.oven_temperature) if each)
    yield Statement(f"{key}:equipment", f"{label}: equipment", test.equipment, used)
    yield Statement(f"{key}:deviations", f"{label}: deviations", *[test.deviations] * 2)
    for determination in result.determinations:
        number, stored = determination.number, determination.stored
        place, why = f"{title}, {method.noun.lower()} {number}", stored.record.excluded_because
        yield Statement(f"{key}:{number}:excluded", f"{place}: Excluded because", why, why)
        for cell in result.cells:
            slots = sorted(slot for slot in stored.filled if slot[0] == cell.name)
            read = ", ".join(str(stored.current[slot]) for slot in slots)
            yield Statement(f"{key}:{number}:{cell.name}", f"{place}: {cell.label}", read, read)
    for each in () if method.refers_to else result.whole.details:
        yield Statement(f"{key}:{each.key}", f"{label}: {each.label}", each.text, each.value)
    yield from _results(result, key, label, replace(display, standard=conditions.standard))


def _results(result: TestResult, key: str, label: str, display: Display) -> Iterator[Statement]:
    words = result.words
    for quantity in result.method.results:
        name, title = quantity.name, f"{label}: {quantity.title}"
        if name in words:
            yield Statement(f"figure:{key}:{name}", title, words[name], words[name])
        elif name in result.values:
            value, assumed = result.values[name], name in result.assumed
            yield from _figure(f"{key}:{name}", title, quantity, value, display, assumed)
