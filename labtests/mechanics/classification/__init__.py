"""Soil classes from a grading and the limits."""
