"""Defines each phase quantity as a ratio of two parts of the soil.

A soil is the vector (Vs, Vw, Va, Ms, 1) in m³ and Mg, so that ρw is 1. Every part, such as the
volume of voids, is a linear form in that vector. The solver and the working take all their
knowledge of soil from the tables here.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from .measurement.units import Dimension

Form = tuple[int, ...]  # the coefficients of (Vs, Vw, Va, Ms, 1)

PARTS: dict[str, Form] = {
    "Vs": (1, 0, 0, 0, 0),
    "Vw": (0, 1, 0, 0, 0),
    "Va": (0, 0, 1, 0, 0),
    "Vv": (0, 1, 1, 0, 0),
    "V": (1, 1, 1, 0, 0),
    "Ms": (0, 0, 0, 1, 0),
    "Mw": (0, 1, 0, 0, 0),
    "M": (0, 1, 0, 1, 0),
    "Msat": (0, 1, 1, 1, 0),
    "1": (0, 0, 0, 0, 1),
}


@dataclass(frozen=True)
class Quantity:
    """A Quantity is anything that is shown with a symbol, a title and a unit."""

    name: str
    notation: str  # what follows "_" is a subscript
    title: str
    kind: Dimension
    # These three override the unit and the precision that are usual for its dimension.
    unit: str | None = field(default=None, kw_only=True)
    places: int | None = field(default=None, kw_only=True)
    figures: int | None = field(default=None, kw_only=True)
    # Programs read the headings of exported files, so those keep the title from before a rewording.
    file_title: str = field(default="", kw_only=True)

    @property
    def letter(self) -> str:
        return self.notation.partition("_")[0]

    @property
    def subscript(self) -> str:
        return self.notation.partition("_")[2]

    @property
    def symbol(self) -> str:
        return self.letter + self.subscript

    @property
    def full_name(self) -> str:
        """Return the title and symbol for the middle of a sentence, such as `void ratio (e)`."""
        return f"{self.title[0].lower()}{self.title[1:]} ({self.symbol})"


@dataclass(frozen=True)
class PhaseQuantity(Quantity):
    """A PhaseQuantity equals (top / bottom − buoyancy) × scale, in base units.

    `top` and `bottom` are keys of `PARTS`.
    """

    top: str
    bottom: str = "1"
    buoyancy: int = 0

    @property
    def is_size(self) -> bool:
        """Return whether this is a mass, weight or volume, which depends on the specimen's size."""
        return self.bottom == "1"

    # The next two methods use whole numbers, which is several times quicker than fractions.
    def from_parts(self, top: int, bottom: int, gamma_w: Fraction) -> Fraction:
        """Return the quantity's value in base units, given its top and bottom parts."""
        times, over = self._scale or gamma_w.as_integer_ratio()
        return Fraction((top - self.buoyancy * bottom) * times, bottom * over)

    def to_ratio(self, value: Fraction, gamma_w: Fraction) -> Fraction:
        """Return the ratio top / bottom at which the quantity has this value."""
        times, over = self._scale or gamma_w.as_integer_ratio()
        top, bottom = value.as_integer_ratio()
        return Fraction(top * over + self.buoyancy * bottom * times, bottom * times)

    @cached_property
    def _scale(self) -> tuple[int, int] | None:
        """Return the scale as (numerator, denominator), or None where the scale is γw."""
        if self.kind in (Dimension.WEIGHT, Dimension.UNIT_WEIGHT):
            return None
        return 1000 if self.kind is Dimension.MASS else 1, 1


_Q = PhaseQuantity
GROUPS: dict[str, tuple[PhaseQuantity, ...]] = {
    "Water and voids": (
        _Q("w", "w", "Water content", Dimension.FRACTION, "Mw", "Ms"),
        _Q("w_sat", "w_sat", "Saturated water content", Dimension.FRACTION, "Vv", "Ms"),
        _Q("theta", "θ", "Volumetric water content", Dimension.FRACTION, "Vw", "V"),
        _Q("S", "S", "Degree of saturation", Dimension.FRACTION, "Vw", "Vv"),
        _Q("A", "A", "Air voids content", Dimension.FRACTION, "Va", "V"),
        _Q("n", "n", "Porosity", Dimension.FRACTION, "Vv", "V"),
        _Q("e", "e", "Void ratio", Dimension.RATIO, "Vv", "Vs"),
        _Q("v", "v", "Specific volume", Dimension.RATIO, "V", "Vs"),
    ),
    "Densities": (
        _Q("rho", "ρ", "Bulk density", Dimension.DENSITY, "M", "V"),
        _Q("rho_d", "ρ_d", "Dry density", Dimension.DENSITY, "Ms", "V"),
        _Q("rho_sat", "ρ_sat", "Saturated density", Dimension.DENSITY, "Msat", "V"),
        _Q("rho_sub", "ρ_sub", "Submerged density", Dimension.DENSITY, "Msat", "V", buoyancy=1),
        _Q("rho_s", "ρ_s", "Particle density", Dimension.DENSITY, "Ms", "Vs"),
        _Q("Gs", "G_s", "Specific gravity of solids", Dimension.RATIO, "Ms", "Vs"),
        _Q("Gm", "G_m", "Bulk specific gravity", Dimension.RATIO, "M", "V"),
    ),
    "Unit weights": (
        _Q("gamma", "γ", "Bulk unit weight", Dimension.UNIT_WEIGHT, "M", "V"),
        _Q("gamma_d", "γ_d", "Dry unit weight", Dimension.UNIT_WEIGHT, "Ms", "V"),
        _Q("gamma_sat", "γ_sat", "Saturated unit weight", Dimension.UNIT_WEIGHT, "Msat", "V"),
        _Q("gamma_sub", "γ_sub", "Submerged unit weight", Dimension.UNIT_WEIGHT, "Msat", "V", 1),
        _Q("gamma_s", "γ_s", "Unit weight of solids", Dimension.UNIT_WEIGHT, "Ms", "Vs"),
    ),
    "Volumes": (
        _Q("V", "V", "Total volume", Dimension.VOLUME, "V"),
        _Q("Vs", "V_s", "Volume of solids", Dimension.VOLUME, "Vs"),
        _Q("Vw", "V_w", "Volume of water", Dimension.VOLUME, "Vw"),
        _Q("Va", "V_a", "Volume of air", Dimension.VOLUME, "Va"),
        _Q("Vv", "V_v", "Volume of voids", Dimension.VOLUME, "Vv"),
    ),
    "Masses and weights": (
        _Q("M", "M", "Total mass", Dimension.MASS, "M"),
        _Q("Ms", "M_s", "Mass of solids", Dimension.MASS, "Ms"),
        _Q("Mw", "M_w", "Mass of water", Dimension.MASS, "Mw"),
        _Q("W", "W", "Total weight", Dimension.WEIGHT, "M"),
        _Q("Ws", "W_s", "Weight of solids", Dimension.WEIGHT, "Ms"),
        _Q("Ww", "W_w", "Weight of water", Dimension.WEIGHT, "Mw"),
    ),
}
QUANTITIES = {quantity.name: quantity for group in GROUPS.values() for quantity in group}

NATURAL_W = "w_natural"  # from the water content test, or else the density specimen
# A sample may have two water contents. These label them, and both are rounded as `w` is.
W_OF_THE_SAMPLE = replace(QUANTITIES["w"], notation="w_n", title="Natural water content")
W_OF_THE_SPECIMEN = replace(
    QUANTITIES["w"], title="Density specimen's water content", file_title="Water content"
)
W_IN_THE_FIELD = replace(W_OF_THE_SPECIMEN, title="Field water content")

CYLINDER = {
    "diameter": Quantity("diameter", "D", "Diameter of a cylinder", Dimension.LENGTH),
    "length": Quantity("length", "L", "Length of a cylinder", Dimension.LENGTH),
}
