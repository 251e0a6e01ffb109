"""Reads the table's rows as samples and weighings. These are the last steps of the import."""
