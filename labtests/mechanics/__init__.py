"""Soil mechanics as pure functions, on the standard library alone."""

from .balances import read_mass
from .solver import solve
from .texture import usda_texture
from .unified import uscs

__all__ = ["read_mass", "solve", "uscs", "usda_texture"]
