"""minionpy's competition winners as plug-ins, with their own defaults and no early stop."""

import minionpy
import numpy as np


def solve(problem, rng, algo: str) -> None:
    low, high = problem.bounds.T

    def batch(points: list[list[float]]) -> list[float]:
        room = problem.budget - problem.evaluations
        X = np.clip(points, low, high)
        values = problem(X[:room]).tolist() if room else []
        return values + [1e300] * (len(X) - len(values))  # its last generation may overshoot

    while room := problem.budget - problem.evaluations:
        minionpy.Minimizer(
            func=batch,
            bounds=list(zip(low, high, strict=True)),
            algo=algo,
            maxevals=room,
            seed=int(rng.integers(2**31)),
            options={"x_tol": -1.0, "f_tol": -1.0},
        ).optimize()
