"""Serves the grid for receiving a delivery of samples, and prints their labels."""

from functools import partial

from django.core.exceptions import BadRequest
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from labtests.forms.grid import Grid
from labtests.forms.site.samples import DeliveryForm, DeliveryRow, LabelsForm, delivered
from labtests.models import Project, Sample
from labtests.reports.pdf.documents import labels
from labtests.selectors.samples import samples
from labtests.services.site.receiving import Lookalikes, receive_samples
from labtests.views.base import Request, crumbs_to, download, get_project, posted
from labtests.views.bench.worksheets import waiting_by_method

MOST_LABELS = 1000


def receive(request: Request, pk: int) -> HttpResponse:
    project = get_project(pk)
    form = DeliveryForm(posted(request), initial={"received_on": timezone.localdate()})
    grid = Grid(partial(DeliveryRow, project=project), posted(request))
    meant, lookalikes = request.POST.getlist("meant"), {}
    if form.is_valid() and grid.is_valid():
        with grid.showing_refusal():
            rows = delivered(grid.cleaned, form.cleaned_data)
            try:
                new = receive_samples(actor=request.user, project=project, rows=rows, meant=meant)
            except Lookalikes as queried:
                lookalikes = queried.others
                raise
            return redirect(f"{reverse('received', args=[pk])}?first={new[0].pk}&last={new[-1].pk}")
    context = {
        "title": "Receive samples",
        "lead": "If you paste the headings too, the columns can be in any order. Leave the "
        "borehole blank to repeat the one above. A depth may be a range, such as 1.00-1.45.",
        "project": project,
        "crumbs": crumbs_to(project),
        "back": project.get_absolute_url(),
        "form": form,
        "grid": grid,
        "meant": meant,
        "lookalikes": lookalikes,
        "keeps_draft": True,
        "action": "Register samples",
    }
    return render(request, "grid.html", context)


def chosen_samples(request: Request, project: Project) -> QuerySet[Sample]:
    """Return the samples that the address asks for: `first` to `last` by ID, or a `borehole`'s."""
    filters = {"first": "pk__gte", "last": "pk__lte", "borehole": "borehole__pk"}
    try:
        wanted = {
            filters[key]: int(text)
            for key, text in request.GET.dict().items()
            if key in filters and text
        }
    except ValueError as error:
        raise BadRequest from error
    return samples().filter(borehole__project=project, void_reason="", **wanted)


def _chosen(request: Request, project: Project) -> QuerySet[Sample]:
    return chosen_samples(request, project).prefetch_related("tests").order_by("pk")[:MOST_LABELS]


def received(request: Request, pk: int) -> HttpResponse:
    """Show the samples that have just been registered, and offer their labels and worksheets."""
    project = get_project(pk)
    context = {
        "title": "Received",
        "project": project,
        "crumbs": crumbs_to(project),
        "samples": _chosen(request, project),
        "labels": LabelsForm(initial={"start": 1}),
        "waiting": waiting_by_method(project),
    }
    return render(request, "bench/received.html", context)


def sample_labels(request: Request, pk: int) -> HttpResponse:
    """Return the chosen samples' labels as a PDF."""
    project = get_project(pk)
    if not (chosen := list(_chosen(request, project))):
        raise Http404
    form = LabelsForm(request.GET)
    if not form.is_valid():
        return _labels_page(request, project, form)
    skipped = (form.cleaned_data["start"] or 1) - 1
    return download(labels(chosen, skipped), "application/pdf", f"{project} labels.pdf")


def print_labels(request: Request, pk: int) -> HttpResponse:
    """Show the page that asks at which label to start printing."""
    return _labels_page(request, get_project(pk), LabelsForm(initial={"start": 1}))


def _labels_page(request: Request, project: Project, form: LabelsForm) -> HttpResponse:
    context: dict[str, object] = {
        "title": "Print labels",
        "project": project,
        "crumbs": crumbs_to(project),
    }
    context |= {"count": _chosen(request, project).count(), "labels": form}
    return render(request, "bench/labels.html", context)
