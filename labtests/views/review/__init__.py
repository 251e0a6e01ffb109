"""Serves the engineer's pages: approval, certificates and job reports."""
