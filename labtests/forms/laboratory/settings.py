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
            raise forms.ValidationError(f"Choose a logo of {LARGEST_LOGO_MB} MB or less.")
        upload = super().clean(data, initial)
        if not upload:
            return None
        try:
            with Image.open(upload, formats=["PNG", "JPEG"]) as image:
                image.thumbnail((720, 240))
                small = Image.new("RGBA", image.size)
                small.paste(image.convert("RGBA"))
        except (OSError, Image.DecompressionBombError):
            raise forms.ValidationError(
                "The file is damaged, or is not a PNG or JPEG picture."
            ) from None
        png = BytesIO()
        small.save(png, "PNG", optimize=True)
        return Logo(png=png.getvalue(), width=small.width, height=small.height)


class PrefixInput(forms.RegexField):
    """Reads the prefix of documents' numbers. If it is left blank, the stored prefix is kept."""

    def __init__(self, **kwargs: Any) -> None:
        errors = {
            "invalid": "Use letters and digits. One hyphen, point or slash may come between them."
        }
        pattern = r"\A[A-Za-z0-9]+([./-][A-Za-z0-9]+)*\Z"
        super().__init__(
            pattern, max_length=12, required=False, strip=True, error_messages=errors, **kwargs
        )

    def clean(self, value: Any) -> str:
        prefix = str(super().clean(value)).upper()
        if prefix.startswith("EXAMPLE"):
            raise forms.ValidationError(
                "Only the example project's numbers may start with EXAMPLE."
            )
        return prefix


class _BasicsForm(Form):
    """Holds the settings that are asked for both at set-up and on the settings page."""

    name = forms.CharField(label="Laboratory name", max_length=200)
    time_zone = forms.ChoiceField(choices=time_zones)
    decimal_mark = forms.ChoiceField(
        choices=[
            (Laboratory.DecimalMark.POINT, "Point (12.5)"),
            (Laboratory.DecimalMark.COMMA, "Comma (12,5)"),
        ],
        help_text="You can always type either mark. This choice matters only for a number such as "
        "1,250, which could be read in two ways. Results are shown with a point.",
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
    date_order = forms.ChoiceField(
        label="Order of typed dates",
        choices=Laboratory.DateOrder.choices,
        required=False,
        help_text="You can always type a date as 2026-04-03 or as 3 Apr 2026.",
    )
    logo = LogoInput(
        required=False, help_text="PNG or JPEG, for certificates.", widget=forms.FileInput
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)
    public_address = forms.URLField(
        label="Public web address",
        max_length=200,
        required=False,
        assume_scheme="https",
        help_text="If clients can reach this server, give its web address. Certificates then "
        "carry a QR code for checking them.",
    )
    statement = forms.CharField(
        label="Your own statement",
        max_length=400,
        required=False,
        widget=lines(),
        help_text="It is printed on each certificate and job report. Use it for your "
        "accreditation, for example.",
    )
    accreditation = forms.CharField(
        label="Accrediting body and number",
        max_length=100,
        required=False,
        help_text="They are written into exported AGS4 files.",
    )
    certificate_prefix = PrefixInput(label="Certificate numbers start with")
    report_prefix = PrefixInput(label="Job report numbers start with")
    omits_readings = forms.BooleanField(
        label="Leave the appendix of readings off certificates", required=False
    )
    paper = forms.ChoiceField(choices=Laboratory.Paper.choices)
    water_content_points = AmountInput("%", label="Water content (percentage points)")
    water_content_share = AmountInput(
        "%",
        label="Water content (% of the mean)",
        may_be_zero=True,
        help_text="The larger of the two limits for water content applies.",
    )
    density_spread = AmountInput("Mg/m³", label="Bulk density (Mg/m³)")
    gs_spread = AmountInput("", label="Particle density (difference in Gs)")
    weighing_uncertainty = _uncertainty("Weighing", "g")
    length_uncertainty = _uncertainty("Length", "mm")
    volume_uncertainty = _uncertainty("Known volume", "%")
    assumed_gs_uncertainty = _uncertainty("Uncertainty of an assumed Gs", "")
    water_content_repeatability = AmountInput(
        "%", label="Water content (percentage points)", required=False
    )
    density_repeatability = AmountInput("Mg/m³", label="Bulk density (Mg/m³)", required=False)
    gs_repeatability = AmountInput("", label="Particle density", required=False)
    uncertainties_confirmed = forms.BooleanField(
        label="Print uncertainties (±) on certificates",
        required=False,
        help_text="Tick this only when the uncertainties above are your laboratory's own figures. "
        "A result's uncertainty includes the repeatability entered here or the scatter of its "
        "own repeats, whichever is larger.",
    )

    sections = {
        "Details": ["name", "address", "time_zone decimal_mark", "date_order"],
        "Certificates": [
            *("logo paper", "remove_logo", "statement", "accreditation public_address"),
            *("certificate_prefix report_prefix", "omits_readings", "may_approve_own_work"),
        ],
        "Largest difference allowed between repeats": [
            "water_content_points water_content_share",
            "density_spread gs_spread",
        ],
        "Standard uncertainties (k = 1)": [
            "weighing_uncertainty length_uncertainty volume_uncertainty assumed_gs_uncertainty"
        ],
        "Repeatability of a result (k = 1), if your laboratory has measured it": [
            "water_content_repeatability density_repeatability gs_repeatability",
            "uncertainties_confirmed",
        ],
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if logo := Logo.objects.defer("png").first():
            self.fields[
                "logo"
            ].help_text = f"The present logo is {logo}. Choose a file to replace it."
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
        help_text = "The set-up link fills this in. It is printed in SoilWeb's console window."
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
        help_text="The example is a made-up site to explore. It stays apart from your own records.",
    )

    sections = {
        "Laboratory": ["name", "time_zone decimal_mark", "may_approve_own_work"],
        "First manager": ["full_name username", "password password_again"],
        "Start": ["token", "load_example"],
    }
