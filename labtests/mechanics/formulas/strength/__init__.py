"""Holds the formulas of the strength and consolidation tests, which each have a series of readings.

Lengths are in mm, forces in kN, stresses in kPa and times in minutes. Strains and ratios are
fractions of one. Start at `constructions.py`, which says what the tests' functions return.

The methods follow published accounts of the standards, and not the standards' own texts. A limit
from a standard therefore gives a warning, and never an error.
"""
