"""Classifies a soil from its grading and its liquid and plastic limits."""
