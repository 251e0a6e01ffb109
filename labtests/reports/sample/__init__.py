"""Builds one sample's page and its certificate."""
