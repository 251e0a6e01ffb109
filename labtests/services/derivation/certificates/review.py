"""This module gathers what an engineer sees before approving or reissuing."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.db import models
from django.utils.functional import cached_property

from labtests.mechanics.findings import Finding, Level
from labtests.models import Laboratory, Reading, Sample, Status, User
from labtests.selectors.certificates import Issued, issued_for
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.standing import Standing
from labtests.services.derivation.results.deriving import derive
from labtests.services.derivation.results.evaluation import TestFinding, TestResult
from labtests.services.derivation.results.sample_results import SampleResults

from .outdated import Reissue, certified_results, reissues_for

_SUBMIT_THE_OTHER = "If a test at the bench gives this, submit that test too."


@dataclass(frozen=True)
class Review:
    """A Review shows a sample as its certificate would, with approved and submitted tests."""

    results: SampleResults
    laboratory: Laboratory
    own_work: list[StoredTest]  # submitted, but for another engineer to approve
    current: list[Issued]

    @property
    def sample(self) -> Sample:
        return self.results.sample

    @property
    def tests(self) -> list[TestResult]:
        """Return the tests that this reviewer would approve."""
        return [each for each in self.results.tests if each.test.status == Status.SUBMITTED]

    @property
    def findings(self) -> list[TestFinding]:
        """Return the findings about those tests or the sample, and any other test's errors."""
        ours = {None, *(each.test.pk for each in self.tests)}
        # A test may have been complete only with another that is still at the bench.
        incomplete = [
            TestFinding.at(
                Finding(Level.ERROR, "incomplete", lack.sentence, advice=_SUBMIT_THE_OTHER),
                each.test,
                each.method.title,
            )
            for each in self.tests
            for lack in each.missing
        ]
        incomplete += [
            TestFinding.at(
                Finding(Level.ERROR, "awaits_reference", lack.sentence),
                each.test,
                each.method.title,
            )
            for each in self.tests
            for lack in each.awaited
        ]
        found = (f for f in self.results.findings if f.test_id in ours or f.level is Level.ERROR)
        return [*incomplete, *found]

    @property
    def errors(self) -> list[TestFinding]:
        return [finding for finding in self.findings if finding.level is Level.ERROR]

    @property
    def warnings(self) -> list[TestFinding]:
        return [finding for finding in self.findings if finding.level is Level.WARNING]

    @property
    def corrections(self) -> list[tuple[TestResult, Reading, Reading]]:
        """Return each corrected reading as its test, the old reading and the new one."""
        found = []
        for result in self.tests:
            for determination in result.stored.determinations.values():
                for slot in determination.replaced:
                    pairs = pairwise(determination.versions(slot))
                    found += [
                        (result, old, new)
                        for old, new in pairs
                        if str(old) and not old.from_register
                    ]
        return found

    @cached_property
    def reissues(self) -> list[Reissue]:
        """Return the sample's certificates that approval would replace."""
        approving = {each.test.pk for each in self.tests}
        return reissues_for(self.results, self.current, approving) if approving else []

    @property
    def is_routine(self) -> bool:
        """Say whether there is nothing to answer, and no certified figure would change."""
        changes_a_figure = any(each.changes for each in self.reissues)
        return bool(self.tests) and not (self.errors or self.warnings or changes_a_figure)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint_of(self.results, self.current, self.laboratory)


def fingerprint_of(results: SampleResults, current: list[Issued], laboratory: Laboratory) -> str:
    """Return a hash of every record that the results or a certificate draw on.

    An approval sends it back, which proves that nothing has changed since the engineer looked.
    """
    sample = results.sample
    records: list[models.Model] = [laboratory, sample.project, sample.borehole, sample]
    records += [each.certificate for each in current]
    tests = [each.stored for each in results.tests]
    for stored in [*tests, *(each.reference for each in tests if each.reference)]:
        records += [stored.test, *filter(None, [stored.test.balance, stored.test.oven])]
        for determination in stored.determinations.values():
            records += [determination.record, *determination.current.values()]
    state = [[getattr(r, f.attname) for f in r._meta.concrete_fields] for r in records]
    return hashlib.sha256(json.dumps(state, default=str, sort_keys=True).encode()).hexdigest()


def reviews_of(samples: Sequence[Sample], reviewer: User) -> list[Review]:
    """Return each sample's review, leaving out any tests that are the reviewer's own work."""
    laboratory, tests = Laboratory.current(), stored_tests(samples)
    issued, reviews = issued_for(samples), []
    for sample in samples:
        locked = [
            t for t in tests[sample.pk] if t.test.status in (Status.SUBMITTED, Status.APPROVED)
        ]
        own = [t for t in locked if _is_own_work(t, reviewer, laboratory)]
        others = [t for t in locked if t not in own]
        results = derive(sample, others, laboratory, as_if_approved={t.test.pk for t in others})
        reviews.append(Review(results, laboratory, own, issued[sample.pk]))
    return reviews


def _is_own_work(stored: StoredTest, reviewer: User, laboratory: Laboratory) -> bool:
    if laboratory.may_approve_own_work or stored.test.status != Status.SUBMITTED:
        return False
    readings = (
        r
        for determination in stored.determinations.values()
        for slot in determination.current
        for r in determination.versions(slot)
    )
    return reviewer.pk in stored.test.edited_by or any(
        reviewer.pk in (reading.taken_by_id, reading.transcribed_by_id) for reading in readings
    )


@dataclass(frozen=True)
class PendingReissue:
    """Holds a sample that has certificates awaiting reissue."""

    results: SampleResults
    laboratory: Laboratory
    current: list[Issued]

    @cached_property
    def reissues(self) -> list[Reissue]:
        return reissues_for(self.results, self.current)

    @property
    def waits_for_approval(self) -> bool:
        return any(each.standing is Standing.AMENDING for each in self.current)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint_of(self.results, self.current, self.laboratory)


def pending_reissues(samples: Sequence[Sample]) -> Iterator[PendingReissue]:
    laboratory = Laboratory.current()
    for results, current in certified_results(samples):
        if any(each.certificate.reissue_because for each in current):
            yield PendingReissue(results, laboratory, current)
