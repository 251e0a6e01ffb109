"""Reads a project's details, its boreholes and strata, and its specification for fill."""

from typing import Any

from django import forms

from labtests.forms.base import AmountInput, Form, GsInput, StatedForm, lines
from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.mechanics.standards import STANDARDS
from labtests.models import BoreholeKind, Project
from labtests.selectors.samples import lookalike_of

GAMMA_W_CHOICES = ("9.81 kN/m³", "9.8 kN/m³", "10 kN/m³", "62.4 pcf")


class ProjectForm(StatedForm):
    stated = "code, name, location, client and sampling"

    code = forms.CharField(max_length=40, widget=forms.TextInput({"autofocus": True}))
    name = forms.CharField(max_length=200)
    location = forms.CharField(max_length=200, required=False)
    client = forms.CharField(max_length=200, required=False)
    client_contact = forms.CharField(
        label="Client's address and contact", max_length=500, required=False, widget=lines()
    )
    sampling = forms.CharField(
        label="Sampling plan and method",
        max_length=300,
        required=False,
        help_text="Printed on certificates, where it is known.",
    )
    standard = forms.ChoiceField(
        label="Standards",
        choices=[(key, key) for key in STANDARDS],
        help_text="Sets the limits, the methods named, and the precision of certificates.",
    )
    units = forms.ChoiceField(choices=Project.Units.choices)
    gamma_w = forms.TypedChoiceField(
        label="Unit weight of water, γw",
        choices=[("", "9.81 kN/m³, or 62.428 pcf in US units")]
        + [(choice, choice) for choice in GAMMA_W_CHOICES],
        coerce=Amount.from_stored,
        empty_value=None,
        required=False,
    )
    assumed_gs = GsInput(help_text="For samples that have no Gs of their own. Optional.")

    sections = {
        "Project": ["code name", "location client", "client_contact", "sampling"],
        "Calculation": ["standard units", "gamma_w assumed_gs"],
    }


class BoreholeForm(StatedForm):
    stated = "name and kind"

    name = forms.CharField(max_length=100, widget=forms.TextInput({"autofocus": True}))
    kind = forms.ChoiceField(choices=BoreholeKind.choices)

    ground_level = AmountInput("m", label="Ground level", signed=True, required=False)
    water_depth = AmountInput(
        "m",
        label="Depth to the water table",
        signed=True,
        required=False,
        help_text="Negative for water that stands above the ground.",
    )
    easting = AmountInput("m", label="Easting", signed=True, required=False)
    northing = AmountInput("m", label="Northing", signed=True, required=False)

    meant = forms.CharField(required=False, widget=forms.HiddenInput)  # a confirmed lookalike

    sections = {"": ["name kind", "meant", "ground_level water_depth", "easting northing"]}

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("ground_level", "water_depth", "easting", "northing"):
            self.set_unit(name, project.depth_unit)
        if strike := self.initial.get("water_strike"):
            self.fields["water_depth"].help_text = f"Left blank, it follows the strike at {strike}."
        self.others = project.boreholes.exclude(pk=self.initial.get("id", 0))

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        name, meant = data.get("name"), data.pop("meant", "")
        if name and name not in (meant, self.initial.get("name")):
            self._query(name)
        return data

    def _query(self, name: str) -> None:
        """Refuse a name that looks like another borehole's, but let a second save confirm it."""
        if other := lookalike_of(name, self.others.values_list("name", flat=True)):
            self.add_error("name", f"The project has {other}. Save again if {name} is another.")
            self.data = {**{key: self.data[key] for key in self.data}, "meant": name}


class StratumRow(Form):
    """Reads one row of a borehole's grid of strata."""

    top = AmountInput("m", label="Top", may_be_zero=True)
    base = AmountInput("m", label="Base")
    description = forms.CharField(label="Description", max_length=2000, required=False)
    unit = forms.CharField(label="Unit", max_length=100, required=False)
    assumed_unit_weight = AmountInput("kN/m³", label="Assumed unit weight", required=False)
    legend = forms.CharField(label="Legend code", max_length=20, required=False)

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.set_unit("top", project.depth_unit)
        self.set_unit("base", project.depth_unit)
        self.set_unit(
            "assumed_unit_weight", "pcf" if project.units == Project.Units.US else "kN/m³"
        )

    def clean_assumed_unit_weight(self) -> Amount | None:
        weight: Amount | None = self.cleaned_data["assumed_unit_weight"]
        if weight and weight.unit != UNITS[weight.unit.symbol]:
            raise forms.ValidationError("Give it in kN/m³ or pcf.")
        if weight and not 3 <= weight.base <= 35:
            raise forms.ValidationError("Ground weighs from 3 to 35 kN/m³, or 19 to 223 pcf.")
        return weight


class SpecificationForm(Form):
    """Reads the limits that a project's field densities must meet."""

    least_compaction = AmountInput("%", label="Least relative compaction (%)", required=False)
    most_air_voids = AmountInput("%", label="Most air voids (%)", may_be_zero=True, required=False)
    driest = AmountInput(
        "%",
        label="Lowest w, in points from the optimum",
        signed=True,
        required=False,
        help_text="−2 for two points dry of it.",
    )
    wettest = AmountInput(
        "%",
        label="Highest w, in points from the optimum",
        signed=True,
        required=False,
        help_text="+2 for two points wet of it.",
    )
    reason = forms.CharField(
        label="Reason, if it changes a certified verdict or the specification that one states",
        max_length=300,
        required=False,
        help_text="Those certificates then await reissue, and it is printed on the new issue.",
    )

    sections = {"": ["least_compaction most_air_voids", "driest wettest", "reason"]}

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        ranges = {"least_compaction": (50, 110), "most_air_voids": (0, 50), "driest": (-30, 30)}
        for name, (low, high) in (ranges | {"wettest": ranges["driest"]}).items():
            if data.get(name) and not low <= data[name].number <= high:
                self.add_error(name, f"It must lie from {low} to {high}.")
        driest, wettest = data.get("driest"), data.get("wettest")
        if driest and wettest and driest.base >= wettest.base:
            self.add_error(
                "driest", "It must be below the highest. Dry of the optimum is negative."
            )
        return data
