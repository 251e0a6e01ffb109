"""Changes the laboratory's settings and its people's accounts."""
