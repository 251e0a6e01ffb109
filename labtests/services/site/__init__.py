"""Creates and changes projects, boreholes, strata and samples."""
