"""Optimizers joined to problems: what `minimize` and `solve_cvrp` do."""
