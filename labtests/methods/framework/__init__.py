"""Defines what a test method is, and the parts that every method is built from."""
