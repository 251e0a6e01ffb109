"""Reads people's accounts and passwords."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password

from labtests.forms.base import Form
from labtests.models import Role, User


def _password_input(autocomplete: str) -> forms.PasswordInput:
    return forms.PasswordInput({"autocomplete": autocomplete})


class NewPasswordForm(Form):
    password = forms.CharField(
        strip=False,
        validators=[validate_password],
        widget=_password_input("new-password"),
        help_text="Use at least 8 characters. Common passwords are refused.",
    )
    password_again = forms.CharField(strip=False, widget=_password_input("new-password"))

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        again = data.pop("password_again", None)
        if "password" in data and again not in (None, data["password"]):
            self.add_error("password_again", "The two passwords differ.")
        return data


class OwnPasswordForm(NewPasswordForm):
    current = forms.CharField(
        label="Current password", strip=False, widget=_password_input("current-password")
    )

    field_order = ["current"]

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        self.fields["password"].label = "New password"

    def clean_current(self) -> None:
        if not self.user.check_password(self.cleaned_data["current"]):
            raise forms.ValidationError("That is not your current password.")


class PersonForm(Form):
    full_name = forms.CharField(max_length=150, help_text="It is printed on certificates.")
    job_title = forms.CharField(
        max_length=80, required=False, help_text="It is printed beneath the name."
    )
    username = forms.CharField(max_length=150)
    role = forms.TypedChoiceField(
        choices=Role.choices,
        coerce=int,
        help_text="Technicians weigh and submit. Engineers also set up projects and approve. "
        "Managers also look after accounts, equipment and settings.",
    )
    is_active = forms.BooleanField(label="May log in", required=False, initial=True)

    sections = {"": ["full_name job_title", "username", "role", "is_active"]}


class NewPersonForm(PersonForm, NewPasswordForm):
    sections = {
        "": ["full_name job_title", "username", "role", "password password_again", "is_active"]
    }
