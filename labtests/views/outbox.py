"""Where bench pages send each weighing. A resend is answered as the first sending was."""

import json
from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from django.views.decorators.http import require_POST

from labtests.forms.outbox import Sent, read_sent
from labtests.models import Test, User
from labtests.reports.bench import bench_test
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.bench.recorder import Conflict, ReasonNeeded
from labtests.services.bench.recording import record_readings
from labtests.services.derivation.results import derive_phase_properties
from labtests.services.guards import Refusal

from .base import Request


@require_POST
def receive(request: Request) -> HttpResponse:
    sent = read_sent(request.body)
    answer: dict[str, Any]
    try:
        # The bench PC is shared: what one person typed is never saved as another's.
        is_theirs = sent.user_id == request.user.pk
        answer = _carry_out(request.user, sent) if is_theirs else {"status": "someone_else"}
    except Conflict as conflict:
        theirs = {"text": str(conflict.theirs), "seen": str(conflict.theirs.token)}
        answer = {"status": "conflict", "message": str(conflict), "theirs": theirs}
        answer |= {
            "key": conflict.entry.key,
            "test": _as_stored(conflict.theirs.determination.test),
        }
    except Refusal as refusal:
        status = "reason" if isinstance(refusal, ReasonNeeded) else "refused"
        answer = {"status": status, "message": str(refusal)}
    return HttpResponse(json.dumps(answer, default=asdict), content_type="application/json")


def _carry_out(actor: User, sent: Sent) -> dict[str, Any]:
    if sent.kind == "oven":
        reading, results = record_dry_weighing(
            actor=actor, tin=sent.tin, mass=sent.mass, token=sent.token, taken_at=sent.taken_at
        )
        row = reading.determination
        shown = bench_test(results, results.of_test(row.test_id))
        return {
            "status": "saved",
            "test": shown,
            "number": row.number,
            "cell": reading.cell,
            "position": reading.position,
        }

    test = Test.objects.filter(pk=sent.test_id).first()
    if test is None:
        raise Refusal("This test has been taken off the schedule.")
    if sent.kind == "exclude":
        exclude_determination(actor=actor, test=test, number=sent.number, reason=sent.reason)
        return {"status": "saved", "test": _as_stored(test)}
    results = record_readings(actor=actor, test=test, entries=sent.entries)
    return {"status": "saved", "test": bench_test(results, results.of_test(test.pk))}


def _as_stored(test: Test) -> object:
    results = derive_phase_properties(test.sample)
    return bench_test(results, results.of_test(test.pk))
