"""What an engineer sees before approving, and the approval itself."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from django.db import models, transaction

from labtests.mechanics.findings import Finding, Level
from labtests.methods.conditions import Conditions
from labtests.models import Certificate, Laboratory, Reading, Role, Sample, Status, User
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.services import history
from labtests.services.derivation.evaluation import TestFinding, TestResult
from labtests.services.derivation.results import SampleResults, derive
from labtests.services.guards import Refusal, lock_sample, require_role
from labtests.services.storing import refresh_summary

from .certificates import Renderer, issue_certificates

LONGEST_ANSWER = 300


@dataclass(frozen=True)
class Review:
    """A sample as its certificate would have it: the approved tests and those now to approve."""

    results: SampleResults
    laboratory: Laboratory
    own_work: list[StoredTest]  # submitted, but for another engineer to approve

    @property
    def sample(self) -> Sample:
        return self.results.sample

    @property
    def tests(self) -> list[TestResult]:
        return [each for each in self.results.tests if each.test.status == Status.SUBMITTED]

    @property
    def findings(self) -> list[TestFinding]:
        ours = {None, *(each.test.pk for each in self.tests)}
        # A test may have been complete only with another that is still at the bench.
        incomplete = [
            TestFinding.at(
                Finding(Level.ERROR, "incomplete", text, advice="Submit the test that gives it."),
                each.test,
            )
            for each in self.tests
            for text in each.missing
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
        """Each with the reading that it replaced."""
        found = []
        for result in self.tests:
            for row in result.stored.rows.values():
                for slot in row.replaced:
                    pairs = pairwise(row.versions(slot))
                    found += [
                        (result, old, new)
                        for old, new in pairs
                        if str(old) and not old.from_register
                    ]
        return found

    @property
    def is_routine(self) -> bool:
        return bool(self.tests) and not (self.errors or self.warnings)

    @cached_property
    def fingerprint(self) -> str:
        """Of every record that the results or the certificate draw on."""
        sample = self.sample
        records: list[models.Model] = [self.laboratory, sample.project, sample.borehole, sample]
        for result in self.results.tests:
            records += [result.test, *filter(None, [result.test.balance, result.test.oven])]
            for row in result.stored.rows.values():
                records += [row.determination, *row.current.values()]
        state = [[getattr(r, f.attname) for f in r._meta.concrete_fields] for r in records]
        return hashlib.sha256(json.dumps(state, default=str, sort_keys=True).encode()).hexdigest()


def reviews_of(samples: Sequence[Sample], reviewer: User) -> list[Review]:
    laboratory, tests = Laboratory.current(), stored_tests(samples)
    reviews = []
    for sample in samples:
        locked = [
            t for t in tests[sample.pk] if t.test.status in (Status.SUBMITTED, Status.APPROVED)
        ]
        own = [t for t in locked if _is_own_work(t, reviewer, laboratory)]
        others = [t for t in locked if t not in own]
        reviews.append(Review(derive(sample, others, laboratory), laboratory, own))
    return reviews


def _is_own_work(stored: StoredTest, reviewer: User, laboratory: Laboratory) -> bool:
    if laboratory.may_approve_own_work or stored.test.status != Status.SUBMITTED:
        return False
    readings = (
        r for row in stored.rows.values() for slot in row.current for r in row.versions(slot)
    )
    return any(reading.taken_by_id == reviewer.pk for reading in readings)


@transaction.atomic
def approve(
    *,
    actor: User,
    sample: Sample,
    fingerprint: str,
    render: Renderer,
    answers: Mapping[str, str] | None = None,
) -> list[Certificate]:
    """Approve what the review with that fingerprint showed. `answers` is by warning's key."""
    require_role(actor, Role.ENGINEER)
    sample = lock_sample(sample.pk)
    (review,) = reviews_of([sample], actor)
    _guard(review, fingerprint, answers := answers or {})

    frozen = Conditions.today(sample, review.laboratory).frozen()
    approved = review.tests
    for result in approved:
        test, title = result.test, result.method.title
        for warning in (each for each in review.warnings if each.test_id == test.pk):
            test.answers[warning.key] = answer = answers[warning.key].strip()
            history.change(
                actor, sample, title, "Warning answered", new=warning.message, reason=answer
            ).save()
        test.status, test.status_note = Status.APPROVED, ""
        test.approved_by, test.approved_under = actor, frozen
        test.save()
        history.change(actor, sample, title, "Approved").save()
    tests = [result.test for result in approved]
    certificates = issue_certificates(actor, review.results, tests, review.laboratory, render)
    refresh_summary(sample)
    return certificates


def _guard(review: Review, fingerprint: str, answers: Mapping[str, str]) -> None:
    if not review.tests:
        if review.own_work:
            raise Refusal("You weighed this yourself, so another engineer must approve it.")
        raise Refusal(f"{review.sample} has nothing waiting for approval.")
    if fingerprint != review.fingerprint:
        raise Refusal(
            f"{review.sample} changed after you opened it, so it was not approved. Look again."
        )
    if review.errors:
        raise Refusal(f"{review.sample} has an error. {review.errors[0]}")
    unanswered = [each.key for each in review.warnings if not answers.get(each.key, "").strip()]
    if unanswered:
        raise Refusal(by_field=dict.fromkeys(unanswered, "Every warning needs an answer."))
