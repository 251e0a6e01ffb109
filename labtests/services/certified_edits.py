"""This module flags certificates for reissue when an edit changes something that they state."""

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
from .derivation.certificates.outdated import certified_results, is_outdated
from .derivation.results.deriving import derive_many
from .guards import Refusal, lock_all, require_reason
from .stored_summaries import store_summaries

AT_ONCE = 50  # a project with more certificates than this is checked in the background


@contextmanager
def guarding_certified_facts(
    actor: User, some: QuerySet[Sample], reason: str, project: Project | None = None
) -> Iterator[None]:
    """Wrap an edit of a sample, a borehole or a project, given the samples that it concerns.

    If the edit changes what a current certificate states, it needs an engineer and a reason, and
    the certificate then awaits reissue. For a large `project`, a `Recalculation` does the slow part
    later.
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
    which = f"certificate {current.first()}" if count == 1 else f"{count} certificates"
    printed = f"Your change ({what}) affects what is printed on {which}."
    if actor.role < Role.ENGINEER:
        raise Refusal(f"{printed} Ask an engineer to make this change.")
    if not reason.strip():
        raise Refusal(by_field={"reason": f"{printed} Give a reason for the new issue."})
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
    """Flag every one of those certificates. The recalculation later clears any that still holds."""
    for earlier in set(current.values_list("reissue_because", flat=True)):
        reasons = dict.fromkeys([*earlier.splitlines(), *because.splitlines()])
        current.filter(reissue_because=earlier).update(reissue_because="\n".join(reasons))


def flag_outdated(batch: Sequence[Sample], because: str = "") -> bool:
    """Flag the current certificates that the record contradicts, and clear the others' flags.

    Return whether any flag changed. If one did, the caller must refresh the sample's summary.
    """
    changed = False
    for results, current in certified_results(batch):
        for issued in current:
            certificate = issued.certificate
            reasons = [*certificate.reissue_because.splitlines(), *because.splitlines()]
            reasons = reasons or ["It is amended to agree with the laboratory's record"]
            why = "\n".join(dict.fromkeys(reasons)) if is_outdated(issued, results) else ""
            if why != certificate.reissue_because:
                certificate.reissue_because = why
                certificate.save(update_fields=["reissue_because"])
                changed = True
    return changed


def follow_references(tests: Sequence[Test], because: str) -> None:
    """Update the samples that are measured against tests just approved, reopened or withdrawn."""
    if not any(METHODS[test.method].gives in REFERRED_TO for test in tests):
        return
    dependents = Sample.objects.filter(
        pk__in=Test.objects.filter(reference__in=tests).values("sample")
    )
    lock_all(dependents)
    for batch in in_batches(dependents):
        flag_outdated(batch, because)
        store_summaries(derive_many(batch))
