"""Phase relationships: the solver, its checks and its working."""
