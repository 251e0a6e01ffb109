"""Importing: what a file brings is planned against what is stored, then written in one go."""
