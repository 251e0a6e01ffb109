"""The site: settings, routes and the `soilweb` command."""
