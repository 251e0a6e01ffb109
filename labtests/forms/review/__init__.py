"""Reads what an engineer types to approve results and issue reports."""
