"""An instance and a decoder as an ordinary problem, which every optimizer can search."""

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.model.problem import Problem
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.search.decoding import decoders
from clquatre_cli.cvrp.search.decoding.fleet import empty_fleet, routes_of
from clquatre_cli.cvrp.search.network import Network, network_of
from clquatre_cli.cvrp.search.settings import SETTINGS


class RoutingProblem(Problem):
    """It keeps working arrays, so each thread needs its own. They may share a network."""

    def __init__(
        self,
        instance: Instance,
        decoder: str,
        network: Network | None = None,
        time_is_up: Indices | None = None,
    ) -> None:
        """Once `time_is_up[0]` is set, decoding leaves out 2-opt, which is slow on a long route."""
        self._time_is_up = np.zeros(1, np.int64) if time_is_up is None else time_is_up
        self.instance = instance
        self.network = network or network_of(instance)
        self._decoder = decoder
        customers = instance.nodes - 1
        first = min(instance.vehicles or instance.fewest_vehicles, customers)
        self._set_fleet(first)
        # A free fleet starts from what the demand needs, and grows until a plan is feasible. Its
        # steps grow too, and are at least 1% of it, as each probe of a large instance takes long.
        while instance.vehicles is None and self.vehicles < customers and not self._has_plan():
            step = max(1, (self.vehicles - first) // 2, first // 100)
            self._set_fleet(min(self.vehicles + step, customers))

    def _set_fleet(self, vehicles: int) -> None:
        n, m = self.instance.nodes - 1, vehicles
        genes = {"sr1": [(0, 1)] * (n + 2 * m), "sr2": [(0, 1)] * (3 * m), "real": [(0, m)] * n}
        super().__init__(genes[self._decoder], self.instance.best_known)
        self.vehicles = vehicles
        self._fleet = empty_fleet(self.network, vehicles, self._time_is_up)
        self._work = decoders.workspace_for(self.network, vehicles)

    def _has_plan(self) -> bool:
        rng = np.random.default_rng(0)  # the problem is the same for every run
        probes = (rng.uniform(*self.bounds.T) for _ in range(SETTINGS.fleet_probes))
        return any(self(genes) < self._work.penalty for genes in probes)

    def evaluate(self, X: Floats) -> Floats:
        fitness = np.empty(len(X))
        getattr(decoders, self._decoder)(self.network, self._fleet, self._work, X, fitness)
        return fitness

    def routes(self, genes: Floats) -> list[list[int]]:
        """The decoded routes. They lack the customers that no vehicle could take."""
        self(genes)
        return self.last_routes()

    def last_routes(self) -> list[list[int]]:
        """Those of the last point that was evaluated."""
        return routes_of(self._fleet)
