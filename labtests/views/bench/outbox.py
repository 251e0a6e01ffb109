"""Receives what bench pages send from their outbox. A resend gets the same answer again."""

import json
from dataclasses import replace
from typing import Any, TypeVar

from django.db import transaction
from django.http import HttpResponse
from django.views.decorators.http import require_POST

from labtests.forms.base import Form, MomentInput
from labtests.forms.bench.outbox import Sent, read_sent
from labtests.forms.bench.single_test import PaperForm, TestForm
from labtests.forms.concurrent_edits import SEEN
from labtests.models import Test, User
from labtests.reports.bench.live_results import bench_test
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.oven import UnclearWeighing, record_dry_weighing
from labtests.services.bench.readings import record_readings
from labtests.services.bench.recorder import Conflict, ReasonNeeded
from labtests.services.bench.scheduling import lock_open_test
from labtests.services.bench.undoing import require_undone, undo_entries
from labtests.services.derivation.results.deriving import derive_phase_properties, results_of
from labtests.services.guards import Refusal
from labtests.views.base import Request

from .oven import cell_of
from .sheets import save_details

_AnyForm = TypeVar("_AnyForm", bound=Form)


@require_POST
def receive(request: Request) -> HttpResponse:
    """Save one item, and answer with JSON whose `status` tells the page what happened."""
    sent = read_sent(request.body)
    answer: dict[str, Any]
    try:
        # The bench PC is shared: what one person typed is never saved as another's.
        is_theirs = sent.user_id == request.user.pk
        answer = _carry_out(request.user, sent) if is_theirs else {"status": "someone_else"}
    except Conflict as conflict:
        theirs = {"text": str(conflict.theirs), "seen": str(conflict.theirs.token)}
        answer = {"status": "conflict", "message": str(conflict), "theirs": theirs}
        answer["key"] = conflict.entry.key
    except UnclearWeighing as doubt:
        answer = {"status": "unlikely", "message": str(doubt), "choices": doubt.choices}
    except Refusal as refusal:
        status = "reason" if isinstance(refusal, ReasonNeeded) else "refused"
        answer = {"status": status, "message": str(refusal)}
    if "test" not in answer and answer["status"] != "someone_else":
        answer |= _as_stored(sent)
    return HttpResponse(json.dumps(answer, default=vars), content_type="application/json")


def _carry_out(actor: User, sent: Sent) -> dict[str, Any]:
    """Call the service for the item's kind, and return the answer for a saved item."""
    if sent.kind == "oven":
        if sent.moved_from:
            require_undone(sent.moved_from)
        reading, results = record_dry_weighing(
            actor=actor,
            tin=sent.tin,
            mass=sent.mass,
            token=sent.token,
            taken_at=sent.taken_at,
            asks=sent.asks,
            shown=sent.shown,
            chosen=sent.chosen,
        )
        shown = bench_test(results, results.of_test(reading.determination.test_id))
        return {"status": "saved", "test": shown, **cell_of(reading)}
    if sent.kind == "undo":
        test = undo_entries(
            actor=actor,
            tokens=sent.undone,
            token=sent.token,
            reason=sent.reason,
            seen=(sent.seen, *sent.seen_before),
        )
        return {"status": "saved", **_as_stored(replace(sent, test_id=test.pk) if test else sent)}

    # Only the sample is needed here, because each service reads the test again under its lock.
    test = Test.objects.only("sample").filter(pk=sent.test_id).first()
    if test is None:
        raise Refusal("This test has been taken off the schedule.")
    if sent.sample_id not in (0, test.sample_id):
        raise Refusal(f"This test has been moved to {test.sample}. Reload the page.")
    if sent.kind == "detail":
        _save_detail(actor, test, sent)
        return {"status": "saved"}
    if sent.kind == "exclude":
        exclude_determination(actor=actor, test=test, number=sent.number, reason=sent.reason)
        return {"status": "saved"}
    paper = _valid(PaperForm(sent.paper)).paper if any(sent.paper.values()) else None
    entries = [replace(entry, paper=paper) for entry in sent.entries]
    results = record_readings(actor=actor, test=test, entries=entries)
    return {"status": "saved", "test": bench_test(results, results.of_test(test.pk))}


@transaction.atomic
def _save_detail(actor: User, test: Test, sent: Sent) -> None:
    """Save one field of a test, as its form would if only that field had been changed."""
    result = results_of(lock_open_test(test).sample).of_test(test.pk)
    (name, text), seen = sent.detail, sent.seen
    if sent.seen_before and (now := TestForm(result=result).stored.get(name)) in sent.seen_before:
        seen = now
    if (name, text) == ("started_at", "now"):
        text = MomentInput().prepare_value(sent.taken_at)
    form = TestForm({name: text, SEEN: json.dumps({name: seen})}, result=result)
    if name not in form.stored:
        raise Refusal("This test has no such field.")
    save_details(actor, _valid(form))


def _valid(form: _AnyForm) -> _AnyForm:
    """Return the form if it is valid, and otherwise raise its errors as a refusal."""
    if not form.is_valid():
        raise Refusal(" ".join(str(why) for each in form.errors.values() for why in each))
    return form


def _as_stored(sent: Sent) -> dict[str, Any]:
    """Return what a bench page shows of the item's test as it is now stored, if there is one.

    A refusal carries this too, so that the page is never left showing an older reading.
    """
    test = Test.objects.filter(pk=sent.test_id).first()
    if test is None and sent.undone:  # An undo from the Oven page names no test.
        test = Test.objects.filter(determinations__readings__token__in=sent.undone).first()
    if test is None or sent.sample_id not in (0, test.sample_id):
        return {}
    results = derive_phase_properties(test.sample)
    result = results.of_test(test.pk)
    stored: dict[str, Any] = {"test": bench_test(results, result)}
    if sent.kind in ("detail", "undo"):
        stored["details"] = TestForm(result=result).stored
    return stored
