"""Loads and removes the example: a made-up site, entered through the services of real work."""

from .loading import load_example
from .removal import remove_example

__all__ = ["load_example", "remove_example"]
