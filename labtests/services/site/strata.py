"""Saves a borehole's strata, and the geological units that they belong to."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from django.db import transaction

from labtests.models import Borehole, Project, Role, Stratum, User
from labtests.selectors.samples import strata_of
from labtests.services import history
from labtests.services.guards import Refusal, lock_all, require_role

STRATA_HAVE_CHANGED = (
    "Nothing was saved, because someone else has just changed the strata. "
    "Check the units below, and save again."
)


@transaction.atomic
def set_strata(*, actor: User, borehole: Borehole, rows: Mapping[int, Mapping[str, Any]]) -> None:
    """Replace the borehole's strata with `rows`. A refusal names its cell as `row-field`."""
    require_role(actor, Role.ENGINEER)
    borehole = Borehole.objects.select_for_update(no_key=True).get(pk=borehole.pk)
    new = {number: Stratum(borehole=borehole, **fields) for number, fields in rows.items()}
    ordered = sorted(new, key=lambda number: new[number].top.base)
    faults = {
        f"{n}-base": f"The base must be deeper than the top, which is at {new[n].top}."
        for n in new
        if new[n].base.base <= new[n].top.base
    }
    for upper, lower in pairwise(ordered):
        if new[lower].top.base < new[upper].base.base:
            faults[f"{lower}-top"] = (
                f"This stratum overlaps the one on row {upper}, which ends at {new[upper].base}."
            )
    if faults:
        raise Refusal(by_field=faults)

    before, after = [str(each) for each in strata_of([borehole])], [str(new[n]) for n in ordered]
    if before != after:
        borehole.strata.all().delete()
        Stratum.objects.bulk_create(new[number] for number in ordered)
        old = "\n".join(each for each in before if each not in after)
        now = "\n".join(each for each in after if each not in before)
        history.change(
            actor, borehole.project, f"Borehole {borehole}", "Strata", old=old, new=now
        ).save()


@transaction.atomic
def give_units(*, actor: User, project: Project, units: Mapping[int, tuple[str, str]]) -> int:
    """Set the geological units of strata, and return how many strata changed.

    `units` maps a stratum's ID to the unit that the user saw and the new one. Nothing is saved if
    someone else has changed one of those strata since.
    """
    require_role(actor, Role.ENGINEER)
    lock_all(project.boreholes.all())
    boreholes = project.boreholes.in_bulk()
    strata = [each for each in strata_of(boreholes.values()) if each.pk in units]
    if len(strata) < len(units) or any(each.unit != units[each.pk][0] for each in strata):
        raise Refusal(STRATA_HAVE_CHANGED)
    changed = defaultdict(list)
    for each in strata:
        if units[each.pk][1] != each.unit:
            changed[each.borehole_id].append(each)
    for pk, some in changed.items():
        old = "\n".join(f"{each.top} to {each.base}: {each.unit}" for each in some if each.unit)
        for each in some:
            each.unit = units[each.pk][1]
        now = "\n".join(f"{each.top} to {each.base}: {each.unit or 'none'}" for each in some)
        Stratum.objects.bulk_update(some, ["unit"])
        history.change(
            actor, project, f"Borehole {boreholes[pk]}", "Units", old=old, new=now
        ).save()
    return sum(map(len, changed.values()))
