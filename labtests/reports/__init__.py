"""Builds what pages and PDFs show: results as text, charts, and documents."""
