"""Lists every property that a table or a chart of samples can show."""

from labtests.mechanics.classification.plasticity import LIMITS
from labtests.mechanics.formulas.grading import FRACTIONS, PARAMETERS
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES, W_OF_THE_SPECIMEN, Quantity
from labtests.methods import METHODS
from labtests.reports.figures import Label

CLASSES = {
    "bs": "BS 5930 plasticity",
    "iso": "ISO 14688 plasticity",
    "is": "IS 1498 group",
    "is_fines": "IS 1498 plasticity",
    "uscs": "USCS",
    "aashto": "AASHTO",
    "usda": "USDA texture",
}


def properties() -> dict[str, Quantity]:
    """Return every quantity that can be compared between samples, by name."""
    natural = Quantity(NATURAL_W, "w_n", "Natural water content", Dimension.FRACTION)
    ratios = {name: quantity for name, quantity in QUANTITIES.items() if not quantity.is_size}
    of_methods = {q.name: q for method in METHODS.values() for q in method.results}
    of_methods["w"] = W_OF_THE_SPECIMEN
    return {NATURAL_W: natural, **ratios, **LIMITS, **FRACTIONS, **PARAMETERS, **of_methods}


def main_columns() -> list[str]:
    """Return the names of the results that the methods ask tables to show.

    Phase quantities come first, then limits, then fractions, and then the rest.
    """
    sections = [{NATURAL_W, *QUANTITIES}, LIMITS, FRACTIONS]

    def section(name: str) -> int:
        return next((n for n, names in enumerate(sections) if name in names), len(sections))

    names = dict.fromkeys(name for method in METHODS.values() for name in method.columns)
    return sorted(names, key=section)


def heading(label: Label) -> str:
    """Return a label as plain text, such as `Dry density ρd (Mg/m³)`."""
    unit = f"({label.unit})" if label.unit else ""
    return " ".join(filter(None, [label.title, label.letter + label.subscript, unit]))
