"""Serves the manager's pages: settings, people, backups and the history."""
