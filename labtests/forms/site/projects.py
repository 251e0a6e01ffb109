"""Reads a project's details, its boreholes and strata, and its specification for fill."""

from typing import Any

from django import forms

from labtests.forms.base import AmountInput, Form, GsInput, StatedForm, lines
from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.mechanics.standards import STANDARDS
from labtests.methods.framework.cells import Weighing
from labtests.models import BoreholeKind, Project
from labtests.selectors.samples import lookalike_of

GAMMA_W_CHOICES = ("9.81 kN/m³", "9.8 kN/m³", "10 kN/m³", "62.4 pcf")


def _mass_unit(weighing: Weighing, label: str) -> forms.ChoiceField:
    usual = getattr(Project(), weighing)
    choices = Project.MassUnit.choices
    return forms.ChoiceField(label=label, choices=choices, initial=usual, required=False)


class ProjectForm(StatedForm):
    what_certificates_state = (
        "Certificates state this project's code, name, location, client and sampling plan."
    )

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
        help_text="Optional. It is printed on certificates.",
    )
    standard = forms.ChoiceField(
        label="Standards",
        choices=[(key, key) for key in STANDARDS],
        help_text="The standards set the tolerances for each test, the methods that "
        "certificates cite, and how results are rounded.",
    )
    units = forms.ChoiceField(choices=Project.Units.choices)
    mould_mass_unit = _mass_unit(Weighing.MOULD, "Compaction moulds")
    field_mass_unit = _mass_unit(Weighing.FIELD, "Field density tests")
    specimen_mass_unit = _mass_unit(Weighing.SPECIMEN, "Density specimens of known volume")
    gamma_w = forms.TypedChoiceField(
        label="Unit weight of water, γw",
        choices=[("", "9.81 kN/m³, or 62.428 pcf in US units")]
        + [(choice, choice) for choice in GAMMA_W_CHOICES],
        coerce=Amount.from_stored,
        empty_value=None,
        required=False,
    )
    assumed_gs = GsInput(help_text="Optional. It is used for samples that have no Gs of their own.")

    sections = {
        "Project": ["code name", "location client", "client_contact", "sampling"],
        "Calculation": ["standard units", "gamma_w assumed_gs"],
        "Units of heavy weighings, if the project has US units": [" ".join(Weighing)],
    }

    def clean(self) -> dict[str, Any]:
        """Leave out a unit of weighing that was not sent, so that the project keeps its own."""
        return {n: value for n, value in super().clean().items() if value or n not in [*Weighing]}


class BoreholeForm(StatedForm):
    what_certificates_state = "Certificates state the name and kind of this borehole or pit."

    name = forms.CharField(max_length=100, widget=forms.TextInput({"autofocus": True}))
    kind = forms.ChoiceField(choices=BoreholeKind.choices)

    ground_level = AmountInput("m", label="Ground level", signed=True, required=False)
    water_depth = AmountInput(
        "m",
        label="Depth to the water table",
        signed=True,
        required=False,
        help_text="Enter a negative depth if water stands above the ground.",
    )
    easting = AmountInput("m", label="Easting", signed=True, required=False)
    northing = AmountInput("m", label="Northing", signed=True, required=False)

    # A name that looks like another borehole's, once the person has ticked that it is different.
    meant = forms.CharField(label="", required=False, widget=forms.HiddenInput)

    sections = {"": ["name kind", "meant", "ground_level water_depth", "easting northing"]}

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("ground_level", "water_depth", "easting", "northing"):
            self.set_unit(name, project.depth_unit)
        if strike := self.initial.get("water_strike"):
            self.fields[
                "water_depth"
            ].help_text = f"If you leave this blank, the water strike at {strike} is used."
        self.other_boreholes = project.boreholes.exclude(pk=self.initial.get("id", 0))

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        name, meant = data.get("name"), data.pop("meant", "")
        if name and name not in (meant, self.initial.get("name")):
            self._query(name)
        return data

    def _query(self, name: str) -> None:
        """Refuse a name that looks like another borehole's, and offer a box that confirms it."""
        if other := lookalike_of(name, self.other_boreholes.values_list("name", flat=True)):
            self.add_error(
                "name",
                f"Did you mean {other}? If {name} is a different borehole, tick the box below. "
                "Otherwise, correct the name.",
            )
            answer = name, f"{name} is a different borehole from {other}"
            self.fields["meant"].widget = forms.CheckboxSelectMultiple(choices=[answer])


class StratumRow(Form):
    """Reads one row of a borehole's grid of strata."""

    top = AmountInput("m", label="Top", may_be_zero=True)
    base = AmountInput("m", label="Base")
    description = forms.CharField(label="Description", max_length=2000, required=False)
    unit = forms.CharField(label="Geological unit", max_length=100, required=False)
    assumed_unit_weight = AmountInput("kN/m³", label="Assumed unit weight", required=False)
    legend = forms.CharField(label="Legend code", max_length=20, required=False)

    headings = {"unit": r"^unit$"}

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
            raise forms.ValidationError("Give the unit weight in kN/m³ or pcf.")
        if weight and not 3 <= weight.base <= 35:
            raise forms.ValidationError(
                "The unit weight must be from 3 to 35 kN/m³, or from 19 to 223 pcf."
            )
        return weight


class SpecificationForm(Form):
    """Reads the limits that a project's field densities must meet."""

    least_compaction = AmountInput("%", label="Minimum relative compaction (%)", required=False)
    most_air_voids = AmountInput(
        "%", label="Maximum air voids (%)", may_be_zero=True, required=False
    )
    driest = AmountInput(
        "%",
        label="Lowest water content, from the optimum (%)",
        signed=True,
        required=False,
        help_text="Enter −2 to allow 10 % when the optimum is 12 %.",
    )
    wettest = AmountInput(
        "%",
        label="Highest water content, from the optimum (%)",
        signed=True,
        required=False,
        help_text="Enter +2 to allow 14 % when the optimum is 12 %.",
    )
    reason = forms.CharField(
        label="Reason for the change",
        max_length=300,
        required=False,
        help_text="Only needed if the change alters the limits or the verdict on a certificate. "
        "That certificate must then be reissued, and the reason is printed on the new issue.",
    )

    sections = {"": ["least_compaction most_air_voids", "driest wettest", "reason"]}

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        ranges = {"least_compaction": (50, 110), "most_air_voids": (0, 50), "driest": (-30, 30)}
        for name, (low, high) in (ranges | {"wettest": ranges["driest"]}).items():
            if data.get(name) and not low <= data[name].number <= high:
                self.add_error(name, f"The limit must be from {low} to {high} %.")
        driest, wettest = data.get("driest"), data.get("wettest")
        if driest and wettest and driest.base >= wettest.base:
            self.add_error(
                "driest",
                "The lowest water content must be below the highest. "
                "Use a minus sign for a limit that is drier than the optimum.",
            )
        return data
