"""Sets a test's reference, which is the test that it is measured against."""

from django.db import transaction

from labtests.methods import METHODS, methods_giving
from labtests.models import Sample, Test, User
from labtests.selectors.bench import possible_references
from labtests.services import history
from labtests.services.authorship import note_edit
from labtests.services.derivation.results.reference_tests import title_of_reference
from labtests.services.guards import Refusal, lock_all, require_role
from labtests.services.stored_summaries import refresh_summary

from .scheduling import lock_open_test


@transaction.atomic
def set_reference(*, actor: User, test: Test, reference_id: int | None) -> None:
    """Set the test's reference to another test of its project, or clear it with None."""
    require_role(actor)
    lock_all(Sample.objects.filter(tests__in=[test.pk, reference_id]))
    test = lock_open_test(test)
    if reference_id == test.reference_id:
        return
    method = METHODS[test.method]
    keys = methods_giving(method.refers_to) if method.refers_to else []
    new = possible_references(test.sample.project, keys).filter(pk=reference_id or 0).first()
    if reference_id and new is None:
        why = "The test that you chose cannot be a reference in this project. Choose another."
        raise Refusal(by_field={"reference": why})
    old, now = (title_of_reference(each) if each else "" for each in (test.reference, new))
    test.reference = new
    test.save(update_fields=["reference"])
    history.change(actor, test.sample, method.title, "Reference", old=old, new=now).save()
    note_edit(actor, test)
    refresh_summary(test.sample)
