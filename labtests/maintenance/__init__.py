"""Backing up, restoring, upgrading and verifying."""
