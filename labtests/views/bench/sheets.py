"""Holds the code that a worksheet and a single test's page share."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.utils import timezone

from labtests.forms.bench.readings import USUAL_REASONS
from labtests.forms.bench.sheets import TestSheet
from labtests.forms.bench.single_test import PaperForm, TestForm
from labtests.methods import methods_giving
from labtests.models import Status, Test, User
from labtests.selectors.bench import possible_references
from labtests.services.bench.clock import set_clock
from labtests.services.bench.equipment import use_equipment
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.project_schedule import name_specimen, plan_test
from labtests.services.bench.reference_tests import set_reference
from labtests.services.bench.scheduling import describe_test
from labtests.services.derivation.results.reference_tests import title_of_reference


def sheet_context(
    sheets: Sequence[TestSheet], paper: PaperForm, *, with_details: bool = False
) -> dict[str, Any]:
    """Return the template context for these sheets, with the `state` that the script starts from.

    A test's other fields are included with `with_details`, or if it has a clock or a reference.
    """
    detailed = [
        each.result
        for each in sheets
        if with_details or each.result.method.timing or each.result.method.refers_to
    ]
    _offer_references(sheets)
    method = sheets[0].result.method if sheets else None
    fills = {cell.name: dict(cell.fills) for each in sheets for cell in each.cells if cell.fills}
    state = {
        "reasons": USUAL_REASONS,
        "noun": method.noun if method else "",
        "timing": asdict(method.timing) if method and method.timing else None,
        "now": round(1000 * timezone.now().timestamp()),
        "tests": json.loads(json.dumps([each.shown for each in sheets], default=vars)),
        "details": {each.test.pk: TestForm(result=each).stored for each in detailed},
        "fills": fills,
        "labels": _labels_of_growing_cells(sheets),
    }
    return {
        "sheets": sheets,
        "is_open": any(each.is_open for each in sheets),
        "state": state,
        "paper": paper,
        "reasons": USUAL_REASONS,
    }


def _labels_of_growing_cells(sheets: Sequence[TestSheet]) -> dict[str, list[str]]:
    """Return, by each growing cell's label, its label at every position from the first.

    The script names the lines and columns that it adds from these, and composes no label itself.
    """
    growing = {cell.label: cell for each in sheets for cell in each.cells if cell.grows}
    return {
        label: [cell.label_at(position) for position in range(1, cell.most_readings + 1)]
        for label, cell in growing.items()
    }


def _offer_references(sheets: Sequence[TestSheet]) -> None:
    """Give each sheet its choices of reference test, with one query for each project."""
    by_project: dict[int, list[tuple[str, str]]] = {}
    for sheet in sheets:
        method, stored = sheet.result.method, sheet.result.stored
        if not method.refers_to:
            continue
        project = stored.test.sample.project
        if project.pk not in by_project:
            found = possible_references(project, methods_giving(method.refers_to))
            by_project[project.pk] = [_choice(each) for each in found]
        chosen = [_choice(stored.reference.test)] if stored.reference else []
        sheet.references = list(dict([("", "None"), *by_project[project.pk], *chosen]).items())


def _choice(test: Test) -> tuple[str, str]:
    state = "" if test.status == Status.APPROVED else ", not approved"
    return str(test.pk), title_of_reference(test) + state


@transaction.atomic
def save_details(actor: User, form: TestForm) -> None:
    """Save everything about a test except its readings.

    The form must be valid, and must have been bound while the sample was locked.
    """
    test, data = form.result.test, form.cleaned_data
    describe_test(actor=actor, test=test, options=form.options, deviations=data["deviations"])
    use_equipment(actor=actor, test=test, **form.equipment)
    name_specimen(actor=actor, test=test, ref=data["specimen_ref"], depth=data["specimen_depth"])
    plan_test(actor=actor, test=test, due_on=data["due_on"], is_urgent=data["is_urgent"])
    if form.method.timing:
        set_clock(actor=actor, test=test, started_at=data["started_at"], is_ended=data["is_ended"])
    if form.method.refers_to:
        set_reference(actor=actor, test=test, reference_id=data["reference"])
    for number, reason in form.exclusions.items():
        exclude_determination(actor=actor, test=test, number=number, reason=reason)
