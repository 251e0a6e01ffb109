"""Soil mechanics as pure functions, on the standard library alone."""

from .balances import read_mass
from .solver import solve

__all__ = ["read_mass", "solve"]
