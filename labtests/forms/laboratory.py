from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils.crypto import constant_time_compare

from labtests.models import Laboratory
from labtests.services.laboratory import setup_token

from .base import AmountInput, Form, lines


@cache
def time_zones() -> list[tuple[str, str]]:
    names = sorted(name for name in available_timezones() if "/" in name and "Etc/" not in name)
    return [(name, name.replace("_", " ")) for name in ["UTC", *names]]


def new_password(label: str = "Password") -> forms.CharField:
    return forms.CharField(
        label=label,
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text="At least 8 characters, and not a common one.",
    )


class _BasicsForm(Form):
    name = forms.CharField(label="Laboratory name", max_length=200)
    time_zone = forms.ChoiceField(choices=time_zones)
    may_approve_own_work = forms.BooleanField(
        label="People may approve their own work",
        required=False,
        help_text="Tick this if one person both weighs and signs.",
    )


def _uncertainty(label: str, unit: str) -> AmountInput:
    return AmountInput(unit, label=f"{label} ({unit})" if unit else label, may_be_zero=True)


class LaboratoryForm(_BasicsForm):
    address = forms.CharField(max_length=500, required=False, widget=lines())
    decimal_mark = forms.ChoiceField(choices=Laboratory.DecimalMark.choices)
    paper = forms.ChoiceField(choices=Laboratory.Paper.choices)
    water_content_points = AmountInput("%", label="Water contents (points)")
    water_content_share = AmountInput("%", label="or, if more (% of their mean)", may_be_zero=True)
    density_spread = AmountInput("Mg/m³", label="Bulk densities (Mg/m³)")
    gs_spread = AmountInput("", label="Particle densities")
    weighing_uncertainty = _uncertainty("A weighing", "g")
    length_uncertainty = _uncertainty("A length", "mm")
    volume_uncertainty = _uncertainty("A known volume", "%")
    assumed_gs_uncertainty = _uncertainty("An assumed Gs", "")

    sections = {
        "Details": ["name", "address", "time_zone decimal_mark paper", "may_approve_own_work"],
        "Repeats may differ by": [
            "water_content_points water_content_share",
            "density_spread gs_spread",
        ],
        "Standard uncertainty (k = 1) of": [
            "weighing_uncertainty length_uncertainty volume_uncertainty assumed_gs_uncertainty"
        ],
    }


class SetupForm(_BasicsForm):
    token = forms.CharField(
        label="Set-up token", help_text="Printed in the console where the server was started."
    )
    full_name = forms.CharField(label="Your full name", max_length=150)
    username = forms.CharField(max_length=150, widget=forms.TextInput({"autocomplete": "username"}))
    password = new_password()
    password_again = forms.CharField(
        strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True)
    )
    load_example = forms.BooleanField(
        label="Load the example project",
        required=False,
        initial=True,
        help_text="A made-up site to look around in. It stays apart from your own records.",
    )

    sections = {
        "Laboratory": ["name time_zone", "may_approve_own_work"],
        "First manager": ["full_name username", "password password_again"],
        "Start": ["token", "load_example"],
    }

    def clean_token(self) -> str:
        if not constant_time_compare(self.cleaned_data["token"], setup_token()):
            raise forms.ValidationError("That is not the token that the console printed.")
        return ""

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "password" in data and data.get("password_again", data["password"]) != data["password"]:
            self.add_error("password_again", "The two passwords differ.")
        return data
