"""Charts as SVG: one drawing serves the page and the PDF."""
