"""How many chains a refinement keeps, and which one it gives up next.

One chain settles early on a broad layout of routes, and cooling it more slowly seldom changes that.
So extra time goes to more chains. They settle on different layouts, and only then take from each
other the groups of routes that are a gain. Their number falls as they cool, which leaves the best
of them the time to finish.

Source: the ranking by cost and by diversity is that of hybrid genetic search (Vidal, Crainic,
Gendreau, Lahrichi and Rei, Operations Research, 2012).
"""

import numpy as np

from clquatre_cli.cvrp.search.network import Nodes
from clquatre_cli.cvrp.search.refinement.chain import Chain, geometric
from clquatre_cli.cvrp.search.settings import SETTINGS


def first_size(expected_iterations: float, customers: int) -> int:
    """The chains for which the time is enough."""
    fewest, _ = SETTINGS.iteration_limits
    for_each_chain = max(SETTINGS.chain_iterations_per_customer * customers, fewest)
    return min(max(int(expected_iterations / for_each_chain), 1), SETTINGS.most_chains)


def size_at(progress: float, first: int) -> int:
    return max(round(first * geometric((1, SETTINGS.surviving_share), progress)), 1)


def weakest(chains: list[Chain]) -> Chain:
    """The one whose plan is long, and adds little to the better plans. It is never the best."""
    by_cost = sorted(chains, key=lambda chain: chain.standing)
    plans = [chain.annealing.current.after for chain in by_cost]
    novelty = [
        min((differing_edges(plan, better) for better in plans[:rank]), default=len(plan))
        for rank, plan in enumerate(plans)
    ]
    novelty_rank = np.argsort(np.argsort(np.negative(novelty), kind="stable"))
    weakness = np.arange(len(plans)) + SETTINGS.novelty_weight * novelty_rank
    return by_cost[weakness.argmax()]


def differing_edges(after: Nodes, other_after: Nodes) -> int:
    """Those between customers that the other plan has in neither direction.

    A plan is given by the node that follows each customer.
    """
    customers = np.flatnonzero(after[1:]) + 1
    successors = after[customers]
    is_shared = (other_after[customers] == successors) | (other_after[successors] == customers)
    return int(np.count_nonzero(~is_shared))
