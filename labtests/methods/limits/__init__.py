"""Holds the methods for the liquid limit and the plastic limit."""
