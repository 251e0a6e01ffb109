"""Serves the review queue, and the page on which an engineer approves or returns a sample."""

from collections import Counter
from functools import partial

from django.contrib import messages
from django.db import transaction
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST

from labtests.forms.base import showing_refusal
from labtests.forms.review.approval import ApprovalForm, ReturnForm, read_decisions
from labtests.mechanics.findings import Level, listed
from labtests.methods import METHODS
from labtests.models import Certificate, Role, Sample, Status
from labtests.reports.figures import Figure
from labtests.reports.sample.certificate import render_certificate
from labtests.reports.sample.printed_blocks import given_figure
from labtests.reports.sample.report import remarks_on
from labtests.reports.sample.review import shown_certificates, shown_retests
from labtests.reports.sample.sections import corrections, section
from labtests.reports.site.tables import neighbours_table
from labtests.selectors.certificates import awaiting_reissue, resting_on
from labtests.selectors.review import awaiting_review, neighbours
from labtests.services.derivation.certificates.retests import Decisions
from labtests.services.derivation.certificates.review import Review, reissues_of, reviews_of
from labtests.services.derivation.certificates.topics import topics_of
from labtests.services.derivation.results.summary import summary_of
from labtests.services.review.answers import Answers
from labtests.services.review.approval import approve
from labtests.services.review.reissuing import reissue_certificates
from labtests.services.review.submission import return_test
from labtests.views.base import Crumbs, Request, for_role, get_sample, page_of
from labtests.views.bulk_actions import act_on_ticked, show_ticked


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
    """Show the certificates that a sample would get, and issue them or return its tests.

    With `reissue` in the query, the page leaves the submitted tests aside.
    """
    sample, decisions = get_sample(pk), read_decisions(request.POST.dict())
    reissues = reissues_of([sample]) if "reissue" in request.GET else []
    if "reissue" in request.GET and not reissues:
        messages.info(request, f"{sample} has no certificate that awaits reissue.")
        return redirect("reissue")
    (review,) = reissues or reviews_of([sample], request.user, decisions)
    approval = ApprovalForm(request.POST if "approve" in request.POST else None, review=review)
    shown = " ".join(f"{each.choice}:{each.second.specimen_ref}" for each in review.retests)
    # An engineer must see the certificates of a new choice before approving them.
    is_a_new_choice = request.POST.get("shown", shown) != shown and bool(decisions)
    if approval.is_valid() and not (is_a_new_choice or "show" in request.POST):
        with showing_refusal(approval):
            act = _reissue if reissues else partial(_approve, decisions=decisions)
            return redirect(act(request, review, approval.cleaned_data))

    titles = _returnable(request, sample)
    sending_back = ReturnForm(request.POST if "return" in request.POST else None, titles=titles)
    if sending_back.is_valid():
        with showing_refusal(sending_back), transaction.atomic():
            for test in sample.tests.filter(pk__in=sending_back.cleaned_data["tests"]):
                return_test(
                    actor=request.user, test=test, reason=sending_back.cleaned_data["reason"]
                )
            messages.success(request, f"{sample} has gone back to the bench.")
            return redirect(_after(sample))

    waiting, changing = (
        awaiting_review(),
        [*(each.test for each in review.tests), *review.set_aside],
    )
    certificates = shown_certificates(review, request.user)
    printed = {each.key for one in certificates for each, _ in one.remarks}
    unprinted = (
        f for f in review.findings if f.level is not Level.WARNING and f.key not in printed
    )
    display = review.results.phases.conditions.display
    context = {
        "title": str(sample),
        "crumbs": [("Awaiting reissue", reverse("reissue"))] if reissues else _crumbs(),
        "sample": sample,
        "project": sample.project,
        "borehole": sample.borehole,
        "review": review,
        "is_a_reissue": bool(reissues),
        "has_work": bool(reissues or review.tests or review.retests),
        "certificates": certificates,
        "retests": list(shown_retests(review)),
        "shown": shown,
        "is_a_new_choice": is_a_new_choice,
        "submitted": [section(each, display) for each in review.tests],
        "drawn_below": {each.test.pk for each in review.tests},
        "own_work": [each.test for each in review.own_work],
        "notes": remarks_on(review.results, unprinted),
        "dependents": [one for each in changing for one in resting_on(each) if one.sample_id != pk],
        "corrections": list(corrections(review)),
        "neighbours": neighbours_table(
            sample.project, neighbours(sample, summary_of(review.results)), pk
        ),
        "approval": approval,
        "sending_back": sending_back,
        "can_return": not reissues and sample.tests.filter(status=Status.SUBMITTED).exists(),
        "too_late": sample.tests.filter(pk__in=titles, status=Status.APPROVED),
        "previous": None if reissues else waiting.filter(pk__lt=pk).last(),
        "next": None if reissues else waiting.filter(pk__gt=pk).first(),
    }
    return render(request, "review/sample.html", context)


def _returnable(request: Request, sample: Sample) -> dict[int, str]:
    """Return the titles of the submitted tests by ID, and of any that the page asks to return.

    A colleague may have dealt with those meanwhile, and the service then says what became of them.
    """
    asked = request.POST.getlist("tests") if "return" in request.POST else []
    tests = (t for t in sample.tests.all() if t.status == Status.SUBMITTED or str(t.pk) in asked)
    titles, counts = {}, Counter[str]()
    for each in tests:
        title = ", ".join(filter(None, [METHODS[each.method].title, each.specimen_title]))
        counts[title] += 1
        titles[each.pk] = title if counts[title] == 1 else f"{title}, test {counts[title]}"
    return titles


def _approve(request: Request, review: Review, answers: Answers, decisions: Decisions) -> str:
    sample = review.sample
    issued = approve(
        actor=request.user,
        sample=sample,
        fingerprint=request.POST.get("fingerprint", ""),
        answers=answers,
        decisions=decisions,
        render=render_certificate,
    )
    said = f"{sample} is approved"
    if not review.tests:
        said = f"The first test of {sample} stands"
    elif review.own_work:
        what = listed(dict.fromkeys(each.method.title.lower() for each in review.tests))
        said = f"{sample} has its {what} approved"
    messages.success(request, f"{said}: {_numbered(issued)}." if issued else f"{said}.")
    return _after(sample)


def _reissue(request: Request, review: Review, answers: Answers) -> str:
    issued = reissue_certificates(
        actor=request.user,
        sample=review.sample,
        fingerprint=request.POST.get("fingerprint", ""),
        answers=answers,
        render=render_certificate,
    )
    messages.success(request, f"{review.sample} is reissued: {_numbered(issued)}.")
    return reverse("reissue")


def _numbered(issued: list[Certificate]) -> str:
    return f"certificate{pluralize(len(issued))} {listed(map(str, issued))}"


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
    """Show the certificates of the samples that were ticked in the queue, or approve them."""
    if "look" in request.POST:
        reviews = partial(reviews_of, reviewer=request.user)
        return show_ticked(
            request, reviews, action="Approve and issue these certificates", crumbs=_crumbs()
        )

    def act(sample: Sample, fingerprint: str) -> None:
        approve(
            actor=request.user, sample=sample, fingerprint=fingerprint, render=render_certificate
        )

    done = "You have approved {}, and the certificates are issued."
    return act_on_ticked(request, act, title="Approving", done=done, crumbs=_crumbs())
