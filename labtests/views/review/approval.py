"""Serves the review queue, and the page on which an engineer approves or returns a sample."""

from django.contrib import messages
from django.db import transaction
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST

from labtests.forms.base import showing_refusal
from labtests.forms.review.approval import ApprovalForm, ReturnForm
from labtests.mechanics.findings import listed
from labtests.methods import METHODS
from labtests.models import Role, Sample, Status
from labtests.reports.figures import Figure
from labtests.reports.sample.certificate import render_certificate
from labtests.reports.sample.printed_blocks import given_figure
from labtests.reports.sample.report import sample_report
from labtests.reports.sample.sections import corrections
from labtests.reports.site.tables import neighbours_table
from labtests.selectors.certificates import awaiting_reissue, resting_on
from labtests.selectors.review import awaiting_review, neighbours
from labtests.services.derivation.certificates.review import Review, reviews_of
from labtests.services.derivation.certificates.topics import topics_of
from labtests.services.review.approval import approve
from labtests.services.review.submission import return_test
from labtests.views.base import Crumbs, Request, for_role, get_sample, page_of
from labtests.views.bulk_actions import act_on_ticked


def _crumbs() -> Crumbs:
    return [("Review", reverse("review_queue"))]


def _submitted(review: Review) -> list[tuple[str, list[Figure], list[str]]]:
    """Return what the certificate would lead with: a title, figures and classes for each topic."""
    display = review.results.phases.conditions.display
    return [
        (
            topic.title,
            [given_figure(each, display) for each in topic.leading],
            [each.symbol for each in topic.classes.values() if each.symbol],
        )
        for topic in topics_of(review.results, {each.test.pk for each in review.tests})
        if topic.tests
    ]


@for_role(Role.ENGINEER)
def queue(request: Request) -> HttpResponse:
    page = page_of(request, awaiting_review())
    rows = [(review, _submitted(review)) for review in reviews_of(list(page), request.user)]
    routine = sum(review.is_routine for review, _ in rows)
    return render(
        request,
        "review/queue.html",
        {"page": page, "rows": rows, "routine": routine, "to_reissue": awaiting_reissue().count()},
    )


@for_role(Role.ENGINEER)
def review(request: Request, pk: int) -> HttpResponse:
    """Show a sample's submitted tests, and approve them or return them to the bench."""
    sample = get_sample(pk)
    (review,) = reviews_of([sample], request.user)
    submitted = sample.tests.filter(status=Status.SUBMITTED)
    titles = {test.pk: METHODS[test.method].title for test in submitted}
    approval = ApprovalForm(request.POST if "approve" in request.POST else None, review=review)
    sending_back = ReturnForm(request.POST if "return" in request.POST else None, titles=titles)

    if approval.is_valid():
        with showing_refusal(approval):
            issued = approve(
                actor=request.user,
                sample=sample,
                fingerprint=request.POST.get("fingerprint", ""),
                answers=approval.cleaned_data,
                render=render_certificate,
            )
            what = listed(dict.fromkeys(each.method.title.lower() for each in review.tests))
            said = (
                f"{sample} has its {what} approved" if review.own_work else f"{sample} is approved"
            )
            numbers = listed(map(str, issued))
            messages.success(request, f"{said}: certificate{pluralize(len(issued))} {numbers}.")
            return redirect(_after(sample))
    if sending_back.is_valid():
        with showing_refusal(sending_back), transaction.atomic():
            for test in submitted.filter(pk__in=sending_back.cleaned_data["tests"]):
                return_test(
                    actor=request.user, test=test, reason=sending_back.cleaned_data["reason"]
                )
            messages.success(request, f"{sample} has gone back to the bench.")
            return redirect(_after(sample))

    waiting = awaiting_review()
    context = {
        "title": str(sample),
        "crumbs": _crumbs(),
        "sample": sample,
        "project": sample.project,
        "borehole": sample.borehole,
        "review": review,
        "approving": [each.test for each in review.tests],
        "own_work": [each.test for each in review.own_work],
        "report": sample_report(review.results),
        "notes": [finding for finding in review.findings if finding not in review.warnings],
        "dependents": [
            each for test in review.tests for each in resting_on(test.test) if each.sample_id != pk
        ],
        "corrections": list(corrections(review)),
        "neighbours": neighbours_table(sample.project, neighbours(sample), pk),
        "approval": approval,
        "sending_back": sending_back,
        "can_return": bool(titles),
        "previous": waiting.filter(pk__lt=pk).last(),
        "next": waiting.filter(pk__gt=pk).first(),
    }
    return render(request, "review/sample.html", context)


def _after(sample: Sample) -> str:
    """Return the address of the next sample to review, or of the queue if there is none.

    A sample that is urgent or has a due date comes first. Otherwise the queue goes on from here.
    """
    others = awaiting_review().exclude(pk=sample.pk)
    following = others.filter(Q(pk__gt=sample.pk) | Q(urgent=True) | Q(due__isnull=False)).first()
    return reverse("review", args=[following.pk]) if following else reverse("review_queue")


@require_POST
@for_role(Role.ENGINEER)
def approve_together(request: Request) -> HttpResponse:
    """Approve each sample that was ticked in the queue."""

    def act(sample: Sample, fingerprint: str) -> None:
        approve(
            actor=request.user, sample=sample, fingerprint=fingerprint, render=render_certificate
        )

    done = "{} approved, with their certificates issued."
    return act_on_ticked(request, act, title="Approving", done=done, crumbs=_crumbs())
