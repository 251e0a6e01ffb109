"""Draws charts as SVG. One drawing serves both the page and the PDF."""
