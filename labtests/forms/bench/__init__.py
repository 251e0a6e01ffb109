"""Reads what is typed at the bench."""
