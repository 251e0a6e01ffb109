"""Reads the laboratory's settings, people and backup choices."""
