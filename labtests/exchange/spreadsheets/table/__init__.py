"""Finds the table in a grid: its header, its columns, and the rows that are not data."""
