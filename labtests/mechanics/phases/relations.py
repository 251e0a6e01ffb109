"""Writes the definitions of the phase quantities as the equations that a person would use."""

from dataclasses import dataclass

from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import CYLINDER, PARTS, QUANTITIES, PhaseQuantity, Quantity

Product = tuple[str, ...]  # names of terms, multiplied
Sum = tuple[Product, ...]

TERMS: dict[str, Quantity] = {
    **QUANTITIES,
    **CYLINDER,
    "Msat": Quantity("Msat", "M_sat", "Mass when saturated", Dimension.MASS),
    "rho_w": Quantity("rho_w", "ρ_w", "Density of water", Dimension.DENSITY),
    "gamma_w": Quantity("gamma_w", "γ_w", "Unit weight of water", Dimension.UNIT_WEIGHT),
    "g": Quantity("g", "g", "Gravity", Dimension.GRAVITY),
    "pi": Quantity("pi", "π", "Pi", Dimension.RATIO),
    "4": Quantity("4", "4", "Four", Dimension.RATIO),
}
PART_NAMES = [name for name in PARTS if name != "1"]


@dataclass(frozen=True)
class Formula:
    """A Formula is the expression (plus − minus) / over."""

    plus: Sum
    minus: Sum = ()
    over: Product = ()


@dataclass(frozen=True)
class Relation:
    """A Relation is an equation between two sums of products."""

    left: Sum
    right: Sum

    @property
    def names(self) -> list[str]:
        return [name for product in self.left + self.right for name in product]

    def solved_for(self, name: str) -> Formula:
        """Return the formula that gives `name`, which must occur only once in the equation."""
        own, other = self.left, self.right
        if not any(name in product for product in own):
            own, other = other, own
        holder = next(product for product in own if name in product)
        rest = tuple(product for product in own if product is not holder)
        return Formula(other, rest, tuple(factor for factor in holder if factor != name))


def _relation(text: str) -> Relation:
    """Parse an equation such as `Msat = Ms + rho_w Vv`, in which a space multiplies."""
    left, right = (
        tuple(tuple(product.split()) for product in side.split("+")) for side in text.split("=")
    )
    return Relation(left, right)


def _definition(quantity: PhaseQuantity) -> Relation:
    """Return the equation that defines a quantity from its parts.

    ρw enters wherever a plain ratio compares a mass with a volume.
    """
    top, bottom = [quantity.top], [quantity.bottom]
    if quantity.kind is not Dimension.DENSITY and TERMS[top[0]].kind is not TERMS[bottom[0]].kind:
        (top if TERMS[top[0]].kind is Dimension.VOLUME else bottom).insert(0, "rho_w")
    return Relation((tuple(top),), ((quantity.name, *bottom),))


def _conversion(quantity: PhaseQuantity) -> Relation | None:
    """Return the equation that links a quantity to its equivalent mass or density, if any."""
    twins = [
        other.name
        for other in QUANTITIES.values()
        if (other.top, other.bottom) == (quantity.top, quantity.bottom)
        and other.kind in (Dimension.MASS, Dimension.DENSITY)
    ]
    if quantity.kind is Dimension.WEIGHT:
        return _relation(f"{quantity.name} = {twins[0]} g")
    if quantity.kind is Dimension.UNIT_WEIGHT:
        return _relation(f"{quantity.name} rho_w = {twins[quantity.buoyancy]} gamma_w")
    if quantity.buoyancy:
        return _relation(f"{twins[0]} = {quantity.name} + rho_w")
    if quantity.kind is Dimension.RATIO and twins:
        return _relation(f"{twins[0]} = {quantity.name} rho_w")
    return None


CYLINDER_VOLUME = _relation("4 V = pi diameter diameter length")
IDENTITIES = [
    _relation(text)
    for text in (
        "M = Ms + Mw",
        "Mw = rho_w Vw",
        "V = Vs + Vv",
        "Vv = Vw + Va",
        "Msat = Ms + rho_w Vv",
    )
]
CONVERSIONS = {name: found for name, q in QUANTITIES.items() if (found := _conversion(q))}
DEFINITIONS = {
    name: _definition(quantity)
    for name, quantity in QUANTITIES.items()
    if not (quantity.is_size or quantity.buoyancy or quantity.kind is Dimension.UNIT_WEIGHT)
}
