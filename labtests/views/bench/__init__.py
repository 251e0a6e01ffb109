"""Serves the technician's pages: schedules, worksheets, the oven and the registers."""
