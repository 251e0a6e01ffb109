"""The laboratory's settings and its people."""
