"""An instance as the plain arrays that compiled code reads."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import inlined
from clquatre_cli.cvrp.model.instance import TOLERANCE, Instance
from clquatre_cli.cvrp.search.settings import SETTINGS

# Unsigned, so that compiled code need not test an index for a negative value.
Nodes = NDArray[np.uint16]

_ROUND_OFF = 1e-13  # of the longest distance
_BLOCK = 100_000  # distances worked out at a time; more would leave the CPU's cache


class Network(NamedTuple):
    distance: Floats  # [from, to]
    inbound: Floats  # [to, from], so that the ways to one node lie together in memory
    symmetric: bool
    neighbours: Nodes  # for each customer: itself, then other customers, nearest first
    unit_points: Floats  # scaled so that the longer side of their box is 1
    demand: Floats
    service: Floats  # in units of distance; zero if no limit counts it
    capacity: float
    max_length: float  # of travel and service together
    max_travel: float  # a second limit, on travel alone
    load_per_length: float  # weighs an excess of length against one of load
    longest: float  # of all distances
    negligible: float  # a smaller gain is rounding noise
    most_stops: int  # that one vehicle can serve


def network_of(instance: Instance) -> Network:
    n, everyone = instance.nodes, np.arange(instance.nodes)
    distance = np.empty((n, n))
    neighbours = np.empty((n, min(SETTINGS.nearest_nodes, n - 1)), dtype=np.uint16)
    for rows in np.array_split(everyone, min(n, math.ceil(n * n / _BLOCK))):
        distance[rows] = block = instance.distances(rows[:, None], everyone)
        block[np.arange(len(rows)), rows] = -1  # so that each customer is its own nearest
        neighbours[rows] = [_nearest(row[1:], neighbours.shape[1]) + 1 for row in block]
    symmetric = instance.matrix is None or np.array_equal(distance, distance.T)
    points = instance.map_points - instance.map_points.min(axis=0)
    if instance.on_earth:
        points[:, 0] *= math.cos(math.radians(instance.points[0, 0]))
    if instance.has_forbidden_arcs:  # each then costs more than any plan without one
        longest = float(distance.max(where=np.isfinite(distance), initial=1))
        np.minimum(distance, 2.0 * n * longest, out=distance)
    # Half of the tolerance, so that the exact check accepts whatever the search does.
    capacity = (instance.capacity + instance.load_limit) / 2
    lightest_first = np.cumsum(np.sort(instance.demands[1:]))
    service, max_length, max_travel = _limits(instance)
    return Network(
        distance=distance,
        inbound=distance if symmetric else distance.T.copy(),
        symmetric=symmetric,
        neighbours=neighbours,
        unit_points=np.ascontiguousarray(points / (points.max() or 1)),
        demand=instance.demands.copy(),
        service=service,
        capacity=capacity,
        max_length=max_length,
        max_travel=max_travel,
        load_per_length=instance.capacity / min(instance.max_length, instance.reach),
        longest=float(distance.max()),
        negligible=_ROUND_OFF * float(distance.max()),
        most_stops=int((lightest_first <= instance.load_limit).sum()),
    )


def _limits(instance: Instance) -> tuple[Floats, float, float]:
    """The service, `max_length` and `max_travel`. A minute counts as the distance driven in it."""
    max_length = (instance.max_length + instance.length_limit) / 2
    if instance.speed is None:
        return instance.service_times * (max_length < math.inf), max_length, math.inf
    service = instance.service_times * instance.speed * (instance.reach < math.inf)
    return service, instance.reach * (1 + TOLERANCE / 2), max_length


@inlined
def longest_allowed(net: Network, service: float) -> float:
    """The limit on the length of a route that has this much service."""
    return min(net.max_length, net.max_travel + service)


def _nearest(row: Floats, count: int) -> NDArray[np.intp]:
    """Ties go to the lower number, on every CPU."""
    close = np.flatnonzero(row <= np.partition(row, count - 1)[count - 1])
    return close[row[close].argsort(kind="stable")[:count]]
