"""Reads a test's procedure. A new worksheet and a single test's page share this form."""

from typing import Any

from django import forms

from labtests.methods.framework.method import Method

from .equipment import EquipmentChoiceForm


class MethodForm(EquipmentChoiceForm):
    """Reads the equipment, and has a field for each of the method's options."""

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
        """Return the options that were sent, with the initial value for each that was not."""
        cleaned = getattr(self, "cleaned_data", {})
        typed = {name: text for name, text in cleaned.items() if name in self.data}
        return self.method.chosen({**self.initial, **typed})
