"""This module gathers what an engineer sees before approving or reissuing.

The review page and the approval both take their certificates from `Review.issues`, so what is
signed is what was seen.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import pairwise

from django.db import models
from django.utils.functional import cached_property

from labtests.mechanics.findings import Finding, Level
from labtests.models import DECIDED, IN_HAND, Laboratory, Reading, Sample, Status, Test, User
from labtests.selectors.certificates import Issued, latest_issues
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.standing import Standing
from labtests.services.derivation.results.deriving import derive
from labtests.services.derivation.results.evaluation import TestFinding, TestResult
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.specimens import aspect_and_specimen

from .issues import Issue, Planned, Successors, next_issue, plan_certificates
from .outdated import is_altered, is_contradicted
from .remarks import remarks_of
from .retests import Decisions, Retest, decide_retests

_ABSENT = (*IN_HAND, Status.WITHDRAWN)
_SUBMIT_THE_OTHER = "If a test at the bench gives this, submit that test too."


@dataclass(frozen=True)
class Review:
    """A Review holds a sample as it will be once its submitted tests are approved.

    The review of a reissue has no tests to approve.
    """

    results: SampleResults
    before: SampleResults | None  # the certified results, if there are any and tests to approve
    laboratory: Laboratory
    retests: list[Retest]
    own_work: list[StoredTest]  # submitted, but for another engineer to approve
    absent: list[Test]  # the tests that the results leave out because they are in hand or withdrawn
    latest: list[Issued]  # the sample's certificates that have no next issue

    @property
    def sample(self) -> Sample:
        return self.results.sample

    @cached_property
    def tests(self) -> list[TestResult]:
        """Return the tests that this reviewer would approve."""
        return [each for each in self.results.tests if each.test.status == Status.SUBMITTED]

    @property
    def set_aside(self) -> list[Test]:
        """Return the tests that the choices about retests would set aside."""
        altered = (test for each in self.retests for test in each.altered)
        return [each for each in altered if each.status == Status.SET_ASIDE]

    @property
    def current(self) -> list[Issued]:
        return [each for each in self.latest if each.is_current]

    @property
    def waits_for_approval(self) -> bool:
        return any(each.standing is Standing.AMENDING for each in self.current)

    @property
    def findings(self) -> list[TestFinding]:
        """Return the findings about those tests or the sample, and any other test's errors."""
        ours = {None, *(each.test.pk for each in self.tests), *(t.pk for t in self.set_aside)}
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

    @cached_property
    def warnings(self) -> list[TestFinding]:
        """Return the warnings to answer: the tests' own, and any other that would be printed."""
        own = (each for each in self.findings if each.level is Level.WARNING)
        remarks = (r for each in self.planned for r in remarks_of(self.results, each.test_ids))
        found: dict[str, TestFinding] = {}
        for each in (*own, *filter(None, (remark.unanswered for remark in remarks))):
            found.setdefault(each.key, each)
        return list(found.values())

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
    def successors(self) -> Successors:
        """Return the tests to approve that take the place of one that no longer counts."""
        approving = {aspect_and_specimen(each.test): each.test for each in self.tests}
        found = {
            t.pk: approving.get(aspect_and_specimen(t)) for t in (*self.set_aside, *self.absent)
        }
        return {pk: test for pk, test in found.items() if test}

    @cached_property
    def outdated(self) -> list[Issued]:
        """Return the current certificates that this approval or reissue replaces."""
        changing = {*(each.test.pk for each in self.tests), *self.successors}
        changing |= {each.pk for each in self.set_aside}
        live = {each.test.pk for each in self.results.tests if each.test.is_live} | changing

        before = self.before

        def is_replaced(issued: Issued) -> bool:
            is_due = issued.certificate.reissue_because or issued.rests_on & changing
            if (
                is_due or (before and is_altered(issued, before, self.results))
            ) and issued.tests & live:
                return True
            return is_contradicted(
                issued, self.results, with_uncertainties=True, absent=self.absent
            )

        return [each for each in self.current if is_replaced(each)]

    @cached_property
    def planned(self) -> list[Planned]:
        lapsed = [each for each in self.latest if not each.is_current]
        approving = [each.test for each in self.tests]
        return plan_certificates(self.results, approving, self.successors, self.outdated, lapsed)

    @property
    def superseded_only(self) -> list[Issued]:
        """Return the outdated certificates that get no next issue now."""
        return [old for old in self.outdated if all(each.old is not old for each in self.planned)]

    def issues(self, actor: User, free_numbers: Iterator[str]) -> list[Issue]:
        """Return the certificates that the actor would issue. One set of results makes them all."""
        new = [
            (next_issue(actor, self.results, free_numbers, each.old), each) for each in self.planned
        ]
        staying = (each for each in self.current if each not in self.outdated)
        numbers = {pk: each.certificate.number for each in staying for pk in each.tests}
        numbers |= {pk: certificate.number for certificate, each in new for pk in each.test_ids}
        shared = self.laboratory, [each.test for each in self.tests], self.successors, numbers
        return [Issue(made, old, self.results, ids, *shared) for made, (ids, old) in new]

    @property
    def is_routine(self) -> bool:
        """Say whether there is nothing to decide or answer, so that a list may offer it."""
        return bool(self.planned) and not (self.retests or self.errors or self.warnings)

    @cached_property
    def fingerprint(self) -> str:
        """Return a hash of every record that the results or a certificate draw on.

        An approval sends it back, which proves that nothing has changed since the engineer looked.
        """
        sample = self.sample
        records: list[models.Model] = [self.laboratory, sample.project, sample.borehole, sample]
        records += [each.certificate for each in self.current]
        tests = [each.stored for each in self.results.tests]
        for stored in [*tests, *(each.reference for each in tests if each.reference)]:
            records += [stored.test, *filter(None, [stored.test.balance, stored.test.oven])]
            for determination in stored.determinations.values():
                records += [determination.record, *determination.current.values()]
        state = [[getattr(r, f.attname) for f in r._meta.concrete_fields] for r in records]
        state.append([sorted(each.test_ids) for each in self.planned])
        return hashlib.sha256(json.dumps(state, default=str, sort_keys=True).encode()).hexdigest()


def reviews_of(
    samples: Sequence[Sample], reviewer: User, decisions: Decisions | None = None
) -> list[Review]:
    """Return each sample's review, leaving out any tests that are the reviewer's own work."""
    laboratory, tests, latest = Laboratory.current(), stored_tests(samples), latest_issues(samples)
    reviews = []
    for sample in samples:
        stored = tests[sample.pk]
        own = [each for each in stored if _is_own_work(each, reviewer, laboratory)]
        locked = [
            t for t in stored if t.test.status in (Status.SUBMITTED, *DECIDED) and t not in own
        ]
        absent = [
            each.test for each in stored if each.test.status in _ABSENT and each not in locked
        ]
        decided = [each for each in locked if each.test.status in DECIDED]
        before = derive(sample, decided, laboratory) if decided else None
        # The choices alter the tests, so they are given copies of those that `before` has.
        locked = [replace(each, test=copy(each.test)) for each in locked]
        for each in locked:
            each.test.is_withdrawn = False  # approval restores a withdrawn result
        retests = decide_retests(locked, decisions or {})
        counting = {each.test.pk for each in locked if each.test.status != Status.SET_ASIDE}
        results = derive(sample, locked, laboratory, as_if_approved=counting)
        reviews.append(Review(results, before, laboratory, retests, own, absent, latest[sample.pk]))
    return reviews


def reissues_of(samples: Sequence[Sample]) -> list[Review]:
    """Return a review of each of the samples that has a certificate awaiting reissue."""
    laboratory, tests, latest = Laboratory.current(), stored_tests(samples), latest_issues(samples)
    reviews = []
    for sample in samples:
        if any(each.is_current and each.certificate.reissue_because for each in latest[sample.pk]):
            decided = [each for each in tests[sample.pk] if each.test.status in DECIDED]
            absent = [each.test for each in tests[sample.pk] if each.test.status in IN_HAND]
            results = derive(sample, decided, laboratory)
            reviews.append(Review(results, None, laboratory, [], [], absent, latest[sample.pk]))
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
