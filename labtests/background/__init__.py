"""Long work: what it is, its queue, and the processes that do it."""
