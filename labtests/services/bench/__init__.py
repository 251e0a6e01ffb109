"""Work at the bench: scheduling, readings, the oven, worksheets, containers and equipment."""
