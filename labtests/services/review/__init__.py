"""This package takes a test from submission to its certificate, and issues job reports."""
