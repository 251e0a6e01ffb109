"""Serves a project's schedule, where tests are ticked and due dates are set."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from labtests.forms.bench.schedule import Schedule
from labtests.methods import bench_methods
from labtests.selectors.samples import boreholes_of, natural_order, samples
from labtests.services.bench.project_schedule import ScheduleChanges, change_schedule
from labtests.services.guards import Refusal
from labtests.views.base import Request, crumbs_to, get_project, posted, say_new_numbers
from labtests.views.site.receiving import chosen_samples

ROWS = 200


def schedule(request: Request, pk: int) -> HttpResponse:
    project = get_project(pk)
    places = chosen_samples(request, project).values_list("borehole__name", "top_m", "pk")
    ordered = sorted(places, key=lambda each: (natural_order(each[0]), each[1] or 0, each[2]))
    page = Paginator([each[2] for each in ordered], ROWS).get_page(request.GET.get("page"))
    by_id = samples().in_bulk(list(page))
    grid = Schedule([by_id[each] for each in page], posted(request))
    if request.method == "POST":
        try:
            changes = change_schedule(
                actor=request.user,
                project=project,
                add=grid.ticks(ticked=True),
                remove=grid.ticks(ticked=False),
                plans=grid.plans(),
            )
        except Refusal as refusal:
            grid.show_refusal(refusal)
        else:
            messages.success(request, _describe(changes))
            say_new_numbers(request, by_id.values())
            return redirect(request.get_full_path())
    context = {
        "title": "Schedule",
        "project": project,
        "crumbs": crumbs_to(project),
        "boreholes": boreholes_of(project),
        "methods": bench_methods().values(),
        "page": page,
        "grid": grid,
    }
    return render(request, "bench/schedule.html", context)


def _describe(changes: ScheduleChanges) -> str:
    """Return a sentence for each kind of change that was saved."""
    sentences = [
        (changes.tests_added, "Scheduled {count} test{s}."),
        (changes.tests_removed, "Took {count} test{s} off the schedule."),
        (changes.due_dates, "Saved {count} due date{s}."),
        (changes.urgencies, "Changed the urgency of {count} sample{s}."),
    ]
    saved = [text.format(count=count, s=pluralize(count)) for count, text in sentences if count]
    return " ".join(saved) or "There were no changes to save."
