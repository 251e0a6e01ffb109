"""Reads what a job report is to cover, its status and its comment."""

from datetime import date
from typing import Any

from django import forms

from labtests.forms.base import Form, lines
from labtests.mechanics.measurement.dates import day
from labtests.models import Project
from labtests.selectors.job_reports import Scope, deliveries_of
from labtests.selectors.samples import boreholes_of


class JobReportForm(Form):
    borehole = forms.TypedMultipleChoiceField(coerce=int, required=False)
    delivery = forms.TypedChoiceField(coerce=date.fromisoformat, empty_value=None, required=False)
    kind = forms.ChoiceField(
        label="Status",
        choices=[("interim", "Interim: more results will follow"), ("final", "Final")],
        required=False,
    )
    comment = forms.CharField(
        max_length=4000,
        required=False,
        widget=lines(),
        help_text="Optional. The comment is printed after the table of contents.",
    )

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.project = project
        self.boreholes = [
            each for each in boreholes_of(project) if getattr(each, "sample_count", 0)
        ]
        self.set_choices("borehole", [(each.pk, each.name) for each in self.boreholes])
        days = [(each.isoformat(), f"Received {day(each)}") for each in deliveries_of(project)]
        self.set_choices("delivery", [("", "All deliveries"), *days])

    @property
    def scope(self) -> Scope:
        """Return the scope from the fields that are valid. The form shows the others' errors."""
        self.is_valid()
        holes = frozenset(self.cleaned_data.get("borehole", ()))
        return Scope(self.project, holes, self.cleaned_data.get("delivery"))
