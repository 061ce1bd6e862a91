"""A plan, with its cost and feasibility worked out from the instance alone."""

import math
from collections import Counter
from dataclasses import dataclass, field

from clquatre_cli.base.errors import listed
from clquatre_cli.cvrp.model.instance import Instance, Routes


@dataclass(frozen=True)
class Plan:
    """`routes` hold customers numbered as in a .sol file: from 1, without the depot."""

    routes: list[list[int]]
    cost: float  # infinite unless feasible
    search_cost: float  # before refinement
    instance: Instance = field(repr=False, compare=False)

    @property
    def feasible(self) -> bool:
        return self.cost < math.inf

    @property
    def loads(self) -> list[float]:
        return [self.instance.load(route) for route in self.routes]

    @property
    def distances(self) -> list[float]:
        return [self.instance.travel(route) for route in self.routes]

    @property
    def durations(self) -> list[float] | None:
        """In minutes, if a speed is given."""
        if self.instance.speed is None:
            return None
        return [self.instance.duration(route) for route in self.routes]

    @property
    def stops(self) -> list[list[str]]:
        """The routes by name. A node without one goes by its id."""
        names = self.instance.labels
        return [[names[customer] for customer in route] for route in self.routes]

    @property
    def rounding(self) -> str:
        return self.instance.rounding

    @property
    def best_known(self) -> float | None:
        return self.instance.best_known

    @property
    def gap(self) -> float | None:
        """Percent above the best-known cost. None where the two are not alike."""
        best, fleet = self.best_known, self.instance.vehicles
        # Best-known costs assume that every vehicle is used.
        if best is None or (self.cost < best and len(self.routes) < (fleet or 0)):
            return None
        return 100 * (self.cost - best) / best


def checked_cost(instance: Instance, routes: Routes) -> float:
    return math.inf if violations(instance, routes) else instance.cost(routes)


def violations(instance: Instance, routes: Routes) -> list[str]:
    """Every constraint that the routes break."""
    visits = Counter(customer for route in routes for customer in route)
    found = []
    if missing := [c for c in range(1, instance.nodes) if c not in visits]:
        found.append(f"not visited: {_customers(instance, missing)}")
    if repeated := sorted(c for c, count in visits.items() if count > 1):
        found.append(f"visited more than once: {_customers(instance, repeated)}")
    if instance.vehicles is not None and (used := sum(map(bool, routes))) > instance.vehicles:
        found.append(f"{used} routes, above the limit of {instance.vehicles} vehicles")
    for number, route in enumerate(routes, 1):
        if instance.travel(route) == math.inf:
            found.append(f"route {number} uses a forbidden arc")
        for what, amount, limit in (
            ("a load", instance.load(route), instance.load_limit),
            ("a length", instance.length(route), instance.length_limit),
            ("a duration", instance.duration(route), instance.duration_limit),
        ):
            if limit < amount < math.inf:
                found.append(
                    f"route {number} has {what} of {_figure(amount)}, above {_figure(limit)}"
                )
    return found


def _figure(amount: float) -> str:
    return f"{amount:.0f}" if amount % 1 == 0 else f"{amount:.10g}"


def _customers(instance: Instance, numbers: list[int]) -> str:
    if instance.names:
        return listed([instance.called(number) for number in numbers], 10)
    return f"customer{'s' if len(numbers) > 1 else ''} {listed(numbers, 10)}"
