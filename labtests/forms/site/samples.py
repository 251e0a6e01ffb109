"""Reads a sample's details, a delivery of samples, and where to start printing labels."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms

from labtests.forms.base import AmountInput, DateInput, Form, GsInput, StatedForm, lines
from labtests.methods import bench_methods
from labtests.models import Borehole, Project, Sample
from labtests.services.guards import Refusal
from labtests.services.site.receiving import Delivered

_RANGE = re.compile(
    r"(?P<top>[\d.,]+) *(?:m|ft)? *(?:[-–—]|to) *(?P<base>[\d.,]+) *(?P<unit>m|ft)?", re.IGNORECASE
)


class _SampleKeyForm(Form):
    """Holds the fields that identify a sample, for its own form and for a delivery's rows."""

    top = AmountInput("m", label="Depth to top", may_be_zero=True, required=False)
    base = AmountInput("m", label="Depth to base", may_be_zero=True, required=False)
    ref = forms.CharField(label="Reference", max_length=100, required=False)
    type = forms.CharField(
        label="Type", max_length=40, required=False, help_text="Such as U, D or B."
    )
    client_id = forms.CharField(label="Client's sample ID", max_length=100, required=False)
    description = forms.CharField(
        label="Description", max_length=1000, required=False, widget=lines()
    )

    field_order = ["borehole"]
    base_is_in = "base"  # the field in which the base was typed, and so where its error goes

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.set_unit("top", project.depth_unit)
        self.set_unit("base", project.depth_unit)

    def full_clean(self) -> None:
        """Split a range such as 1.00-1.45 into top and base, unless another base is typed."""
        top, base = self.add_prefix("top"), self.add_prefix("base")
        depths = _RANGE.fullmatch(self.data.get(top, "").strip())
        if depths and self.data.get(base, "").strip() in ("", depths["base"]):
            own = {key: self.data[key] for key in self.data if key.startswith(self.add_prefix(""))}
            unit, self.base_is_in = depths["unit"] or "", "top"
            self.data = own | {top: f"{depths['top']} {unit}", base: f"{depths['base']} {unit}"}
        super().full_clean()

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        top, base = data.get("top"), data.get("base")
        if top and base and base.base < top.base and {"top", "base"} & {*self.changed_data}:
            self.add_error(self.base_is_in, f"The base, {base}, is above the top, {top}.")
        return data


class SampleForm(_SampleKeyForm, StatedForm):
    what_certificates_state = (
        "Certificates state this sample's borehole, depth, references, description, condition, "
        "organic matter, largest particle, and dates of sampling and receipt."
    )

    borehole = forms.ModelChoiceField(Borehole.objects.none(), empty_label=None)
    condition = forms.CharField(label="Condition on receipt", max_length=200, required=False)
    sampled_on = DateInput(required=False)
    received_on = DateInput(required=False)
    due_on = DateInput(label="Results due", required=False)
    is_urgent = forms.BooleanField(label="Urgent", required=False)
    organic = forms.ChoiceField(
        label="Organic matter", choices=Sample.Organic.choices, required=False
    )
    largest_particle = AmountInput("mm", label="Largest particle (mm)", required=False)
    assumed_gs = GsInput()
    saturated = forms.BooleanField(
        label="The specimen is saturated",
        required=False,
        help_text="Gs is then calculated from the specimen's density and water content.",
    )

    sections = {
        "Sample": [
            "borehole top base",
            "ref type client_id",
            "description",
            "condition sampled_on received_on",
            "due_on",
            "is_urgent",
        ],
        "Soil": ["assumed_gs largest_particle organic", "saturated"],
    }

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, project=project, **kwargs)
        borehole = self.fields["borehole"]
        assert isinstance(borehole, forms.ModelChoiceField)
        borehole.queryset = project.boreholes.order_by("name")
        self.fields["top"].widget.attrs["autofocus"] = not self.is_bound
        if project.assumed_gs:
            self.fields[
                "assumed_gs"
            ].help_text = f"If you leave this blank, the project's {project.assumed_gs} is used."

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        sampled, received = data.get("sampled_on"), data.get("received_on")
        if sampled and received and received < sampled:
            self.add_error("received_on", "A sample cannot be received before it was sampled.")
        return data


class DeliveryForm(Form):
    """Reads what all the samples of a delivery share."""

    received_on = DateInput()
    condition = forms.CharField(label="Condition on receipt", max_length=200, required=False)
    due_on = DateInput(label="Results due", required=False)
    is_urgent = forms.BooleanField(label="Urgent", required=False)


class DeliveryRow(_SampleKeyForm):
    """Reads one sample of a delivery, with a box to tick for each test."""

    headings = {
        "borehole": r"^(bore ?hole|bh|hole|(trial )?pit|location|loca id)( (id|no|number|name))?$",
        "top": r"^(sample |samp )?(depth|top|from|depth (to )?top|top depth|depth from)$",
        "base": r"^(sample |samp )?(base|bottom|to|depth (to )?base|base depth|depth to)$",
        "ref": r"^(sample|(sample |samp )?(ref|reference|no|number))$",
        "type": r"^(sample |samp )?type$",
        "client_id": r"^(client s |client )?(sample |samp )?id$",
        "description": r"desc",
        **{key: method.schedule_names for key, method in bench_methods().items()},
    }

    borehole = forms.CharField(label="Borehole", max_length=100, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for key, method in bench_methods().items():
            self.fields[key] = forms.BooleanField(label=method.title, required=False)


def delivered(rows: Mapping[int, dict[str, Any]], shared: dict[str, Any]) -> dict[int, Delivered]:
    """Return each row as a sample to register, with the fields that the whole delivery shares.

    A row with no borehole takes the one above it.
    """
    if not rows:
        raise Refusal("Type or paste at least one sample.")
    samples, borehole = {}, ""
    for number, row in rows.items():
        fields = row | shared
        borehole = fields.pop("borehole") or borehole
        if not borehole:
            raise Refusal(by_field={f"{number}-borehole": "Name the borehole or pit."})
        methods = [key for key in bench_methods() if fields.pop(key)]
        samples[number] = Delivered(borehole, fields, methods)
    return samples


class LabelsForm(Form):
    start = forms.IntegerField(
        label="First free label",
        min_value=1,
        max_value=30,
        required=False,
        help_text="To reuse a partly used page of labels, give the first free label. "
        "Count along the rows from the top left.",
    )
