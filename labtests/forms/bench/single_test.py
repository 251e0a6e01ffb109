"""Reads everything about one test except its readings, and who took readings on paper."""

from collections.abc import Mapping
from typing import Any

from django import forms

from labtests.forms.base import AmountInput, DateInput, Form, MomentInput, ReasonForm, lines
from labtests.mechanics.measurement.units import Amount
from labtests.methods.framework.method import MOST_DETERMINATIONS
from labtests.models import Laboratory, Sample, User
from labtests.selectors.samples import samples
from labtests.services.bench.entries import Paper
from labtests.services.derivation.results.evaluation import TestResult

from .procedure import MethodForm


class TestForm(MethodForm):
    """Reads a test's procedure, equipment, specimen, dates, reference and exclusions."""

    count = forms.IntegerField(
        min_value=1, max_value=MOST_DETERMINATIONS, required=False, widget=forms.HiddenInput
    )
    reason = forms.CharField(label="Reason for any correction", max_length=300, required=False)
    deviations = forms.CharField(
        label="Deviations from the method, if any", max_length=1000, required=False, widget=lines(1)
    )
    specimen_ref = forms.CharField(
        label="Specimen's name",
        max_length=40,
        required=False,
        help_text="Only needed if the sample has several specimens, such as A and B.",
    )
    specimen_depth = AmountInput("m", label="Specimen's depth", may_be_zero=True, required=False)
    due_on = DateInput(label="Due date", required=False)
    is_urgent = forms.BooleanField(label="Urgent", required=False)
    started_at = MomentInput(label="Start", required=False)
    is_ended = forms.BooleanField(label="Ended", required=False)
    reference = forms.IntegerField(
        label="Compaction test to compare with", required=False, min_value=1, max_value=2**31 - 1
    )

    def __init__(self, *args: Any, result: TestResult, **kwargs: Any) -> None:
        test = result.test
        super().__init__(
            *args, method=result.method, tests=[test], record=test, initial=result.options, **kwargs
        )
        self.result = result
        self.set_unit("specimen_depth", test.sample.project.depth_unit)
        if due := test.sample.due_on:
            self.fields[
                "due_on"
            ].help_text = f"Leave blank to use the sample's due date, {due.day} {due:%b}."
        if not result.method.timing:
            del self.fields["started_at"], self.fields["is_ended"]
        if not result.method.refers_to:
            del self.fields["reference"]
        for each in result.determinations:
            name, label = f"exclude_{each.number}", f"{result.method.noun} {each.number}"
            self.fields[name] = forms.CharField(
                label=f"{label} is excluded because", max_length=300, required=False
            )
            self.initial = {**self.initial, name: each.stored.record.excluded_because}

    def seen_if_unsaid(self) -> Mapping[str, str]:
        """Return what the sender is taken to have seen, when the request has no `seen` field.

        A program may send the readings alone, or each field with its `initial-` value.
        """
        return {
            name: self.data.get(f"initial-{name}", stored if name in self.data else "")
            for name, stored in self.stored.items()
        }

    @property
    def exclusion_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("exclude_")]

    @property
    def exclusions(self) -> dict[int, str]:
        """Return each changed reason for exclusion, by determination. "" includes it again."""
        return {
            int(field.name.removeprefix("exclude_")): self.cleaned_data[field.name]
            for field in self.exclusion_fields
            if field.name in self.changed_data
        }

    @property
    def offered_determinations(self) -> int:
        """Return how many determinations to show, with one more if "Add" was pressed."""
        asked = getattr(self, "cleaned_data", {}).get("count") or 0
        return max(self.method.usual_determinations, asked + ("add" in self.data))


class PaperForm(Form):
    """Reads the tester and the day to which readings typed up from paper are credited."""

    prefix = "paper"

    tester = forms.ModelChoiceField(
        User.objects.none(), label="Tested by", required=False, empty_label="Not from paper"
    )
    day = DateInput(label="Date tested", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        tester = self.fields["tester"]
        assert isinstance(tester, forms.ModelChoiceField)
        tester.queryset = User.objects.people().order_by("-is_active", "full_name", "username")

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors and bool(data["tester"]) != bool(data["day"]):
            self.add_error("day", "To copy in a paper sheet, give both the tester and the date.")
        return data

    @property
    def paper(self) -> Paper | None:
        data = self.cleaned_data
        return Paper(data["tester"], data["day"]) if data.get("tester") else None


class MoveForm(ReasonForm):
    """Reads the sample that a test should move to, and the reason."""

    sample = forms.CharField(
        label="Lab number of the correct sample",
        max_length=20,
        widget=forms.TextInput({"autofocus": True, "autocomplete": "off"}),
    )
    schedule_again = forms.BooleanField(required=False)

    field_order = ["sample"]

    def __init__(self, *args: Any, source: Sample, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reason"].widget.attrs.pop("autofocus")
        self.fields["schedule_again"].label = f"{source} still needs this test"

    def clean_sample(self) -> Sample:
        number = self.cleaned_data["sample"]
        if sample := samples().filter(lab_number__iexact=number).first():
            return sample
        raise forms.ValidationError(f"No sample has the lab number “{number}”.")


class OverrideForm(ReasonForm):
    """Reads the results that an engineer sets in place of the curve's.

    If every field is left blank, the results are read from the curve again.
    """

    def __init__(self, *args: Any, result: TestResult, **kwargs: Any) -> None:
        stored = result.test.override.get("values", {})
        initial = {name: Amount.from_stored(text) for name, text in stored.items()}
        super().__init__(*args, initial=initial, **kwargs)
        self.names = [quantity.name for quantity in result.method.overridable]
        for quantity in result.method.overridable:
            unit = result.conditions.display.unit(quantity).symbol
            field = AmountInput(unit, label=f"{quantity.title} ({unit})", required=False)
            field.decimal_mark = Laboratory.current().decimal_mark
            self.fields[quantity.name] = field
        self.fields["reason"].help_text = "The reason is printed on the certificate."
        self.fields["reason"].widget.attrs.pop("autofocus")
        self.sections = {"": [" ".join(self.names), "reason"]}

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        blank = [name for name in self.names if name in data and data[name] is None]
        if blank and len(blank) < len(self.names):
            self.add_error(
                blank[0], "Give both figures. To use the curve's results again, leave both blank."
            )
        return data
