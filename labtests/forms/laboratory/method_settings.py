"""Reads the laboratory's settings for methods: the references it cites and its cone factors."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from django import forms

from labtests.forms.base import AmountInput, Form
from labtests.mechanics.formulas.liquid_limit import (
    CONE_PENETRATIONS,
    SUGGESTED_CONE_FACTORS,
    factor_rows,
)
from labtests.mechanics.measurement.numbers import fixed
from labtests.methods import bench_methods
from labtests.methods.framework.method import Method
from labtests.models import Laboratory

BANDS = ("w under 35 %", "w from 35 to 50 %", "w over 50 %")


def _citations(method: Method, family: str) -> Iterator[tuple[str, str]]:
    """Yield the key and label of each reference that the method cites in a family of standards."""
    option = next((each for each in method.options if each.name == method.cited_by), None)
    choices = option.choices if option else {"": ""}
    by_key: dict[str, list[str]] = {}
    for choice, title in choices.items():
        by_key.setdefault(method.citation_key(family, choice), []).append(title)
    for key, titles in by_key.items():
        is_usual = key == family
        yield key, method.title if is_usual else f"{method.title}: {'; '.join(titles)}"


class ReferencesForm(Form):
    def __init__(self, *args: Any, laboratory: Laboratory, family: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.is_an_edit = True
        for method in bench_methods().values():
            for key, label in _citations(method, family):
                name = f"{method.key}/{key}"
                self.fields[name] = forms.CharField(label=label, max_length=120, required=False)
                self.initial[name] = laboratory.references.get(name, method.references[key])


class ConeFactorsForm(Form):
    """Reads the one-point cone's factor for each penetration and each band of water content."""

    def __init__(self, *args: Any, laboratory: Laboratory, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.is_an_edit = True
        rows = factor_rows(laboratory.cone_factors or SUGGESTED_CONE_FACTORS)
        for penetration, row in zip(CONE_PENETRATIONS, rows, strict=True):
            for band, factor in enumerate(row):
                label = f"{penetration} mm, {BANDS[band]}"
                field = self.fields[f"{penetration}-{band}"] = AmountInput("", label=label)
                field.decimal_mark = ","  # No factor is in the thousands, so 1,094 is 1.094.
                field.widget.attrs["aria-label"] = label
                self.initial[f"{penetration}-{band}"] = factor

    @property
    def rows(self) -> list[tuple[int, list[forms.BoundField]]]:
        return [(mm, [self[f"{mm}-{n}"] for n in range(len(BANDS))]) for mm in CONE_PENETRATIONS]

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        for name, factor in list(data.items()):
            penetration, _, band = name.partition("-")
            above = data.get(f"{int(penetration) - 1}-{band}")
            if not Fraction("0.8") <= factor.base <= Fraction("1.2"):
                self.add_error(name, "A factor must be from 0.8 to 1.2.")
            elif above and factor.base > above.base:
                self.add_error(name, f"This factor cannot be more than the one above it, {above}.")
        return data

    @property
    def table(self) -> str:
        """Return the factors as the text that the laboratory's settings store."""
        rows = (
            [fixed(self.cleaned_data[each.name].base, 3) for each in row] for _, row in self.rows
        )
        return "; ".join(" ".join(row) for row in rows)
