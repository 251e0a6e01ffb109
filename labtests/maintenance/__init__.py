"""Backs up, restores, upgrades and verifies an installation."""
