"""Asks a person about whatever could be read in two ways, before any guess is stored."""
