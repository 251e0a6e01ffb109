"""Reads the laboratory's settings, and the set-up page."""

from functools import cache
from io import BytesIO
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils.crypto import constant_time_compare
from PIL import Image

from labtests.forms.base import AmountInput, Form, lines
from labtests.models import Laboratory, Logo
from labtests.services.laboratory.settings import setup_token

from .people import NewPasswordForm

LARGEST_LOGO_MB = 5


@cache
def time_zones() -> list[tuple[str, str]]:
    names = sorted(name for name in available_timezones() if "/" in name and "Etc/" not in name)
    return [(name, name.replace("_", " ")) for name in ["UTC", *names]]


class LogoInput(forms.ImageField):
    """Reads a picture and redraws it as a small PNG, so that only pixels reach a certificate."""

    def clean(self, data: Any, initial: Any = None) -> Logo | None:
        if data and data.size > LARGEST_LOGO_MB * 2**20:
            raise forms.ValidationError(f"A logo may be up to {LARGEST_LOGO_MB} MB.")
        upload = super().clean(data, initial)
        if not upload:
            return None
        try:
            with Image.open(upload, formats=["PNG", "JPEG"]) as image:
                image.thumbnail((720, 240))
                small = Image.new("RGBA", image.size)
                small.paste(image.convert("RGBA"))
        except (OSError, Image.DecompressionBombError):
            raise forms.ValidationError("That is not a whole PNG or JPEG picture.") from None
        png = BytesIO()
        small.save(png, "PNG", optimize=True)
        return Logo(png=png.getvalue(), width=small.width, height=small.height)


class PrefixInput(forms.RegexField):
    """Reads the prefix of documents' numbers. If it is left blank, the stored prefix is kept."""

    def __init__(self, **kwargs: Any) -> None:
        errors = {
            "invalid": "Use letters and digits, with single hyphens, points or slashes between."
        }
        pattern = r"\A[A-Za-z0-9]+([./-][A-Za-z0-9]+)*\Z"
        super().__init__(
            pattern, max_length=12, required=False, strip=True, error_messages=errors, **kwargs
        )

    def clean(self, value: Any) -> str:
        prefix = str(super().clean(value)).upper()
        if prefix.startswith("EXAMPLE"):
            raise forms.ValidationError("That is kept for the example project.")
        return prefix


class _BasicsForm(Form):
    """Holds the settings that are asked for both at set-up and on the settings page."""

    name = forms.CharField(label="Laboratory name", max_length=200)
    time_zone = forms.ChoiceField(choices=time_zones)
    decimal_mark = forms.ChoiceField(
        choices=Laboratory.DecimalMark.choices,
        help_text="12,5 and 12.5 are always read alike. Results are shown with a point.",
    )
    may_approve_own_work = forms.BooleanField(
        label="People may approve their own work",
        required=False,
        help_text="Tick this if one person both weighs and signs.",
    )


def _uncertainty(label: str, unit: str) -> AmountInput:
    return AmountInput(unit, label=f"{label} ({unit})" if unit else label, may_be_zero=True)


class LaboratoryForm(_BasicsForm):
    address = forms.CharField(max_length=500, required=False, widget=lines())
    logo = LogoInput(
        required=False, help_text="PNG or JPEG, for certificates.", widget=forms.FileInput
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)
    public_address = forms.URLField(
        max_length=200,
        required=False,
        assume_scheme="https",
        help_text="Where clients can reach this server. Certificates then carry a QR code.",
    )
    statement = forms.CharField(
        label="Your own statement",
        max_length=400,
        required=False,
        widget=lines(),
        help_text="Printed on each certificate and job report: your accreditation, for example.",
    )
    accreditation = forms.CharField(
        label="Accrediting body and number",
        max_length=100,
        required=False,
        help_text="For AGS4 files.",
    )
    certificate_prefix = PrefixInput(label="Certificates' numbers start with")
    report_prefix = PrefixInput(label="Job reports' numbers start with")
    omits_readings = forms.BooleanField(
        label="Leave the appendix of readings off certificates", required=False
    )
    paper = forms.ChoiceField(choices=Laboratory.Paper.choices)
    water_content_points = AmountInput("%", label="Water contents (points)")
    water_content_share = AmountInput("%", label="or, if more (% of their mean)", may_be_zero=True)
    density_spread = AmountInput("Mg/m³", label="Bulk densities (Mg/m³)")
    gs_spread = AmountInput("", label="Particle densities")
    weighing_uncertainty = _uncertainty("A weighing", "g")
    length_uncertainty = _uncertainty("A length", "mm")
    volume_uncertainty = _uncertainty("A known volume", "%")
    assumed_gs_uncertainty = _uncertainty("An assumed Gs", "")
    water_content_repeatability = AmountInput("%", label="Water content (points)", required=False)
    density_repeatability = AmountInput("Mg/m³", label="Bulk density (Mg/m³)", required=False)
    gs_repeatability = AmountInput("", label="Particle density", required=False)
    uncertainties_confirmed = forms.BooleanField(
        label="These uncertainties are this laboratory's own: print ± on certificates",
        required=False,
        help_text="A stated repeatability counts where it exceeds the scatter of the repeats.",
    )

    sections = {
        "Details": ["name", "address", "time_zone decimal_mark"],
        "Certificates": [
            *("logo paper", "remove_logo", "statement", "accreditation public_address"),
            *("certificate_prefix report_prefix", "omits_readings", "may_approve_own_work"),
        ],
        "Repeats may differ by": [
            "water_content_points water_content_share",
            "density_spread gs_spread",
        ],
        "Standard uncertainty (k = 1) of": [
            "weighing_uncertainty length_uncertainty volume_uncertainty assumed_gs_uncertainty"
        ],
        "Repeatability of a result (k = 1), if you have found it": [
            "water_content_repeatability density_repeatability gs_repeatability",
            "uncertainties_confirmed",
        ],
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if logo := Logo.objects.defer("png").first():
            self.fields["logo"].help_text = f"There is one, of {logo}. Choose a file to replace it."
        else:
            del self.fields["remove_logo"]

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        for name in ("certificate_prefix", "report_prefix"):
            if not data.get(name):
                data.pop(name, None)
        return data


class TokenField(forms.CharField):
    """Accepts only the set-up token that the server printed on its console."""

    def __init__(self) -> None:
        help_text = "Printed in the console where the server was started."
        super().__init__(label="Set-up token", help_text=help_text)

    def validate(self, value: str) -> None:
        super().validate(value)
        if not constant_time_compare(value, setup_token()):
            raise forms.ValidationError("That is not the token that the console printed.")


class SetupForm(_BasicsForm, NewPasswordForm):
    token = TokenField()
    full_name = forms.CharField(label="Your full name", max_length=150)
    username = forms.CharField(max_length=150, widget=forms.TextInput({"autocomplete": "username"}))
    load_example = forms.BooleanField(
        label="Load the example project",
        required=False,
        initial=True,
        help_text="A made-up site to look around in. It stays apart from your own records.",
    )

    sections = {
        "Laboratory": ["name", "time_zone decimal_mark", "may_approve_own_work"],
        "First manager": ["full_name username", "password password_again"],
        "Start": ["token", "load_example"],
    }
