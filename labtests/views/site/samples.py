"""Serves a sample's page, its draft PDF and its history, and the forms that change it."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from labtests.forms.calculator import problem_address
from labtests.forms.site.samples import SampleForm
from labtests.methods import bench_methods
from labtests.models import IN_HAND, Sample, Status
from labtests.reports.pdf.documents import draft_report
from labtests.reports.sample.phase_working import shown_working
from labtests.reports.sample.report import sample_report
from labtests.selectors.bench import priority_of
from labtests.selectors.certificates import certificates_of
from labtests.selectors.standing import NOT_FINAL, Standing, certificate_standing
from labtests.services.derivation.results.deriving import results_of
from labtests.services.site import samples as services
from labtests.views.base import (
    Request,
    crumbs_to,
    download,
    form_page,
    get_borehole,
    get_sample,
    locking,
    page_of,
    posted,
    reason_page,
)


def sample(request: Request, pk: int) -> HttpResponse:
    sample = get_sample(pk)
    results = results_of(sample, request.laboratory)
    report, issued = sample_report(results), certificates_of(sample)
    conditions = results.phases.conditions
    knowns = {name: known.value for name, known in results.phases.whole.knowns.items()}
    in_hand = [each.test for each in results.tests if each.test.status in IN_HAND]
    context = {
        "working": shown_working(knowns, conditions.gamma_w, conditions.units),
        "calculator": problem_address(knowns, conditions.gamma_w, conditions.display),
        "sample": sample,
        "project": sample.project,
        "crumbs": crumbs_to(sample.borehole),
        "report": report,
        "withdrawals": dict.fromkeys(
            each.test.status_note.rstrip(".") for each in results.withdrawn
        ),
        "due_tests": [priority_of(test) for test in in_hand],
        "pending": [each for each in issued if certificate_standing(each) in NOT_FINAL],
        "latest": next(
            (each for each in issued if certificate_standing(each) is Standing.GOOD), None
        ),
        "methods": bench_methods().values(),
        "certificates": issued,
        "is_submitted": any(each.test.status == Status.SUBMITTED for each in results.tests),
    }
    return render(request, "samples/sample.html", context)


def sample_pdf(request: Request, pk: int) -> HttpResponse:
    sample = get_sample(pk)
    return download(draft_report(results_of(sample)), "application/pdf", f"{sample} draft.pdf")


def sample_history(request: Request, pk: int) -> HttpResponse:
    sample = get_sample(pk)
    page = page_of(request, sample.changes.select_related("by"))
    context = {"sample": sample, "crumbs": crumbs_to(sample), "page": page}
    return render(request, "samples/history.html", context)


def new_sample(request: Request, pk: int) -> HttpResponse:
    borehole = get_borehole(pk)

    def save(data: dict[str, Any]) -> str:
        return services.register_sample(actor=request.user, **data).get_absolute_url()

    initial = {"borehole": borehole, "received_on": timezone.localdate()}
    form = SampleForm(posted(request), project=borehole.project, initial=initial)
    crumbs = crumbs_to(borehole)
    return form_page(
        request, form, save, title="New sample", crumbs=crumbs, action="Register sample"
    )


@locking(lambda pk: Sample.objects.filter(pk=pk))
def edit_sample(request: Request, pk: int) -> HttpResponse:
    sample = get_sample(pk)

    def save(data: dict[str, Any]) -> str:
        return services.update_sample(actor=request.user, sample=sample, **data).get_absolute_url()

    form = SampleForm(posted(request), project=sample.project, record=sample)
    lead = form.ask_why_if_certified(request.user, sample.certificates.all())
    return form_page(request, form, save, title="Edit sample", crumbs=crumbs_to(sample), lead=lead)


def void_sample(request: Request, pk: int) -> HttpResponse:
    sample = get_sample(pk)
    return reason_page(
        request,
        lambda reason: services.void_sample(actor=request.user, sample=sample, reason=reason),
        title="Void sample",
        lead="A void sample stays visible with its readings, but is left out of all results and "
        "cannot be changed.",
        done=f"Sample {sample} is void.",
        crumbs=crumbs_to(sample),
    )
