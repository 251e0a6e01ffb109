"""Holds the formulas of each laboratory test, and of overburden stress."""
