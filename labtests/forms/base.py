"""Holds the fields and behaviour that the forms share."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import TYPE_CHECKING, Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Column, Fieldset, Layout, Row
from django import forms
from django.db.models import QuerySet
from django.forms.models import model_to_dict
from django.utils import timezone
from django.utils.functional import lazy

from labtests.mechanics.measurement.balances import read_weighing
from labtests.mechanics.measurement.units import UNITS, Amount, Unit, read_amount
from labtests.mechanics.phases.checks import DENSEST
from labtests.models import Certificate, CertificateStatus, Laboratory, User
from labtests.services.guards import Refusal

from .concurrent_edits import as_typed, merge_with_stored, read_seen
from .dates import date_format, read_date

if TYPE_CHECKING:
    from django.db.models import Model

Sections = dict[str, list[str]]  # heading → rows, each a string of field names


class AmountInput(forms.CharField):
    """Reads a number in the unit that its label gives, or in another that is typed after it."""

    def __init__(
        self, unit: str, *, may_be_zero: bool = False, signed: bool = False, **kwargs: Any
    ) -> None:
        kwargs.setdefault(
            "widget", forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        )
        super().__init__(**kwargs)
        self.unit, self.may_be_zero, self.signed = unit, may_be_zero, signed
        self.decimal_mark: str | None = None

    def prepare_value(self, value: Amount | str | None) -> str | None:
        return value.under(self.unit) if isinstance(value, Amount) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)

    def clean(self, value: Any) -> Amount | None:
        text = super().clean(value)
        if not text:
            return None
        try:
            amount = self.read(text, UNITS[self.unit])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        if not self.signed and (amount.number < 0 or not (amount.number or self.may_be_zero)):
            raise forms.ValidationError(
                "The number must be 0 or more."
                if self.may_be_zero
                else "The number must be above 0."
            )
        return amount

    def read(self, text: str, unit: Unit) -> Amount:
        return read_amount(text, unit.kind, unit, decimal_mark=self.decimal_mark)


class MassInput(AmountInput):
    """Reads a mass, whether a person or a connected balance types it."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__("g", **kwargs)

    def read(self, text: str, unit: Unit) -> Amount:
        return read_weighing(text, unit, self.decimal_mark)


class GsInput(AmountInput):
    """Reads an assumed Gs, and refuses one that no soil has."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__("", label="Assumed Gs", required=False, **kwargs)

    def clean(self, value: Any) -> Amount | None:
        gs = super().clean(value)
        if gs and not 1 < gs.number < DENSEST:
            raise forms.ValidationError(f"No soil has a Gs of {gs}. Most have 2.60 to 2.80.")
        return gs


class DateInput(forms.DateField):
    """Reads a date from a text box that shows the laboratory's format while it is empty.

    A browser's own date box would follow the browser's language, and drop a half-typed date.
    """

    def __init__(self, **kwargs: Any) -> None:
        shown = {"placeholder": lazy(date_format, str)(), "autocomplete": "off", "data-date": True}
        super().__init__(widget=forms.DateInput(shown, format="%Y-%m-%d"), **kwargs)

    def to_python(self, value: Any) -> date | None:
        if not isinstance(value, str):
            return super().to_python(value)
        try:
            return read_date(value) if value.strip() else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class MomentInput(forms.DateTimeField):
    """Reads a date and a time, to the second, in the laboratory's time zone."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(widget=forms.TextInput({"type": "datetime-local", "step": 1}), **kwargs)

    def prepare_value(self, value: Any) -> Any:
        """Return the time with its seconds, which a browser leaves out when they are 00."""
        if isinstance(value, datetime):
            return f"{timezone.localtime(value):%Y-%m-%dT%H:%M:%S}"
        return f"{value}:00" if value and value.count(":") == 1 else value


def lines(rows: int = 2) -> forms.Textarea:
    """Return a text area of that many rows, which suits right-to-left writing too."""
    return forms.Textarea({"rows": rows, "dir": "auto"})


class Form(forms.Form):
    """A Form is laid out from `sections`, and is filled in from a stored `record` if it has one.

    A form for a record sends back what it showed, so that saving it undoes nobody else's edit.
    """

    sections: Sections = {}
    # In a grid, a pasted heading means a field if it is its label or matches its pattern here.
    headings: Mapping[str, str] = {}

    def __init__(
        self, *args: Any, record: "Model | None" = None, decimal_mark: str = "", **kwargs: Any
    ) -> None:
        if record is not None:
            kwargs["initial"] = model_to_dict(record) | kwargs.get("initial", {})
        super().__init__(*args, **kwargs)
        self.is_an_edit = record is not None
        amounts = [field for field in self.fields.values() if isinstance(field, AmountInput)]
        if amounts and self.is_bound:
            decimal_mark = decimal_mark or Laboratory.current().decimal_mark
            for field in amounts:
                field.decimal_mark = decimal_mark

    @property
    def stored(self) -> dict[str, str]:
        """Return the text that the record has now for each field."""
        names = [name for name in self.fields if self.is_an_edit and name in self.initial]
        return {name: as_typed(self.fields[name], self.initial[name]) for name in names}

    @property
    def seen(self) -> str:
        """Return what the page shows of the record, as JSON for its hidden `seen` input."""
        return json.dumps(self.stored) if self.is_an_edit else ""

    def seen_if_unsaid(self) -> Mapping[str, str]:
        """Return what to take as seen when a program sends the fields without `seen`.

        Such a program means all that it sends, so it is taken to have seen the record as it is now.
        """
        return self.stored

    def full_clean(self) -> None:
        """Merge what was typed with any newer edits by someone else, and then validate it."""
        clashes = {}
        if self.is_bound and self.is_an_edit:
            seen = read_seen(self.data)
            seen = seen if isinstance(seen, dict) else self.seen_if_unsaid()
            clashes = merge_with_stored(self, self.stored, seen)
        super().full_clean()
        for name, message in clashes.items():
            self.add_error(name, message)

    def set_unit(self, name: str, unit: str) -> None:
        """Set the unit of an amount's field, and add that unit to its label."""
        field = self.fields[name]
        assert isinstance(field, AmountInput)
        field.unit, field.label = unit, f"{field.label} ({unit})"

    def set_choices(self, name: str, choices: Sequence[tuple[Any, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name, value in data.items():
            if isinstance(value, str):
                # Browsers send CR LF; and text that was not edited keeps a client's stray spaces.
                text, stored = value.replace("\r\n", "\n"), self.initial.get(name)
                data[name] = stored if isinstance(stored, str) and stored.strip() == text else text
        return data

    @property
    def helper(self) -> FormHelper:
        """Return the layout that crispy draws, with a fieldset for each section."""
        helper = FormHelper(self)
        helper.form_tag, helper.disable_csrf = False, True
        if self.sections:
            helper.layout = Layout(
                *(
                    Fieldset(heading, *(self._row(names) for names in rows))
                    for heading, rows in self.sections.items()
                )
            )
        return helper

    def _row(self, names: str) -> Row:
        return Row(*(Column(name) for name in names.split() if name in self.fields))


@contextmanager
def showing_refusal(form: forms.BaseForm) -> Iterator[None]:
    """Put a service's refusal on the form, beside the fields that it concerns."""
    try:
        yield
    except Refusal as refusal:
        for name, reason in refusal.by_field.items():
            form.add_error(name if name in form.fields else None, reason)
        if refusal.message:
            form.add_error(None, refusal.message)


class StatedForm(Form):
    """Edits a record that has fields which are printed on certificates."""

    what_certificates_state: str  # a sentence that names those fields

    def ask_why_if_certified(self, user: User, certificates: QuerySet[Certificate]) -> str:
        """Return the page's notice about current certificates, or "" if there are none.

        For an engineer, this also adds a field for the reason of the new issue.
        """
        if not certificates.filter(status=CertificateStatus.CURRENT).exists():
            return ""
        if not user.is_engineer:
            return f"{self.what_certificates_state} Only an engineer can change those details."
        self.fields["reason"] = forms.CharField(
            label="Reason for the change",
            max_length=300,
            required=False,
            help_text="Only needed if you change a detail that is on a certificate. "
            "The reason is printed on the new issue.",
        )
        self.sections = self.sections | {"Certificates": ["reason"]}
        return (
            f"{self.what_certificates_state} "
            "If you change any of those details, the certificates must be reissued."
        )


class ReasonForm(Form):
    reason = forms.CharField(max_length=300, widget=forms.TextInput({"autofocus": True}))
