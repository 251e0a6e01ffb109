"""This package holds soil mechanics as pure functions, on the standard library alone."""

from .classification.texture import usda_texture
from .classification.unified import uscs
from .measurement.balances import read_mass
from .phases.solver import solve

__all__ = ["read_mass", "solve", "uscs", "usda_texture"]
