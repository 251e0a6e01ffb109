"""Serves the pages of projects, boreholes and samples, with their imports and exports."""
