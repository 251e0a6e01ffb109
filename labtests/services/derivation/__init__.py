"""From stored readings to results. Nothing here writes."""
