"""Holds the methods for particle size: sieving, the hydrometer and the pipette."""
