from typing import Any

from django import forms

from labtests.mechanics.standards import STANDARDS
from labtests.mechanics.units import Amount
from labtests.models import Borehole, Project

from .base import Form, GsInput, lines

GAMMA_W_CHOICES = ("9.81 kN/m³", "9.8 kN/m³", "10 kN/m³", "62.4 pcf")


class ProjectForm(Form):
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


class BoreholeForm(Form):
    name = forms.CharField(max_length=100, widget=forms.TextInput({"autofocus": True}))
    kind = forms.ChoiceField(choices=Borehole.Kind.choices)

    sections = {"": ["name kind"]}

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
