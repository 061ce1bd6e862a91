"""Relay beside SciPy's differential evolution under constraints: runs that reach the optimum.

CEC2006 is pygmo's, without g20 and g22. Success is a feasible point within 1e-4 of the best known,
with equalities to 1e-4, within 20,000 points. In the noisy and stepped versions of its problems
that have no equalities, each constraint gets noise of 1e-3, or is rounded up to a multiple of
0.01; there, success is a feasible point within 1% of the best known.
"""

import contextlib
import sys

import numpy as np
import pygmo
from harness import header, row
from scipy.optimize import NonlinearConstraint, differential_evolution

from clquatre_cli import minimize

BUDGET, TOLERANCE, FIRST_SEED = 20_000, 1e-4, 100


class Ended(Exception):
    pass


class Trial:
    """Counts each point once, whichever of its functions are called, and judges it."""

    def __init__(self, number: int, kind: str, seed: int) -> None:
        own = pygmo.cec2006(number)
        self.problem, self.kind = pygmo.problem(own), kind
        self.equalities, best = self.problem.get_nec(), self.problem.fitness(own.best_known())[0]
        self.goal = best + (TOLERANCE if kind == "plain" else 0.01 * abs(best))
        self.bounds, self.rng = np.transpose(self.problem.get_bounds()), np.random.default_rng(seed)
        self.seen: dict[bytes, np.ndarray] = {}
        self.solved = False

    def values(self, x: np.ndarray) -> np.ndarray:
        if (key := x.tobytes()) not in self.seen:
            if self.solved or len(self.seen) >= BUDGET:
                raise Ended
            self.seen[key] = c = self.problem.fitness(x)
            h, g = c[1 : 1 + self.equalities], c[1 + self.equalities :]
            if self.kind == "noisy":
                g += 1e-3 * np.abs(self.rng.standard_normal(len(g)))  # so feasible is truly so
            if self.kind == "stepped":
                g[:] = np.ceil(g * 100) / 100
            self.solved = c[0] <= self.goal and (np.abs(h) <= TOLERANCE).all() and (g <= 0).all()
        return self.seen[key]

    def run(self, solver: str, seed: int) -> bool:
        slack = np.append(np.full(self.equalities, TOLERANCE), np.zeros(self.problem.get_nic()))
        limits = NonlinearConstraint(
            lambda x: self.values(x)[1:], np.where(slack, -slack, -np.inf), slack
        )
        shared = {"bounds": self.bounds, "constraints": limits, "seed": seed}
        with contextlib.suppress(Ended):
            if solver == "relay":
                minimize(lambda x: self.values(x)[0], algorithm="relay", budget=BUDGET, **shared)
            else:
                differential_evolution(lambda x: self.values(x)[0], tol=0, polish=False, **shared)
        return bool(self.solved)


if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 10
    header("Constraints", "Solver", "Runs solved", "Missed on")
    for kind in ("plain", "noisy", "stepped"):
        numbers = [k for k in range(1, 25) if k not in (20, 22)]
        numbers = [k for k in numbers if kind == "plain" or not Trial(k, kind, 0).equalities]
        for solver in ("relay", "SciPy's DE"):
            seeds = range(FIRST_SEED, FIRST_SEED + (runs if kind == "plain" else max(1, runs // 3)))
            solved = {k: sum(Trial(k, kind, s).run(solver, s) for s in seeds) for k in numbers}
            missed = " ".join(f"g{k:02}" for k, count in solved.items() if count < len(seeds))
            row(kind, solver, f"{sum(solved.values())} of {len(seeds) * len(numbers)}", missed)
