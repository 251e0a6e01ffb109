"""Turns a sample's stored readings into its results."""
