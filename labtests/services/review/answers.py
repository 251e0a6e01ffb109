"""This module checks and records an engineer's answers to the warnings of a review."""

from collections.abc import Mapping

from labtests.models import User
from labtests.services import history
from labtests.services.derivation.certificates.review import Review
from labtests.services.derivation.results.evaluation import TestFinding, TestResult
from labtests.services.guards import Refusal, says_something

LONGEST_ANSWER = 300

Answers = Mapping[str, str]  # by the key of each warning


def give_answers(actor: User, review: Review, answers: Answers) -> None:
    """File each answer with the test that its warning is about, without saving it.

    Refuse if a warning has no answer.
    """
    unanswered = {
        each.key: "Every warning needs an answer, in words that a client can read."
        for each in review.warnings
        if not says_something(answers.get(each.key, ""), letters=3)
    }
    if unanswered:
        raise Refusal(by_field=unanswered)
    for warning in review.warnings:
        for each in _holders(review, warning):
            each.test.answers = each.test.answers | {warning.key: answers[warning.key].strip()}
            each.test.answered_by = each.test.answered_by | {warning.key: actor.pk}
            each.stored.answerers[warning.key] = actor


def save_answers(actor: User, review: Review) -> None:
    """Save the answers that `give_answers` filed, with a line of history for each."""
    for warning in review.warnings:
        for each in (holders := _holders(review, warning)):
            each.test.save(update_fields=["answers", "answered_by"])
        title, answer = holders[0].method.title, holders[0].test.answers[warning.key]
        history.change(
            actor, review.sample, title, "Warning answered", new=warning.message, reason=answer
        ).save()


def _holders(review: Review, warning: TestFinding) -> list[TestResult]:
    """Return the tests that have this warning, or that have an earlier answer to it."""
    results = review.results
    ids = {each.test_id for each in results.findings if each.key == warning.key}
    found = [t for t in results.tests if t.test.pk in ids or warning.key in t.test.answers]
    return found or results.tests[:1]
