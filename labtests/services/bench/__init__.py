"""Saves work at the bench: schedules, readings, worksheets, containers and equipment."""
