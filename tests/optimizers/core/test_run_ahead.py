"""Generations that stay in compiled code, against the same ones with each batch sent to Python."""

import numpy as np
import pytest

from clquatre_cli import get_optimizer, get_problem
from clquatre_cli.base.model.budget import BudgetedProblem
from clquatre_cli.base.model.problem import Problem

BUDGET = 20_011
TRACE_POINTS = [1, 150, 151, 4000, 12_345, BUDGET]


class InPython(Problem):
    """The same values, from a function that compiled code cannot call."""

    def __init__(self, problem):
        super().__init__(problem.bounds, problem.optimum)
        self.problem = problem

    def evaluate(self, X):
        return self.problem.evaluate(X)


def record_of(name, problem):
    """All that a run leaves, and the number of batches that Python saw."""
    goals = problem.optimum + np.logspace(6, -8, 15)
    budgeted = BudgetedProblem(problem, BUDGET, TRACE_POINTS, goals)
    optimizer, spend, batches = get_optimizer(name, problem.bounds, BUDGET, 1), budgeted.spend, []
    budgeted.population = lambda: optimizer.X
    budgeted.spend = lambda X: batches.append(len(X)) or spend(X)
    optimizer.solve(budgeted)
    kept = ("evaluations", "best", "best_x", "best_trace", "diversity_trace", "first_hits")
    return {field: getattr(budgeted, field) for field in kept}, len(batches)


@pytest.mark.parametrize("function", [3, 10, 22])
@pytest.mark.parametrize("name", ["cl-quatre", "jade", "shade", "l-shade", "jso", "relay"])
def test_running_ahead_changes_nothing_that_a_run_records(name, function):
    problem = get_problem("cec2017", function, 10)
    record, batches = record_of(name, problem)
    expected, all_batches = record_of(name, InPython(problem))
    np.testing.assert_equal(record, expected)
    assert batches < all_batches or (name, function) == ("relay", 3)  # which needs no population
