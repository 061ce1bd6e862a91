"""Hansen's BIPOP-CMA-ES from the `cma` package, as a plug-in, with COCO's usual start and step.

On BBOB it is customarily run without bounds, and its own handling of them triples its time. A
point outside the box is evaluated at the nearest one inside, with BBOB's quadratic penalty.
"""

import cma
import numpy as np


def bipop(problem, rng) -> None:
    low, high = problem.bounds.T
    margin = 0.1 * (high - low)

    def batch(points: list[np.ndarray]) -> list[float]:
        X = np.array(points)
        inside = np.clip(X, low, high)
        return (problem(inside) + ((X - inside) ** 2).sum(axis=1)).tolist()

    while True:
        cma.fmin2(
            None,
            lambda: rng.uniform(low + margin, high - margin),
            0.2 * float((high - low).max()),
            {"seed": int(rng.integers(1, 2**31)), "verbose": -9, "eval_final_mean": False},
            restarts=9,
            bipop=True,
            parallel_objective=batch,
        )
