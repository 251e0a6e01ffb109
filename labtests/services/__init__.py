"""Every write, and the derivation of results from stored readings."""

from .derivation.results import derive_phase_properties

__all__ = ["derive_phase_properties"]
