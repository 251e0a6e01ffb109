"""Registering a delivery of samples, with the tests that each needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from labtests.mechanics.units import Amount
from labtests.models import Project, Sample, User
from labtests.selectors.samples import loosely
from labtests.services.bench.scheduling import schedule_test
from labtests.services.guards import Refusal, require_role

from .boreholes import create_borehole
from .samples import register_sample


@dataclass(frozen=True)
class Delivered:
    borehole: str
    fields: Mapping[str, Any]
    methods: Sequence[str]


@transaction.atomic
def receive_samples(
    *, actor: User, project: Project, rows: Mapping[int, Delivered]
) -> list[Sample]:
    """All the rows or none. A refusal is filed under `row-field`."""
    require_role(actor)
    project = Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    boreholes = {loosely(borehole.name): borehole for borehole in project.boreholes.all()}
    known = {
        _key(sample.borehole_id, vars(sample)): f"registered as {sample}"
        for sample in Sample.objects.filter(borehole__project=project, void_reason="")
    }
    samples, doubled = [], {}
    for number, row in rows.items():
        name = loosely(row.borehole)
        if name not in boreholes:
            boreholes[name] = create_borehole(actor=actor, project=project, name=row.borehole)
        key = _key(boreholes[name].pk, row.fields)
        if key in known:
            doubled[f"{number}-ref"] = f"This sample is {known[key]}. Give it its own reference."
            continue
        known[key] = f"on row {number} too"
        sample = register_sample(actor=actor, borehole=boreholes[name], **row.fields)
        samples.append(sample)
        for method in row.methods:
            schedule_test(actor=actor, sample=sample, method=method)
    if doubled:
        raise Refusal(by_field=doubled)
    return samples


def _key(borehole_id: int, fields: Mapping[str, Any]) -> tuple[object, ...]:
    top: Amount | None = fields.get("top")
    texts = (fields.get(name, "") for name in ("ref", "type", "client_id"))
    return borehole_id, top.base if top else None, *texts
