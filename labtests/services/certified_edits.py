"""Changes to the record that bear on what certificates state."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db.models import QuerySet

from labtests.mechanics.findings import listed
from labtests.methods import METHODS, REFERRED_TO
from labtests.models import (
    Certificate,
    CertificateStatus,
    Project,
    Recalculation,
    Role,
    Sample,
    Test,
    User,
)
from labtests.selectors.samples import in_batches, samples

from .derivation.certificates.comparing import identity_changes
from .derivation.certificates.identity import identity_of
from .derivation.certificates.reissues import certified_results, is_outdated
from .derivation.results.sample_results import derive_many
from .guards import Refusal, lock_all, require_reason
from .stored_summaries import store_summaries

AT_ONCE = 50  # certificates


@contextmanager
def restating(
    actor: User, some: QuerySet[Sample], reason: str, project: Project | None = None
) -> Iterator[None]:
    """Around a change to a sample, a borehole or a project, given the samples that it concerns.

    If it changes what a current certificate states, it takes an engineer and a reason, and the
    certificate then awaits reissue. A large `project` leaves the long part as a `Recalculation`.
    """
    lock_all(some)
    current = Certificate.objects.filter(sample__in=some, status=CertificateStatus.CURRENT)
    certified = samples().filter(pk__in=current.values("sample"))
    witness = certified.first()  # they all state the same of what is being changed
    before = identity_of(witness) if witness else []
    yield
    changes = identity_changes(before, samples().get(pk=witness.pk)) if witness else []
    if not changes:
        return
    count, what = current.count(), listed(each.label.lower() for each in changes)
    which = f"Certificate {current.first()} states" if count == 1 else f"{count} certificates state"
    if actor.role < Role.ENGINEER:
        raise Refusal(f"{which} what you changed ({what}), so this takes an engineer.")
    if not reason.strip():
        why = f"{which} what you changed ({what}). Give a reason for the new issue."
        raise Refusal(by_field={"reason": why})
    reason = require_reason(reason)
    if project and count > AT_ONCE:
        _flag_all(current, reason)
        last = certified.latest("pk").pk
        Recalculation.objects.create(by=actor, project=project, before={}, after={}, last=last)
        return
    for batch in in_batches(certified):
        flag_outdated(batch, reason)
        store_summaries(derive_many(batch))


def _flag_all(current: QuerySet[Certificate], because: str) -> None:
    """Any that the change has put right again was marked already, and is cleared in its turn."""
    for marked in set(current.values_list("reissue_because", flat=True)):
        reasons = dict.fromkeys([*marked.splitlines(), *because.splitlines()])
        current.filter(reissue_because=marked).update(reissue_because="\n".join(reasons))


def flag_outdated(batch: Sequence[Sample], because: str = "") -> bool:
    """Mark the current certificates that the record contradicts, and clear the others' marks.

    Returns whether any mark changed, which leaves the sample's summary to be refreshed.
    """
    changed = False
    for results, current in certified_results(batch):
        for issued in current:
            certificate = issued.certificate
            reasons = [*certificate.reissue_because.splitlines(), *because.splitlines()]
            reasons = reasons or ["To agree with the laboratory's record"]
            marked = "\n".join(dict.fromkeys(reasons)) if is_outdated(issued, results) else ""
            if marked != certificate.reissue_because:
                certificate.reissue_because = marked
                certificate.save(update_fields=["reissue_because"])
                changed = True
    return changed


def follow_references(tests: Sequence[Test], because: str) -> None:
    """After those tests were approved, reopened or withdrawn: what is measured against them."""
    if not any(METHODS[test.method].gives in REFERRED_TO for test in tests):
        return
    dependents = Sample.objects.filter(
        pk__in=Test.objects.filter(reference__in=tests).values("sample")
    )
    lock_all(dependents)
    for batch in in_batches(dependents):
        flag_outdated(batch, because)
        store_summaries(derive_many(batch))
