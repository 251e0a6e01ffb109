"""Holds every write to the record, and the derivation of results from stored readings."""

from .derivation.results.deriving import derive_phase_properties

__all__ = ["derive_phase_properties"]
