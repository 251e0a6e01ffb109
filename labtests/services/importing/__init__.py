"""Stores what a file holds, whatever its format.

A reader in `labtests.exchange` gives an `Incoming`. `planning` compares that with what is stored
and makes a `Plan`, which the preview shows. `writing` then stores the plan in one transaction.
"""
