"""Serves the pages. A view reads the request, calls a service or a selector, and renders."""
