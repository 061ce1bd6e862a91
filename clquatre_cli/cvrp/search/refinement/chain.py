"""A chain: one plan under annealing, with all that the compiled loop keeps for it."""

import math

import numpy as np

from clquatre_cli.base.arrays import Indices
from clquatre_cli.base.jit.random import new_stream
from clquatre_cli.cvrp.model.instance import Routes
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.index_set import empty_set
from clquatre_cli.cvrp.search.refinement.iterate import ANNEALING_STATE, Annealing
from clquatre_cli.cvrp.search.refinement.route_exchange import RouteGroup
from clquatre_cli.cvrp.search.refinement.solution import empty_snapshot, empty_solution
from clquatre_cli.cvrp.search.settings import SETTINGS


class Chain:
    def __init__(
        self,
        net: Network,
        fleet: int,
        spacing: float,
        rng: np.random.Generator,
        time_is_up: Indices,
        routes: Routes,
    ) -> None:
        """`routes` may leave customers out. `spacing` is the unit of the settings' distances."""
        self._spacing = spacing
        self.solution = empty_solution(net, fleet, new_stream(rng), time_is_up)
        current = empty_snapshot(self.solution)
        for r, route in enumerate(routes):
            current.stops[r, 1 : len(route) + 1] = route
            current.sizes[r] = len(route)
        state = np.zeros(1, ANNEALING_STATE)
        state["best_length"] = state["excess"] = math.inf
        state["removals"] = SETTINGS.first_removals
        state["overload_price"] = SETTINGS.overload_price * spacing / (net.demand.mean() or 1)
        self.annealing = Annealing(
            current=current,
            best=empty_snapshot(self.solution),
            changed=empty_set(fleet),
            removed=empty_set(len(net.demand)),
            group=RouteGroup(routes=empty_set(fleet), covered=np.zeros(fleet, np.int64)),
            state=state,
        )

    def prepare(self, progress: float, has_donor: bool) -> None:
        """For the next iterations. The temperature falls as `progress` goes from 0 to 1."""
        state = self.annealing.state
        state["temperature"] = self._spacing * geometric(SETTINGS.temperatures, progress)
        state["new_edges_wanted"] = geometric(SETTINGS.new_edges_wanted, progress)
        state["exchange_share"] = SETTINGS.exchange_share if has_donor else 0

    @property
    def iterations(self) -> int:
        return int(self.annealing.state["iterations"][0])

    @property
    def standing(self) -> tuple[float, float]:
        """The current plan's excess and length. The less, the better."""
        state = self.annealing.state[0]
        return float(state["excess"]), float(state["length"])

    @property
    def best_length(self) -> float:
        return float(self.annealing.state["best_length"][0])

    @property
    def best_routes(self) -> list[list[int]]:
        """Of a feasible plan; none until there is one."""
        best = self.annealing.best
        return [best.stops[r, 1 : size + 1].tolist() for r, size in enumerate(best.sizes) if size]


def geometric(ends: tuple[float, float], progress: float) -> float:
    first, last = ends
    return first * (last / first) ** progress
