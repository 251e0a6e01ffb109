"""Turns a report's data into a PDF with Typst."""
