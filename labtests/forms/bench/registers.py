"""Containers, equipment and worksheets."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import Q

from labtests.forms.base import AmountInput, DateInput, Form, MassInput
from labtests.methods.framework.method import Method, Option
from labtests.models import Container, Equipment, EquipmentKind, Test, Worksheet
from labtests.selectors.bench import by_priority, open_tests, waiting_for_a_worksheet
from labtests.services.bench.entries import read_label
from labtests.services.bench.worksheets import MOST_TESTS

_AS_SCHEDULED = "*"


class ContainerRow(Form):
    number = forms.CharField(label="Number")
    tare = MassInput(label="Tare (g)")
    diameter = AmountInput("mm", label="Diameter (mm)")
    length = AmountInput("mm", label="Length (mm)")
    volume = AmountInput("cm³", label="Volume (cm³)")
    cone_sand = MassInput(label="Sand in the cone (g)")
    sand_density = AmountInput("Mg/m³", label="Density of the sand (Mg/m³)")
    depth_at_0 = AmountInput("mm", label="Effective depth at 1.000 (mm)")
    depth_at_30 = AmountInput("mm", label="Effective depth at 1.030 (mm)")
    meniscus = AmountInput("", label="Meniscus correction", may_be_zero=True)

    def __init__(self, *args: Any, kind: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        needed, optional = Container.FIGURES[kind]
        for name in [n for n, field in self.fields.items() if isinstance(field, AmountInput)]:
            self.fields[name].required = name in needed
            if name not in (*needed, *optional):
                del self.fields[name]

    def clean_number(self) -> str:
        try:
            return read_label(self.cleaned_data["number"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class ContainerForm(ContainerRow):
    is_active = forms.BooleanField(label="In use", required=False)

    sections = {
        "": [
            "number tare diameter length volume cone_sand sand_density",
            "depth_at_0 depth_at_30 meniscus",
            "is_active",
        ]
    }


class CalibrationForm(Form):
    with_water = MassInput(label="Filled with water (g)")
    temperature = AmountInput("°C", label="Water temperature (°C)")

    sections = {"": ["with_water temperature"]}


class HydrometerCalibrationForm(Form):
    bulb_volume = AmountInput("cm³", label="Volume of the bulb (mL)")
    bulb_length = AmountInput("mm", label="Length of the bulb, to its neck (mm)")
    neck_to_0 = AmountInput("mm", label="From the neck to the mark 1.000 (mm)")
    neck_to_30 = AmountInput("mm", label="From the neck to the mark 1.030 (mm)")
    scale_length = AmountInput("mm", label="The cylinder, from 100 to 1000 mL (mm)")

    sections = {"": ["bulb_volume bulb_length", "neck_to_0 neck_to_30", "scale_length"]}


class EquipmentForm(Form):
    kind = forms.ChoiceField(choices=EquipmentKind.choices)
    name = forms.CharField(max_length=100, help_text="As it is known at the bench: Balance 2.")
    serial_number = forms.CharField(max_length=100, required=False)
    calibration_reference = forms.CharField(
        label="Calibration certificate's reference", max_length=100, required=False
    )
    calibration_due = DateInput()
    uncertainty = AmountInput(
        "g",
        label="A balance's standard uncertainty (g)",
        required=False,
        help_text="Half the expanded uncertainty on its certificate. If blank, the laboratory's.",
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
            self.add_error("until", "That is before the start.")
        return data


class _EquipmentChoice(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Equipment) -> str:
        return f"{obj} (calibration overdue)" if obj.is_overdue else str(obj)


class EquipmentChoiceForm(Form):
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


class MethodForm(EquipmentChoiceForm):
    """With a choice for each of a method's options."""

    def __init__(self, *args: Any, method: Method, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.method = method
        for option in method.options:
            choices = list(option.choices.items())
            self.fields[option.name] = (
                forms.CharField(label=option.label, max_length=300, required=False)
                if option.read
                else forms.ChoiceField(label=option.label, choices=choices, required=False)
            )

    def clean(self) -> dict[str, Any]:
        for option in self.method.options:
            text = self.cleaned_data.get(option.name)
            if text and option.read:
                try:
                    self.cleaned_data[option.name] = option.valid(text)
                except ValueError as error:
                    self.add_error(option.name, str(error))
        return super().clean()

    @property
    def option_fields(self) -> list[forms.BoundField]:
        return [self[option.name] for option in self.method.options]

    @property
    def options(self) -> dict[str, str]:
        cleaned = getattr(self, "cleaned_data", {})
        typed = {name: text for name, text in cleaned.items() if name in self.data}
        return self.method.chosen({**self.initial, **typed})


class WorksheetForm(MethodForm):
    repeats = forms.IntegerField(min_value=1, max_value=12)
    tests = forms.ModelMultipleChoiceField(
        Test.objects.none(),
        error_messages={
            "required": "Tick at least one test.",
            "invalid_choice": "One of those tests has just been taken by someone else.",
        },
    )

    def __init__(self, *args: Any, method: Method, **kwargs: Any) -> None:
        self.waiting = waiting_for_a_worksheet().filter(method=method.key)
        first = list(self.waiting[:1])
        super().__init__(*args, method=method, tests=first, **kwargs)
        tests = self.fields["tests"]
        assert isinstance(tests, forms.ModelMultipleChoiceField)
        tests.queryset = self.waiting
        self.differing: set[str] = set()
        scheduled = [
            method.chosen(each)
            for each in self.waiting.values_list("options", flat=True)[:MOST_TESTS]
        ]
        self.initial = (scheduled[0] if scheduled else {}) | dict(self.initial)
        for option in method.options:
            if len({each[option.name] for each in scheduled}) > 1:
                self._leave_as_scheduled(option)
        self.fields["repeats"].label = f"{method.noun}s for each sample"
        self.fields["repeats"].initial = method.usual_determinations

    def _leave_as_scheduled(self, option: Option) -> None:
        """The waiting tests may be of projects with different standards."""
        self.initial = {**self.initial, option.name: "" if option.read else _AS_SCHEDULED}
        if option.read:
            self.fields[option.name].help_text = "If blank, as each is scheduled."
        else:
            choices = [(_AS_SCHEDULED, "As each is scheduled"), *option.choices.items()]
            self.set_choices(option.name, choices)
        self.differing.add(option.name)

    @property
    def options(self) -> dict[str, str]:
        """Less those that each test keeps."""
        chosen = super().options
        for option in self.method.options:
            as_scheduled = "" if option.read else _AS_SCHEDULED
            if option.name in self.differing and chosen[option.name] == as_scheduled:
                del chosen[option.name]
        return chosen


class WorksheetTestsForm(Form):
    tests = forms.ModelMultipleChoiceField(
        Test.objects.none(),
        required=False,
        error_messages={
            "invalid_choice": "One of those tests has just been taken by someone else."
        },
    )
    remove = forms.ModelMultipleChoiceField(
        Test.objects.none(),
        required=False,
        error_messages={"invalid_choice": "One of those tests has just been submitted or moved."},
    )

    def __init__(self, *args: Any, worksheet: Worksheet, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.waiting = waiting_for_a_worksheet().filter(method=worksheet.method)
        self.present = by_priority(open_tests().filter(worksheet=worksheet))
        for name, tests in (("tests", self.waiting), ("remove", self.present)):
            field = self.fields[name]
            assert isinstance(field, forms.ModelMultipleChoiceField)
            field.queryset = tests
