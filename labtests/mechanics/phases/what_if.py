"""Works out a soil's state if water is added or removed while its solids and volume stay fixed."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from .possible_soils import Soils

_SKELETON = ("Gs", "e", "rho_d", "rho_sat", "w_sat", "Ms", "V", "Vs", "Vv")


@dataclass(frozen=True)
class Wetted:
    """Holds a soil's quantities after a change of water content, and the water that it takes."""

    values: Mapping[str, Fraction]
    water_to_add: Fraction | None  # kg for the specimen; negative to remove
    water_to_add_per_volume: Fraction | None  # Mg/m³


def wetted(
    values: Mapping[str, Fraction], name: str, target: Fraction, gamma_w: Fraction
) -> Wetted:
    """Return the soil brought to a target `w` or `S`, with its solids and its volume unchanged."""
    skeleton = {each: values[each] for each in _SKELETON if each in values}
    after = Soils(gamma_w).where_all(skeleton | {name: target}).values

    def gain(water: str) -> Fraction | None:
        return after[water] - values[water] if water in after and water in values else None

    return Wetted(after, gain("Mw"), gain("theta"))
