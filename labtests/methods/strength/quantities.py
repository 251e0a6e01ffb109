"""Defines the quantities that several strength and consolidation tests give."""

from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity


def stress(name: str, title: str, notation: str = "") -> Quantity:
    return Quantity(name, notation, title, Dimension.STRESS)


def angle(name: str, title: str, notation: str = "") -> Quantity:
    return Quantity(name, notation, title, Dimension.ANGLE)


def percentage(name: str, title: str) -> Quantity:
    return Quantity(name, "", title, Dimension.FRACTION)


def length(name: str, title: str) -> Quantity:
    return Quantity(name, "", title, Dimension.LENGTH)


COHESION = stress("c_eff", "Effective cohesion", "c′")
FRICTION_ANGLE = angle("phi_eff", "Effective friction angle", "φ′")
CELL_PRESSURE = stress("cell_pressure", "Cell pressure")
DEVIATOR = stress("deviator", "Deviator stress at failure")
STRAIN = percentage("strain", "Strain at failure")
# These describe a specimen, which may be remoulded, so they are not the sample's w, ρ and ρd.
INITIAL_W = percentage("initial_w", "Initial water content")
BULK_DENSITY = Quantity("initial_rho", "", "Initial bulk density", Dimension.DENSITY)
DRY_DENSITY = Quantity("initial_rho_d", "", "Initial dry density", Dimension.DENSITY)
INITIAL_VOIDS = Quantity("e_initial", "e_0", "Initial void ratio", Dimension.RATIO)
INITIAL_SATURATION = percentage("initial_S", "Initial saturation")
FINAL_W = percentage("final_w", "Final water content")
FINAL_SATURATION = percentage("final_S", "Final saturation")
DIAMETER, HEIGHT = length("diameter", "Diameter"), length("height", "Height")
