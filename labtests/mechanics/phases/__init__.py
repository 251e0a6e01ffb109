"""Solves the phase relationships, checks the answer and shows the working."""
