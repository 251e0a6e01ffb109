"""Holds the methods for water content, density, particle density and organic content."""
