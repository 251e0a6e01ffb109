"""Registers a delivery of samples, with the tests that each needs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from labtests.mechanics.measurement.units import Amount
from labtests.models import Borehole, Project, Sample, User
from labtests.selectors.samples import lookalike_of, loosely
from labtests.services.bench.project_schedule import change_schedule
from labtests.services.guards import Refusal, require_role

from .boreholes import create_borehole
from .samples import register_samples


@dataclass(frozen=True)
class Delivered:
    """Holds one row of a delivery: the borehole's name, the sample's fields and its tests."""

    borehole: str
    fields: Mapping[str, Any]
    methods: Sequence[str]


class Lookalikes(Refusal):
    """Asks whether new borehole names are slips for others, as BH01 may be for BH1."""

    def __init__(self, queries: Mapping[int, tuple[str, str]]) -> None:
        """`queries` gives, for each row, the new name and the name that it looks like."""
        super().__init__(
            by_field={
                f"{number}-borehole": (
                    f"Did you mean {other}? If {name} is a different borehole, "
                    "tick its box above the table. Otherwise, correct the name."
                )
                for number, (name, other) in queries.items()
            }
        )
        self.others = dict(queries.values())  # by new name, the name that it looks like


@transaction.atomic
def receive_samples(
    *, actor: User, project: Project, rows: Mapping[int, Delivered], meant: Collection[str] = ()
) -> list[Sample]:
    """Register every row and schedule its tests, or save nothing.

    A refusal names its cell as `row-field`. Boreholes are created as needed, but one whose name
    looks like another's is created only if the user has confirmed that name in `meant`.
    """
    require_role(actor)
    project = Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    boreholes = {loosely(borehole.name): borehole for borehole in project.boreholes.all()}
    _query_lookalikes(rows, boreholes, meant)
    registered = {
        _key(sample.borehole_id, vars(sample)): sample
        for sample in Sample.objects.filter(borehole__project=project, void_reason="")
    }
    first_rows: dict[object, int] = {}
    duplicates = {}
    for number, row in rows.items():
        name = loosely(row.borehole)
        if name not in boreholes:
            boreholes[name] = create_borehole(actor=actor, project=project, name=row.borehole)
        key = _key(boreholes[name].pk, row.fields)
        if key in registered:
            duplicates[f"{number}-ref"] = (
                f"This sample is already registered as {registered[key]}. "
                "If it is a different sample, give it its own reference."
            )
        elif first_rows.setdefault(key, number) != number:
            duplicates[f"{number}-ref"] = (
                f"This sample is on row {first_rows[key]} too. "
                "If it is a different sample, give it its own reference."
            )
    if duplicates:
        raise Refusal(by_field=duplicates)
    new = [{"borehole": boreholes[loosely(row.borehole)], **row.fields} for row in rows.values()]
    samples = register_samples(actor, project, new)
    asked = zip(samples, rows.values(), strict=True)
    ticks = [(sample.pk, method) for sample, row in asked for method in row.methods]
    change_schedule(actor=actor, project=project, add=ticks)
    return samples


def _query_lookalikes(
    rows: Mapping[int, Delivered], boreholes: Mapping[str, Borehole], meant: Collection[str]
) -> None:
    """Refuse new borehole names that look like others, unless they are among those `meant`."""
    names, queries = {key: each.name for key, each in boreholes.items()}, {}
    for number, row in rows.items():
        if loosely(row.borehole) in names:
            continue
        if row.borehole not in meant and (other := lookalike_of(row.borehole, names.values())):
            queries[number] = row.borehole, other
        names[loosely(row.borehole)] = row.borehole
    if queries:
        raise Lookalikes(queries)


def _key(borehole_id: int, fields: Mapping[str, Any]) -> tuple[object, ...]:
    """Return what tells one sample from another: its borehole, its top and its references."""
    top: Amount | None = fields.get("top")
    texts = (fields.get(name, "") for name in ("ref", "type", "client_id"))
    return borehole_id, top.base if top else None, *texts
