"""Reads the details of a balance or an oven, and the choice of which ones a test used."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import Q

from labtests.forms.base import AmountInput, DateInput, Form
from labtests.models import Equipment, EquipmentKind, Test


class EquipmentForm(Form):
    kind = forms.ChoiceField(choices=EquipmentKind.choices)
    name = forms.CharField(
        max_length=100, help_text="The name used at the bench, such as Balance 2."
    )
    serial_number = forms.CharField(max_length=100, required=False)
    calibration_reference = forms.CharField(
        label="Calibration certificate's reference", max_length=100, required=False
    )
    calibration_due = DateInput()
    uncertainty = AmountInput(
        "g",
        label="Standard uncertainty (g)",
        required=False,
        help_text=(
            "Only for a balance. Enter half the expanded uncertainty on its calibration "
            "certificate. Leave blank to use the figure in the laboratory's settings."
        ),
    )
    is_active = forms.BooleanField(label="In use", required=False, initial=True)

    sections = {
        "": [
            "kind name serial_number",
            "calibration_reference calibration_due",
            "uncertainty",
            "is_active",
        ]
    }

    def __init__(self, *args: Any, record: Equipment | None = None, **kwargs: Any) -> None:
        super().__init__(*args, record=record, **kwargs)
        self.fields["kind"].disabled = record is not None


class PeriodForm(Form):
    since = DateInput(label="From", required=False)
    until = DateInput(label="To", required=False)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if data.get("since") and data.get("until") and data["until"] < data["since"]:
            self.add_error("until", "The “To” date is before the “From” date.")
        return data


class _EquipmentChoice(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Equipment) -> str:
        return f"{obj} (calibration overdue)" if obj.is_overdue else str(obj)


class EquipmentChoiceForm(Form):
    """Reads which balance and oven were used. Real tests are offered no example equipment."""

    balance = _EquipmentChoice(None, required=False, empty_label="Not recorded")
    oven = _EquipmentChoice(None, required=False, empty_label="Not recorded")
    oven_temperature = AmountInput("°C", label="Oven temperature (°C)", required=False)

    def __init__(self, *args: Any, tests: Iterable[Test], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        is_real = any(not test.sample.project.is_example for test in tests)
        for kind in EquipmentKind.values:
            field = self.fields[kind]
            assert isinstance(field, _EquipmentChoice)
            usable = (Q(is_active=True) | Q(pk=self.initial.get(kind))) & Q(
                is_example__in={False, not is_real}
            )
            field.queryset = Equipment.objects.filter(usable, kind=kind)

    @property
    def equipment(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in EquipmentChoiceForm.base_fields}

    @property
    def equipment_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in EquipmentChoiceForm.base_fields]
