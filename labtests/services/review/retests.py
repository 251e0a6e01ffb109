"""This module stores an engineer's choices about retests, and undoes them on withdrawal."""

from collections.abc import Sequence

from labtests.methods import METHODS
from labtests.models import CertificateStatus, Status, Test, User
from labtests.services import history
from labtests.services.derivation.certificates.retests import Choice
from labtests.services.derivation.certificates.review import Review
from labtests.services.derivation.results.specimens import aspect_and_specimen
from labtests.services.guards import Refusal


def refuse_a_taken_name(review: Review) -> None:
    """Refuse a name for a second specimen if a test of the same kind already has that name."""
    live = [each.test for each in review.results.tests if each.test.status != Status.SET_ASIDE]
    for each in (one for one in review.retests if one.choice is Choice.TWO_SPECIMENS):
        second = each.second
        if any(t != second and aspect_and_specimen(t) == aspect_and_specimen(second) for t in live):
            title = METHODS[second.method].title.lower()
            raise Refusal(
                f"Specimen “{each.specimen}” has a {title} test already. "
                "Give the second specimen another name."
            )


def save_decisions(actor: User, review: Review) -> list[Test]:
    """Save the review's choices, and return the tests that other samples are now compared with."""
    taking_over = []
    for retest in review.retests:
        title = METHODS[retest.second.method].title
        for test in retest.altered:
            if kept := test.set_aside_for:
                which = "the retest" if kept == retest.second else "the first test"
                why = f"{actor} chose to report {which}"
                test.status_note = f"This result is not reported, because {why}."
                test.reopened_because = ""
                history.change(actor, review.sample, title, "Set aside", reason=why).save()
                taking_over += [kept] if _hand_over_dependents(actor, test, kept) else []
            else:
                why = "The two tests are of two specimens"
                history.change(
                    actor, review.sample, title, "Specimen", new=test.specimen_ref, reason=why
                ).save()
            test.save()
    return taking_over


def _hand_over_dependents(actor: User, dropped: Test, kept: Test) -> bool:
    """Make `kept` the reference of the tests that refer to `dropped`, and say if there were any."""
    dependents = list(dropped.dependents.exclude(status=Status.VOID).select_related("sample"))
    for test in dependents:
        test.reference = kept
        test.save(update_fields=["reference"])
        why = f"Another test of {kept.sample} is now the one that is reported"
        history.change(
            actor, test.sample, METHODS[test.method].title, "Reference", reason=why
        ).save()
    resting = dropped.dependent_certificates.filter(status=CertificateStatus.CURRENT)
    for certificate in resting.exclude(sample=dropped.sample_id):
        certificate.rests_on.remove(dropped)
        certificate.rests_on.add(kept)
    return bool(dependents)


def return_to_review(actor: User, withdrawn: Sequence[Test]) -> None:
    """Send the tests that were set aside for the `withdrawn` ones back to review."""
    for test in Test.objects.filter(set_aside_for__in=withdrawn):
        answers = "".join(f" An earlier answer said: “{each}”" for each in test.answers.values())
        why = "This test was set aside for another, which has now been withdrawn."
        test.clear_approval()
        test.status, test.status_note = Status.SUBMITTED, why + answers
        test.save()
        history.change(
            actor, test.sample, METHODS[test.method].title, "Submitted", reason=why
        ).save()
