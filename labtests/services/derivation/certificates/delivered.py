"""This module gives the results to deliver to a client, as their certificates state them.

A job report's tables, its charts and every AGS4 file start from here, so they cannot disagree.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from labtests.mechanics.measurement.display import Display
from labtests.mechanics.quantities import NATURAL_W
from labtests.models import Certificate, Laboratory, Sample, Status
from labtests.selectors.certificates import Issued, issued_for, tests_behind
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import BATCH
from labtests.selectors.standing import Standing
from labtests.services.derivation.results.deriving import derive
from labtests.services.derivation.results.sample_results import SampleResults

from .issued_statements import IssuedStatements
from .statements import certificate_display
from .topics import Given, Subject, Topic, topics_of


def delivered_results(
    sample: Sample, tests: Sequence[StoredTest], laboratory: Laboratory
) -> tuple[SampleResults, set[int]]:
    """Return the results of the sample's sound certificates, and the IDs of their tests.

    A test whose own certificate is held back takes part only if a sound one rests on it. Such a
    density is also delivered, because the sound certificate prints its phase properties.
    """
    approved = [each for each in tests if each.test.status == Status.APPROVED]
    sound = {each.test.pk for each in approved if each.standing is Standing.GOOD}
    if len(sound) == len(approved):
        return derive(sample, approved, laboratory), sound
    needed = tests_behind(sound)
    results = derive(sample, [each for each in approved if each.test.pk in needed], laboratory)
    return results, sound | {topic.lead.test.pk for topic in topics_of(results, sound)}


class Delivered(NamedTuple):
    """Holds a sound certificate, with the topics that it states and the rounding that it uses."""

    issued: Issued
    topics: list[Topic]
    display: Display


def delivered_topics(certificates: Sequence[Certificate]) -> Iterator[Delivered]:
    """Yield each of those sound certificates, with its topics cut down to what it states."""
    wanted, laboratory = set(certificates), Laboratory.current()
    samples = list(dict.fromkeys(each.sample for each in certificates))
    for start in range(0, len(samples), BATCH):
        batch = samples[start : start + BATCH]
        tests, current = stored_tests(batch), issued_for(batch)
        for sample in batch:
            results, _ = delivered_results(sample, tests[sample.pk], laboratory)
            for issued in (each for each in current[sample.pk] if each.certificate in wanted):
                stated = IssuedStatements.read(issued.statements).names
                topics = [_as_stated(each, stated) for each in topics_of(results, issued.tests)]
                yield Delivered(issued, topics, certificate_display(results, laboratory))


def _as_stated(topic: Topic, stated: set[str]) -> Topic:
    """Return the topic without the figures that a test approved since then has made possible.

    A water content that a density only borrows is left to the topic of its own specimen.
    """
    if topic.subject is Subject.DENSITY:
        stated = stated - {NATURAL_W}

    def kept(figures: list[Given]) -> list[Given]:
        return [each for each in figures if each.name in stated]

    classes = {name: each for name, each in topic.classes.items() if name in stated}
    return replace(topic, leading=kept(topic.leading), further=kept(topic.further), classes=classes)
