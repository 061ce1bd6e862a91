"""The routes of the good plans so far, and the shortest plan that can be put together from them.

Choosing routes that serve each customer once is set partitioning. It can combine routes of many
plans in one step, where a chain would have to pass through longer plans. For a whole plan it takes
too long. So it is solved for a region: a few routes of the best plan, and the pooled routes that
serve none but their customers.

Source: Rochat and Taillard (Journal of Heuristics, 1995) and Subramanian, Uchoa and Ochi (Computers
& Operations Research, 2013), who solve it for the whole plan.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # it loads scipy.optimize on first use
from numpy.typing import NDArray

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.cvrp.search.network import Network, Nodes
from clquatre_cli.cvrp.search.refinement.solution import Snapshot
from clquatre_cli.cvrp.search.settings import SETTINGS

# A route's key is the sum of its customers' random tags, and so it ignores their order. The sum of
# the tags of all customers must fit an int64.
_TAG_LIMIT = 2**46

Mask = NDArray[np.bool_]


@dataclass(slots=True)
class PooledRoute:
    stops: Nodes  # its customers, in the best order so far
    distance: float
    plan_length: float  # of the best plan that had a route with these customers


class RoutePool:
    def __init__(self, net: Network, fleet: int, rng: np.random.Generator) -> None:
        self._net, self._fleet, self._rng = net, fleet, rng
        self._customers = np.arange(1, len(net.demand))
        self._tags = rng.integers(_TAG_LIMIT, size=len(self._customers))
        self._routes: dict[int, PooledRoute] = {}

    def add(self, plan: Snapshot, length: float) -> list[PooledRoute]:
        """Pool the routes of a feasible plan, and return them as the pool has them."""
        distances, keys = self._distances(plan), np.zeros(len(plan.sizes), np.int64)
        np.add.at(keys, plan.route_of[1:], self._tags)
        pooled = []
        for r in np.flatnonzero(plan.sizes).tolist():
            route = self._routes.get(key := keys.item(r))
            if route is None or distances[r] < route.distance:
                stops = plan.stops[r, 1 : plan.sizes[r] + 1].copy()
                earlier_length = route.plan_length if route else length
                route = self._routes[key] = PooledRoute(stops, distances.item(r), earlier_length)
            route.plan_length = min(route.plan_length, length)
            pooled.append(route)
        return pooled

    def recombined(self, plan: Snapshot, length: float) -> list[list[int]] | None:
        """The feasible plan with a random region put together anew, if that makes it shorter."""
        own, others = self.add(plan, length), self._best_routes()
        serves_own, serves_others = self._incidence(own), self._incidence(others)
        overlaps = (serves_others.T @ serves_own).astype(bool).astype(float)
        in_region, is_inside = _region(overlaps, self._rng)
        replaced = [own[r] for r in np.flatnonzero(in_region)]
        kept = [own[r] for r in np.flatnonzero(~in_region)]
        offered = [others[r] for r in np.flatnonzero(is_inside)[: SETTINGS.region_choices]]
        chosen = self._partition(replaced + offered, self._fleet - len(kept))
        routes = kept + min(chosen or replaced, replaced, key=_distance)
        if _distance(routes) >= self._distances(plan).sum() - self._net.negligible:
            return None
        return [route.stops.tolist() for route in routes]

    def _distances(self, plan: Snapshot) -> Floats:
        """Of each route."""
        distance = self._net.distance
        outward = np.where(plan.sizes, distance[0, plan.stops[:, 1]], 0.0)
        onward = distance[self._customers, plan.after[1:]]
        return outward + np.bincount(plan.route_of[1:], onward, len(outward))

    def _best_routes(self) -> list[PooledRoute]:
        """A random number of them, as the fewer there are, the wider a region can be."""
        fewest, most = (each * len(self._customers) for each in SETTINGS.pooled_per_customer)
        ranking = sorted(self._routes.items(), key=lambda item: item[1].plan_length)
        self._routes = dict(ranking[:most])
        count = round(fewest * (most / fewest) ** self._rng.random())
        return [route for _, route in ranking[:count]]

    def _incidence(self, routes: list[PooledRoute]) -> "scipy.sparse.csc_array":
        """(nodes, routes), with a 1 where the route serves the customer."""
        stops = np.concatenate([route.stops for route in routes]).astype(np.int32)
        starts = np.cumsum([0, *(len(route.stops) for route in routes)], dtype=np.int32)
        shape = len(self._net.demand), len(routes)
        return scipy.sparse.csc_array((np.ones(len(stops)), stops, starts), shape)

    def _partition(self, routes: list[PooledRoute], vehicles: int) -> list[PooledRoute]:
        """Routes that serve each of all these customers once, if the solver finds any."""
        serves = self._incidence(routes)
        serves = serves.tocsr()[np.unique(serves.indices)]
        distances = np.array([route.distance for route in routes])
        result = scipy.optimize.milp(
            distances / (distances.max() or 1),  # the solver's tolerances are absolute
            integrality=1,
            bounds=(0, 1),
            constraints=[(serves, 1, 1), (np.ones((1, len(routes))), 0, vehicles)],
            options={"presolve": False, "mip_rel_gap": 0, "time_limit": SETTINGS.region_seconds},
        )
        return [] if result.x is None else [routes[r] for r in np.flatnonzero(result.x.round())]


def _region(overlaps: "scipy.sparse.csr_array", rng: np.random.Generator) -> tuple[Mask, Mask]:
    """Some of a plan's routes, and the pooled routes that lie inside them.

    `overlaps` is (pooled routes, the plan's routes), with a 1 where two share a customer. From a
    random route, the region grows by the one that does most to bring pooled routes inside.
    """
    in_region = np.zeros(overlaps.shape[1], bool)
    spanned: Indices = overlaps.sum(axis=1)
    route = rng.integers(len(in_region))
    while True:
        in_region[route] = True
        outside: Floats = spanned - overlaps @ in_region
        if in_region.all() or np.count_nonzero(outside == 0) >= SETTINGS.region_choices:
            return in_region, outside == 0
        is_partly_inside = (outside > 0) & (outside < spanned)
        nearness = is_partly_inside / np.maximum(outside, 1) ** SETTINGS.region_nearness_power
        gains = (overlaps.T @ nearness) * rng.uniform(*SETTINGS.region_noise, len(in_region))
        route = np.where(in_region, -1, gains).argmax()


def _distance(routes: list[PooledRoute]) -> float:
    return sum(route.distance for route in routes)
