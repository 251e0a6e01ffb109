"""Reads a container's figures, and the measurements that calibrate it."""

from typing import Any

from django import forms

from labtests.forms.base import AmountInput, Form, MassInput
from labtests.models import Container
from labtests.services.bench.entries import read_label

_VESSEL = r"(tin|can|dish|container|ring|cutter|pycnometer|bottle|mou?ld|(sand )?cone|hydrometer)s?"


class ContainerRow(Form):
    """Reads one container's number and figures. It has only the fields that its kind uses."""

    headings = {
        "number": rf"^({_VESSEL}|({_VESSEL} |tare )?(no|nr|num|numbers?|id|ref|name|label))$",
        "tare": r"^(?!.*\b(no|nr|num|numbers?|id|sand)\b).*\b(tare|mass|weight|wt|empty)\b",
        "diameter": r"\bdia(m|meter)?\b",
        "length": r"\b(length|height)\b",
        "volume": r"\b(vol|volume|capacity)\b",
    }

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
    """Edits a container that is in the register."""

    is_active = forms.BooleanField(label="In use", required=False)

    sections = {
        "": [
            "number tare diameter length volume cone_sand sand_density",
            "depth_at_0 depth_at_30 meniscus",
            "is_active",
        ]
    }


class CalibrationForm(Form):
    """Reads the weighing that gives the volume of a pycnometer or a mould."""

    with_water = MassInput(label="Mass when full of water (g)")
    temperature = AmountInput("°C", label="Water temperature (°C)")

    sections = {"": ["with_water temperature"]}


class HydrometerCalibrationForm(Form):
    bulb_volume = AmountInput("cm³", label="Volume of the bulb (mL)")
    bulb_length = AmountInput("mm", label="Length of the bulb, up to the neck (mm)")
    neck_to_0 = AmountInput("mm", label="Distance from the neck to the 1.000 line (mm)")
    neck_to_30 = AmountInput("mm", label="Distance from the neck to the 1.030 line (mm)")
    scale_length = AmountInput(
        "mm", label="Distance between the cylinder's 100 mL and 1000 mL lines (mm)"
    )

    sections = {"": ["bulb_volume bulb_length", "neck_to_0 neck_to_30", "scale_length"]}
