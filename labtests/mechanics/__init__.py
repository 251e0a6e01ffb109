"""Soil mechanics as pure functions, on the standard library alone."""

from .balances import read_mass
from .classification.texture import usda_texture
from .classification.unified import uscs
from .phases.solver import solve

__all__ = ["read_mass", "solve", "uscs", "usda_texture"]
