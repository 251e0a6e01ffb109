"""Opens a CSV file or a workbook as grids of cells. This is the first step of the import."""
