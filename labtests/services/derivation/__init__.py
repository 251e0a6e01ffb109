"""This package derives results and documents from stored readings. Nothing here writes."""
