"""Runs long work in the background: it defines each kind, its queue and its worker processes."""
