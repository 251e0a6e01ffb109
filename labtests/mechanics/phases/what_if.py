"""The same soil skeleton with more or less water in it."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from .possible_soils import Soils

_SKELETON = ("Gs", "e", "rho_d", "rho_sat", "w_sat", "Ms", "V", "Vs", "Vv")


@dataclass(frozen=True)
class Wetted:
    values: Mapping[str, Fraction]
    water_to_add: Fraction | None  # kg for the specimen; negative to remove
    water_to_add_per_volume: Fraction | None  # Mg/m³


def wetted(
    values: Mapping[str, Fraction], name: str, target: Fraction, gamma_w: Fraction
) -> Wetted:
    """The soil brought to a target `w` or `S`, with its solids and its volume unchanged."""
    skeleton = {each: values[each] for each in _SKELETON if each in values}
    after = Soils(gamma_w).where_all(skeleton | {name: target}).values

    def gain(water: str) -> Fraction | None:
        return after[water] - values[water] if water in after and water in values else None

    return Wetted(after, gain("Mw"), gain("theta"))
