"""Reads what is typed about projects, boreholes, samples and imports."""
