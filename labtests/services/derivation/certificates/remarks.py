"""This module chooses the remarks that a certificate prints under its results."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from labtests.mechanics.findings import Level
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults

from .topics import drawn_on, topics_of


class CertificateRemark(NamedTuple):
    key: str
    text: str
    typed: str  # the part that a person wrote: a deviation, or the answer to a warning


def remarks_of(results: SampleResults, test_ids: Collection[int]) -> Iterator[CertificateRemark]:
    """Yield the deviations and findings of every test that the printed results rest on."""
    others = drawn_on(topics_of(results, test_ids))
    for each in others:
        if each.test.deviations:
            text = f"{each.method.title}, deviation from the method: {each.test.deviations}"
            yield CertificateRemark(f"deviation-{each.test.pk}", text, each.test.deviations)
    printed, aspects = set(), aspects_behind(results, test_ids, others)
    bearing = {None, *(each.test.pk for each in results.tests if each.method.aspect in aspects)}
    for finding in (each for each in reversed(results.findings) if each.test_id in bearing):
        text, answer = finding.placed(finding.message), results.answer_to(finding)
        text = f"{text} Reviewer: {answer}" if answer else text
        if (finding.level is Level.WARNING or finding.qualifies) and text not in printed:
            printed.add(text)
            yield CertificateRemark(finding.key, text, answer)


def aspects_behind(
    results: SampleResults, test_ids: Collection[int], others: Iterable[TestResult]
) -> set[str]:
    """Return the aspects of a certificate's own tests and of the `others` that it draws on.

    Any test of one of these aspects bears on the certificate, since it may be used in place of
    another, or be named in a remark.
    """
    own = (each for each in results.tests if each.test.pk in test_ids)
    return {each.method.aspect for each in (*own, *others)}
