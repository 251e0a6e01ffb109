"""Holds the site's settings, its routes and the `soilweb` command."""
