"""Reads where an engineer has moved the handles of a construction."""

from fractions import Fraction
from typing import Any

from django import forms

from labtests.forms.base import Form
from labtests.mechanics.formulas.strength.constructions import Moved
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import read_number, trimmed
from labtests.methods.framework.graphs import Graph, base_per_spot
from labtests.reports.figures import Label
from labtests.reports.site.properties import heading

_FIGURES = 5
_TITLES = {
    "d0": "Corrected zero",
    "lowest": "Lowest stage used",
    "highest": "Highest stage used",
    "bend": "Sharpest bend",
    "tangent": "Point on the tangent",
    "early_start": "Start of the early line",
    "early_end": "End of the early line",
    "steep_start": "Start of the steep line",
    "steep_end": "End of the steep line",
    "final_start": "Start of the final line",
    "final_end": "End of the final line",
    "envelope_start": "Start of the envelope",
    "envelope_end": "End of the envelope",
}


class ConstructionForm(Form):
    """Has two boxes for each handle. It counts as moved if it is not where the rule puts it."""

    reason = forms.CharField(
        max_length=300, required=False, help_text="It is printed on the certificate."
    )

    def __init__(
        self,
        *args: Any,
        by_rule: Graph,
        now: Graph,
        display: Display,
        decimal_mark: str,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.decimal_mark, self.axes = decimal_mark, (now.x, now.y)
        self.sizes = [display.unit(each).size / base_per_spot(each) for each in self.axes]
        self.by_rule = {name: self._texts(spot) for name, spot in by_rule.handles.items()}
        self.axis_titles = [heading(Label.of(each, display)) for each in self.axes]
        self.names = list(dict.fromkeys([*by_rule.handles, *now.handles, *now.spare_handles]))
        for name in self.names:
            texts = self._texts(now.handles[name]) if name in now.handles else ("", "")
            for axis, title, text in zip("xy", self.axis_titles, texts, strict=True):
                widget = forms.TextInput({"inputmode": "decimal", "class": "form-control"})
                self.fields[f"{name}_{axis}"] = forms.CharField(
                    label=f"{_title(name)}: {title}", initial=text, required=False, widget=widget
                )

    def _texts(self, spot: tuple[Fraction | float, Fraction | float]) -> tuple[str, ...]:
        return tuple(
            trimmed(Fraction(each) / size, _FIGURES)
            for each, size in zip(spot, self.sizes, strict=True)
        )

    @property
    def handles(self) -> list[tuple[str, str, forms.BoundField, forms.BoundField]]:
        return [(name, _title(name), self[f"{name}_x"], self[f"{name}_y"]) for name in self.names]

    def clean(self) -> dict[str, Any]:
        data, moved = super().clean(), {}
        for name in self.names:
            texts = tuple(data.get(f"{name}_{axis}", "") for axis in "xy")
            if texts != self.by_rule.get(name, ("", "")) and any(texts):
                x, y = (
                    self._read(f"{name}_{axis}", size)
                    for axis, size in zip("xy", self.sizes, strict=True)
                )
                moved[name] = (x, y)
        self.moved: Moved = moved
        return data

    def _read(self, field: str, size: Fraction) -> Fraction:
        try:
            return Fraction(read_number(self.cleaned_data.get(field, ""), self.decimal_mark)) * size
        except ValueError as error:
            self.add_error(field, str(error))
            return Fraction(0)


def _title(name: str) -> str:
    return _TITLES.get(name, name.capitalize())
