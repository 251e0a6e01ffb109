"""Builds what a bench page shows, and the blank sheet for paper."""
