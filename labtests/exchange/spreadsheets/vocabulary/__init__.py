"""Knows what the words of a heading mean. Every step of the import uses this package."""
