"""Defines the strength and consolidation tests."""
