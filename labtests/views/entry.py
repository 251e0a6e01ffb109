from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from labtests.forms.entry import TestForm
from labtests.forms.readings import USUAL_REASONS
from labtests.methods import METHODS
from labtests.models import Sample, Status, Test, User
from labtests.reports.sections import determination_figures, result_figures
from labtests.services.bench import scheduling as services
from labtests.services.bench.equipment import use_equipment
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.recording import record_readings
from labtests.services.derivation.results import results_of
from labtests.services.guards import Refusal

from .base import Request, crumbs_to, get_sample, get_test, locking, posted, reason_page


@require_POST
def new_test(request: Request, pk: int) -> HttpResponse:
    sample, method = get_sample(pk), request.POST.get("method", "")
    try:
        return redirect(services.schedule_test(actor=request.user, sample=sample, method=method))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(sample)


@locking(lambda pk: Sample.objects.filter(tests=pk))
def test(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    if test.status != Status.TESTING and request.method != "POST":
        return redirect(f"{test.sample.get_absolute_url()}#test-{pk}")
    results = results_of(test.sample)
    result = results.of_test(test.pk)
    form = TestForm(posted(request), result=result)
    # The other buttons only redraw the form, with another procedure or one more determination.
    if form.is_valid() and "add" not in request.POST and "redraw" not in request.POST:
        try:
            _save(request.user, test, form)
        except Refusal as refusal:
            form.show(refusal)
        else:
            messages.success(request, f"{result.method.title} saved.")
            return redirect(test.sample)
    context = {
        "test": test,
        "sample": test.sample,
        "project": test.sample.project,
        "crumbs": crumbs_to(test.sample),
        "result": result,
        "form": form,
        "determinations": [
            (each, determination_figures(result, each.result)) for each in form.blanks()
        ],
        "figures": result_figures(result, result.conditions.display),
        "findings": results.findings_of(test.pk),
        "reasons": USUAL_REASONS,
    }
    return render(request, "tests/test.html", context)


@transaction.atomic
def _save(actor: User, test: Test, form: TestForm) -> None:
    deviations = form.cleaned_data["deviations"]
    services.describe_test(actor=actor, test=test, options=form.options, deviations=deviations)
    use_equipment(actor=actor, test=test, **form.equipment)
    for number, reason in form.exclusions.items():
        exclude_determination(actor=actor, test=test, number=number, reason=reason)
    record_readings(actor=actor, test=test, entries=form.entries)


def void_test(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    title = METHODS[test.method].title
    return reason_page(
        request,
        lambda reason: services.void_test(actor=request.user, test=test, reason=reason),
        title="Void test",
        lead=f"{title} will no longer count for this sample. Any readings stay visible.",
        done=f"{title} is void.",
        crumbs=crumbs_to(test.sample),
    )
