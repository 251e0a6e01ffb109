"""The sheet to download and fill in: one row for each tin or specimen."""

HEADINGS = (
    *("Borehole", "Depth (m)", "Sample", "Container", "Tare (g)", "Wet + tare (g)"),
    *("Dry + tare (g)", "Specimen mass (g)", "Diameter (mm)", "Length (mm)", "Volume (cm3)"),
    *("Gs", "Date", "Description", "Tests"),
)
