from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils.crypto import constant_time_compare

from labtests.services.laboratory import setup_token

from .base import Form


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


class SetupForm(Form):
    token = forms.CharField(
        label="Set-up token", help_text="Printed in the console where the server was started."
    )
    name = forms.CharField(label="Laboratory name", max_length=200)
    time_zone = forms.ChoiceField(choices=time_zones)
    may_approve_own_work = forms.BooleanField(
        label="People may approve their own work",
        required=False,
        help_text="Tick this if one person both weighs and signs.",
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
