"""Reads which tests go on a worksheet, and with which procedure."""

from typing import Any

from django import forms

from labtests.forms.base import Form
from labtests.methods.framework.method import Method, Option
from labtests.models import Test, Worksheet
from labtests.selectors.bench import by_priority, open_tests, waiting_for_a_worksheet
from labtests.services.bench.worksheets import MOST_TESTS

from .procedure import MethodForm

_AS_SCHEDULED = "*"
_NO_LONGER_WAITING = (
    "One of the tests that you ticked is no longer waiting for a worksheet. "
    "Check the list, and try again."
)
_NO_LONGER_OPEN = (
    "One of the tests that you ticked to take off has just been submitted or moved. "
    "Check the list, and try again."
)


class WorksheetForm(MethodForm):
    """Reads a new worksheet: its tests, their procedure and the equipment."""

    repeats = forms.IntegerField(min_value=1, max_value=12)
    tests = forms.ModelMultipleChoiceField(
        Test.objects.none(),
        error_messages={
            "required": "Tick at least one test.",
            "invalid_choice": _NO_LONGER_WAITING,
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
        """Let each test keep its own value of an option, and make that the default.

        The waiting tests may belong to projects with different standards.
        """
        self.initial = {**self.initial, option.name: "" if option.read else _AS_SCHEDULED}
        if option.read:
            self.fields[option.name].help_text = "Leave blank to keep each test's own setting."
        else:
            choices = [(_AS_SCHEDULED, "Keep each test's own setting"), *option.choices.items()]
            self.set_choices(option.name, choices)
        self.differing.add(option.name)

    @property
    def options(self) -> dict[str, str]:
        """Return the chosen options, without those that each test keeps as scheduled."""
        chosen = super().options
        for option in self.method.options:
            as_scheduled = "" if option.read else _AS_SCHEDULED
            if option.name in self.differing and chosen[option.name] == as_scheduled:
                del chosen[option.name]
        return chosen


class WorksheetTestsForm(Form):
    """Reads which tests to add to a worksheet, and which to take off."""

    tests = forms.ModelMultipleChoiceField(
        Test.objects.none(),
        required=False,
        error_messages={"invalid_choice": _NO_LONGER_WAITING},
    )
    remove = forms.ModelMultipleChoiceField(
        Test.objects.none(),
        required=False,
        error_messages={"invalid_choice": _NO_LONGER_OPEN},
    )

    def __init__(self, *args: Any, worksheet: Worksheet, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.waiting = waiting_for_a_worksheet().filter(method=worksheet.method)
        self.present = by_priority(open_tests().filter(worksheet=worksheet))
        for name, tests in (("tests", self.waiting), ("remove", self.present)):
            field = self.fields[name]
            assert isinstance(field, forms.ModelMultipleChoiceField)
            field.queryset = tests
