"""The decoders, against an independent checker."""

import numpy as np
import pytest
from brute_force import instances, plan_cost
from hypothesis import given
from hypothesis import strategies as st

from clquatre_cli.cvrp.model.options import DECODERS
from clquatre_cli.cvrp.readers.arrays import instance_from_arrays
from clquatre_cli.cvrp.readers.lookup import load_instance
from clquatre_cli.cvrp.readers.terms import Terms
from clquatre_cli.cvrp.search.decoding.problem import RoutingProblem


@pytest.mark.parametrize("decoder", DECODERS)
@given(instance=instances(30), seed=st.integers(0, 999))
def test_any_genes_give_a_feasible_plan_or_a_penalty(decoder, instance, seed):
    problem, rng = RoutingProblem(instance, decoder), np.random.default_rng(seed)
    low, high = problem.bounds.T
    corners = np.where(rng.random((3, len(low))) < 0.5, low, high)
    for genes in (low, high, *corners, *rng.uniform(low, high, (5, len(low)))):
        fitness, routes = problem(genes), problem.routes(genes)
        if sum(map(len, routes)) == instance.nodes - 1:
            assert fitness == pytest.approx(plan_cost(instance, routes))
        else:
            assert fitness > 2 * (instance.nodes - 1) * instance.matrix.max()


@pytest.mark.parametrize("decoder", DECODERS)
def test_once_time_is_up_a_decoder_leaves_out_two_opt(decoder):
    instance = load_instance("parcels", Terms(capacity=1e6))
    calm, hurried = (
        RoutingProblem(instance, decoder, time_is_up=np.array([flag])) for flag in (0, 1)
    )
    genes = np.random.default_rng(1).random(calm.dimension)
    assert calm(genes) < hurried(genes) == instance.cost(hurried.routes(genes))


# Customers 1 and 2 lie to the west of the depot, and 3 and 4 to the east. A vehicle holds two.
CROSS = instance_from_arrays(
    [0, 1, 1, 1, 1], [(0, 0), (-9, 3), (-9, -3), (9, 3), (9, -3)], None, False
)


@pytest.mark.parametrize(
    ("decoder", "genes", "routes"),
    [
        ("sr1", [0.1, 0.2, 0.3, 0.4, 1, 0.5, 0, 0.5], [{3, 4}, {1, 2}]),  # east, and west
        ("sr1", [0.1, 0.2, 0.3, 0.4, 0.5, 1, 0.5, 0], [{1, 3}, {2, 4}]),  # north, and south
        ("sr1", [0.1, 0.3, 0.4, 0.2, 0.5, 0.5, 0.5, 0.5], [{1, 4}, {2, 3}]),  # by priority alone
        ("sr2", [1, 0.5, 0.3, 0, 0.5, 0.3], [{3, 4}, {1, 2}]),
        ("sr2", [0, 0.5, 0, 1, 0.5, 0], [{1, 2}, {3, 4}]),  # all are left over
        ("real", [1.2, 1.7, 0.2, 0.7], [{3, 4}, {1, 2}]),
        ("real", [0.1, 0.2, 0.3, 0.4], [{1, 2}, {3, 4}]),  # 3 and 4 do not fit the first vehicle
    ],
)
def test_plans_worked_out_by_hand(decoder, genes, routes):
    problem = RoutingProblem(Terms(capacity=2).applied_to(CROSS), decoder)
    assert list(map(set, problem.routes(np.array(genes, float)))) == routes
