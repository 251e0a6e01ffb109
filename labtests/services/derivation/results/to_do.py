"""This module advises what to measure next on a sample, and says what that would give."""

from collections.abc import Iterator
from dataclasses import dataclass

from labtests.mechanics.findings import Level, worst_level
from labtests.methods.framework.method import ASSUMED_GS_FIELD, Aspect
from labtests.models import IN_HAND

from .evaluation import TestResult
from .sample_results import SampleResults


@dataclass(frozen=True)
class ToDo:
    text: str
    is_for_gs: bool = False  # then the page links to where Gs can be assumed


def to_do(results: SampleResults) -> list[ToDo]:
    """Return what the sample's tests still lack. Nothing is said of tests that nobody ordered."""
    live = [each for each in results.tests if each.test.is_live or each.test.status in IN_HAND]
    lacking = [(result, each) for result in live for each in result.missing]
    lacking += [(result, each) for result in live for each in result.awaited]
    advice = [
        ToDo(f"{result.method.title}: {each.sentence}", each.field == ASSUMED_GS_FIELD)
        for result, each in lacking
    ]
    advice += [ToDo(sentence) for sentence in results.soil.missing]
    return advice + list(_for_the_phase_properties(results, live, is_finished=not advice))


def _for_the_phase_properties(
    results: SampleResults, live: list[TestResult], *, is_finished: bool
) -> Iterator[ToDo]:
    begun = {result.method.aspect for result in live}
    if Aspect.DENSITY not in begun:
        return  # nobody asked for this sample's phase properties
    if "w" not in results.values and is_finished and not any(each.has_error for each in live):
        yield ToDo("The density test needs a water content before it can give the dry density.")
    gs_is_coming = Aspect.SOLIDS in begun or worst_level(results.findings) is Level.ERROR
    if "Gs" not in results.values and not gs_is_coming:
        sentence = (
            "To get the void ratio, porosity and saturation, measure or assume Gs, "
            "or declare that the specimen is saturated."
        )
        yield ToDo(sentence, is_for_gs=True)
