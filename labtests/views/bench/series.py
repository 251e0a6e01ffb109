"""Serves the page of one determination's series, on which it is entered, corrected or just read."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from labtests.forms.base import showing_refusal
from labtests.forms.bench.series import SeriesForm
from labtests.methods import METHODS
from labtests.methods.framework.series import SERIES, Scaling, Series, SeriesColumn
from labtests.models import Reading, Status, Test
from labtests.reports.charts.graphs import series_svg
from labtests.services.bench.series import record_series
from labtests.views.base import Request, crumbs_to, get_test, posted


def series(request: Request, pk: int, number: int) -> HttpResponse:
    """Show a series with its plot. An uploaded file is always shown before it is saved."""
    test = get_test(pk)
    method = METHODS[test.method]
    options = method.chosen(test.options)
    columns = method.series(options)
    if test.source or not (columns and 1 <= number <= method.most_determinations(options)):
        raise Http404
    versions = list(
        Reading.objects.filter(determination__test=test, determination__number=number, cell=SERIES)
    )
    saved = Series.from_stored(versions[-1].series) if versions and versions[-1].series else None
    form = SeriesForm(
        posted(request),
        request.FILES or None,
        columns=columns,
        usual=_usual_scalings(test, columns, saved),
        decimal_mark=request.laboratory.decimal_mark,
        initial={"rows": saved.text if saved else ""},
    )
    if form.is_valid() and not (form.is_from_a_file or "plot" in request.POST):
        with showing_refusal(form):
            seen, reason = request.POST.get("seen"), form.cleaned_data["reason"]
            record_series(
                actor=request.user,
                test=test,
                number=number,
                series=form.series,
                seen=seen,
                reason=reason,
            )
            kept = f"its series of {form.series.count} rows" if form.series else "no series"
            left_out = " The headings above them were left out." if form.skipped else ""
            messages.success(request, f"{method.title_of(number)} now has {kept}.{left_out}")
            return redirect(test)
    shown = form.series if form.is_bound else saved
    # Plotting does not tell the person of a colleague's change, so only a refused save does.
    is_told = not form.is_bound or form.non_field_errors()
    context = {
        "title": f"{method.title}: {method.title_of(number).lower()}",
        "crumbs": [*crumbs_to(test.sample), (method.title, test.get_absolute_url())],
        "project": test.sample.project,
        "test": test,
        "form": form,
        "is_open": test.status == Status.TESTING and not test.sample.void_reason,
        "saved": saved,
        "seen": (str(versions[-1].token) if versions else "")
        if is_told
        else request.POST.get("seen", ""),
        "versions": versions,
        "shown": shown,
        "chart": series_svg(shown.rows(columns), columns) if shown else "",
        "described": [
            (column.label, each.in_words)
            for column in columns
            for each in (saved.scalings if saved else ())
            if each.name == column.name
        ],
    }
    return render(request, "tests/series.html", context)


def _usual_scalings(
    test: Test, columns: tuple[SeriesColumn, ...], saved: Series | None
) -> list[Scaling]:
    """Return the scalings of the saved series, or else of this test's last, or else the defaults.

    For a new test, the choice of columns and units comes from the method's last series. Zeros and
    constants do not, because the test may be on another frame.
    """
    if saved:
        return [each._replace(source=at) for at, each in enumerate(saved.scalings, 1)]
    earlier = Reading.objects.filter(cell=SERIES, series__isnull=False).order_by("-pk")
    if last := earlier.filter(determination__test=test).values_list("series", flat=True).first():
        return list(Series.from_stored(last).scalings)
    of_the_project = Test.objects.filter(
        method=test.method, sample__borehole__project=test.sample.project
    )
    if (
        last := earlier.filter(determination__test__in=of_the_project)
        .values_list("series", flat=True)
        .first()
    ):
        scalings = Series.from_stored(last).scalings
        return [Scaling(each.name, each.unit, source=each.source) for each in scalings]
    is_us = test.sample.project.units == "us"
    required = (each for each in columns if each.is_required)
    return [
        Scaling(each.name, (is_us and each.us_unit) or each.units[0], source=at)
        for at, each in enumerate(required, 1)
    ]
