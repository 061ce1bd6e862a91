import numpy as np

from clquatre_cli import solve_cvrp


def clustered_town(seed, customers=150):
    """Like those of CVRPLIB's set X: half of the customers in clusters, and unequal demands."""
    rng = np.random.default_rng(seed)
    centres = rng.uniform(100, 900, (6, 2))
    clustered = centres[rng.integers(6, size=customers // 2)] + rng.normal(
        0, 40, (customers // 2, 2)
    )
    points = np.vstack(([500, 500], clustered, rng.uniform(0, 1000, (customers // 2, 2))))
    demands = np.append(0, rng.integers(1, 101, customers))
    return {"coordinates": points.round(), "demands": demands, "capacity": 500}


def test_the_refinement_comes_within_half_a_percent_of_the_best_known_plan():
    best_known = 16_740  # HGS-CVRP (hygese) ends there from each of three seeds, in 40 s
    plan = solve_cvrp(**clustered_town(1), rounding="nearest", budget=500, jobs=1)
    assert plan.cost <= 1.005 * best_known < plan.search_cost
