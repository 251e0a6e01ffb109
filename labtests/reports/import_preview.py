"""Describes the tests of an import's first samples, with the results that they will have."""

from typing import NamedTuple

from labtests.mechanics.findings import in_a_sentence
from labtests.mechanics.formulas.grading import FRACTIONS
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.methods.framework.method import Aspect
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults

from .figures import Figure, figures_of
from .sample.sections import result_figures


class PreviewedTest(NamedTuple):
    """Holds one row of the preview's table of first samples."""

    sample: str
    test: str
    procedure: str
    results: str

    def __str__(self) -> str:
        return f"{self.sample}: {in_a_sentence(self.test)}: {self.results}"


def previewed(first: list[SampleResults]) -> list[PreviewedTest]:
    """Return a row for each of these samples' live tests that has readings that count."""
    return [
        PreviewedTest(
            results.sample.title,
            _title(each),
            each.method.procedure(each.options),
            _results(results, each) or "no result",
        )
        for results in first
        for each in results.tests
        if each.test.is_live and each.counted
    ]


def _title(result: TestResult) -> str:
    method, count = result.method, len(result.counted)
    return f"{method.title}, {count} {method.noun.lower()}s" if count > 1 else method.title


def _results(results: SampleResults, result: TestResult) -> str:
    """Return a test's results in one line. A sieving gives its fractions and its finest sieve."""
    if result.method.gives is not Aspect.SIEVES or not result.points:
        return ", ".join(map(_in_words, result_figures(result, results.today.display)))
    size, share = min(result.points)
    shares = results.soil.values if results.in_use.get(Aspect.SIEVES) is result else {}
    fractions = figures_of(FRACTIONS.values(), shares, {}, results.today.display)
    finest = f"{fixed(100 * share, 1)} % passes {trimmed(size)} mm"
    return ", ".join([*map(_in_words, fractions), finest])


def _in_words(figure: Figure) -> str:
    label = figure.label
    name = label.letter + label.subscript or in_a_sentence(label.title)
    return f"{name} {figure.number} {label.unit}".strip()
