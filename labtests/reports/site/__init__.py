"""Builds the borehole and project reports."""
