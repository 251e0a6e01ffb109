"""Creates, changes and removes boreholes and trial pits."""

from typing import Any

from django.db import transaction

from labtests.models import Borehole, Project, User
from labtests.selectors.samples import is_empty
from labtests.services import history
from labtests.services.certified_edits import guarding_certified_facts
from labtests.services.guards import Refusal, require_role


@transaction.atomic
def create_borehole(*, actor: User, project: Project, **fields: Any) -> Borehole:
    require_role(actor)
    borehole = Borehole(project=project, **fields)
    history.save_new(actor, project, _subject(borehole), borehole, fields)
    return borehole


@transaction.atomic
def update_borehole(
    *, actor: User, borehole: Borehole, reason: str = "", **fields: Any
) -> Borehole:
    """Save changes to a borehole. Changing what a current certificate states needs a `reason`."""
    require_role(actor)
    borehole = Borehole.objects.select_for_update(no_key=True).get(pk=borehole.pk)
    with guarding_certified_facts(actor, borehole.samples.all(), reason):
        history.save_changes(actor, borehole.project, _subject(borehole), borehole, fields, reason)
    return borehole


@transaction.atomic
def remove_borehole(*, actor: User, borehole: Borehole) -> None:
    """Remove a borehole that has no samples or strata, such as one made by a typing slip."""
    require_role(actor)
    found = Borehole.objects.select_for_update().filter(pk=borehole.pk).first()
    if found is None:
        raise Refusal(f"{borehole} has been removed already.")
    if not is_empty(found):
        raise Refusal(f"{borehole} cannot be removed, because it has samples or strata.")
    history.change(actor, found.project, _subject(found), "Removed").save()
    found.delete()


def _subject(borehole: Borehole) -> str:
    return f"{borehole.get_kind_display()} {borehole}"
