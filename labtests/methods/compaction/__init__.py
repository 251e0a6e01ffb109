"""Holds the methods for laboratory compaction and for field density."""
