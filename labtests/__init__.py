"""Index testing of soils: readings, results and reports."""
