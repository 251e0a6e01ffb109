"""Forms read what was typed; services decide what may be stored."""
