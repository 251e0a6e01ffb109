"""Builds the job report that goes to the client."""
