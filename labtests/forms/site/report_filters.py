"""Reads a report's filters and sorting from its page's address."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from labtests.forms.base import AmountInput, Form
from labtests.models import Borehole, Laboratory, Project, Stratum
from labtests.reports.site.report import BoreholeReport, ProjectReport
from labtests.selectors.result_rows import Filters
from labtests.services.derivation.results.summary import STATUSES


class FilterForm(Form):
    borehole = forms.TypedMultipleChoiceField(coerce=int, required=False)
    unit = forms.ChoiceField(label="Geological unit", required=False)
    shallowest = AmountInput("m", label="From depth", may_be_zero=True, required=False)
    deepest = AmountInput("m", label="To depth", may_be_zero=True, required=False)
    status = forms.ChoiceField(choices=[("", "Any"), *STATUSES.items()], required=False)

    def __init__(
        self,
        *args: Any,
        project: Project,
        boreholes: Sequence[Borehole],
        strata: Sequence[Stratum],
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        units = dict.fromkeys(stratum.unit for stratum in strata if stratum.unit)
        self.set_choices("borehole", [(each.pk, each.name) for each in boreholes])
        self.set_choices("unit", [("", "Any"), *((unit, unit) for unit in units)])
        self.set_unit("shallowest", project.depth_unit)
        self.set_unit("deepest", project.depth_unit)

    @property
    def filters(self) -> Filters:
        """Return the filters that could be read. The form shows what is wrong with the others."""
        self.is_valid()
        chosen = dict(self.cleaned_data)
        return Filters(tuple(chosen.pop("borehole", ())), **chosen)


def project_report(
    project: Project, query: QueryDict, laboratory: Laboratory
) -> tuple[ProjectReport, FilterForm]:
    """Return the project report that the query asks for, and the form that shows its filters."""
    plotted, sort, colour = (query.get(name, "") for name in ("property", "sort", "colour"))
    report = ProjectReport(project, plotted=plotted, sort=sort, colour_by=colour)
    form = FilterForm(
        query,
        project=project,
        boreholes=report.boreholes,
        strata=report.strata,
        decimal_mark=laboratory.decimal_mark,
    )
    report.filters = form.filters
    return report, form


def borehole_report(borehole: Borehole, query: QueryDict) -> BoreholeReport:
    return BoreholeReport(borehole, query.get("axis") == "elevation", query.get("sort", ""))
