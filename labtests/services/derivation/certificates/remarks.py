"""This module chooses the remarks that a certificate prints under its results."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from labtests.mechanics.findings import Level
from labtests.services.derivation.results.evaluation import TestFinding
from labtests.services.derivation.results.sample_results import SampleResults

from .topics import drawn_on, topics_of


class CertificateRemark(NamedTuple):
    key: str
    text: str
    typed: str  # the part that a person wrote: a deviation, or the answer to a warning
    unanswered: TestFinding | None = None  # the warning, until it has an answer


def remarks_of(results: SampleResults, test_ids: Collection[int]) -> Iterator[CertificateRemark]:
    """Yield the deviations and findings of every test that the printed results rest on."""
    topics = topics_of(results, test_ids)
    others = drawn_on(topics)
    for each in others:
        if each.test.deviations:
            text = f"{each.method.title}, deviation from the method: {each.test.deviations}"
            yield CertificateRemark(f"deviation-{each.test.pk}", text, each.test.deviations)
    behind = {each.test.pk for each in (*others, *(t for topic in topics for t in topic.tests))}
    bearing = {None, *behind, *_rivals_of(results, behind)}
    printed = set()
    found = (each for each in results.findings if each.test_id in bearing)
    for finding in sorted(found, key=lambda each: each.level is not Level.NOTE):
        is_warning, text = finding.level is Level.WARNING, finding.placed(finding.message)
        if (is_warning or finding.qualifies) and (finding.key, text) not in printed:
            printed.add((finding.key, text))
            if answer := results.answer_to(finding):
                yield CertificateRemark(finding.key, f"{text} {answer}", answer.text)
            else:
                yield CertificateRemark(finding.key, text, "", finding if is_warning else None)


def _rivals_of(results: SampleResults, test_ids: Collection[int]) -> Iterator[int]:
    """Yield the IDs of the tests that measured the same thing on the same specimen as those."""
    for specimen in results.each_specimen:
        tests = specimen.own_tests
        aspects = {each.method.aspect for each in tests if each.test.pk in test_ids}
        yield from (each.test.pk for each in tests if each.method.aspect in aspects)
