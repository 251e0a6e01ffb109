"""Reads, rounds and shows numbers, with their units and uncertainty."""
