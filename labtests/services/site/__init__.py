"""Projects, boreholes, strata and samples."""
