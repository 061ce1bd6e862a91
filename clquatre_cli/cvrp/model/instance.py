"""A routing problem. Node 0 is the depot, and customers are numbered as in a .sol file."""

import dataclasses
import functools
import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.errors import InputError, RunError, shown
from clquatre_cli.cvrp.model.catalogue import catalogue
from clquatre_cli.cvrp.model.distances import METRICS, shortest_ways

# Sums of fractions such as 0.1 + 0.2 may pass a limit by this share without breaking it.
TOLERANCE = 1e-11

Routes = Sequence[Sequence[int]]


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    node_ids: list[int]  # as in the file
    metric: str
    points: Floats  # with a matrix, they only orient the decoders and the plot
    matrix: Floats | None
    demands: Floats
    service_times: Floats
    capacity: float
    max_length: float  # of travel and service together, or with a `speed` of travel alone
    vehicles: int | None = None  # None: as many as needed
    rounding: str = "nearest"
    names: list[str] | None = None  # of stops from a spreadsheet
    on_earth: bool = False  # the points are decimal latitudes and longitudes
    unit: str = ""  # of distances, such as "km", if it is known
    service_unit: str = ""  # likewise
    speed: float | None = None  # the distance driven in a minute; service times are then minutes
    max_duration: float = math.inf  # of a route, in minutes
    # A spreadsheet's other columns by their names, with a cell for each node.
    details: Mapping[str, Sequence[object]] = dataclasses.field(default_factory=dict)

    @property
    def nodes(self) -> int:
        return len(self.demands)

    @property
    def labels(self) -> list[str]:
        """Each node's name, or its id where the nodes have no names."""
        return self.names or list(map(str, self.node_ids))

    def called(self, node: int) -> str:
        return shown(self.names[node]) if self.names else f"node {self.node_ids[node]}"

    @functools.cached_property
    def load_limit(self) -> float:
        """Whole numbers add up exactly, so they get no tolerance."""
        return self.capacity * (1 + TOLERANCE * bool((self.demands % 1).any()))

    @functools.cached_property
    def length_limit(self) -> float:
        is_whole = self.rounding == "nearest" and not (self.service_lengths % 1).any()
        return self.max_length if is_whole else self.max_length * (1 + TOLERANCE)

    @property
    def duration_limit(self) -> float:
        return self.max_duration * (1 + TOLERANCE)

    @property
    def reach(self) -> float:
        """The distance driven in the longest duration."""
        return math.inf if self.speed is None else self.speed * self.max_duration

    @functools.cached_property
    def service_lengths(self) -> Floats:
        """What each node adds to a route's length, beside travel."""
        return self.service_times * (self.speed is None)

    @property
    def map_points(self) -> Floats:
        """East and north. Longitudes are kept together across the date line."""
        if not self.on_earth:
            return self.points
        north, east = self.points.T
        return np.column_stack((east[0] + (east - east[0] + 180) % 360 - 180, north))

    @functools.cached_property
    def fingerprint(self) -> str:
        """Identifies the numbers, whatever the file's name and layout."""
        digest = hashlib.sha256(self.metric.encode())
        places = self.points if self.matrix is None else self.matrix
        for part in (places, self.demands, self.service_times, [self.capacity, self.max_length]):
            digest.update(np.ascontiguousarray(part, dtype="<f8").data)
        return digest.hexdigest()[:16]

    @property
    def digest(self) -> str:
        return f"{self.fingerprint} {self.vehicles} {self.rounding}"

    @property
    def best_known(self) -> float | None:
        """The catalogue's cost, if it was found with this rounding and this fleet."""
        for entry in catalogue().values():
            like = entry.rounding == self.rounding or self.matrix is not None
            if like and (entry.fingerprint, entry.vehicles) == (self.fingerprint, self.vehicles):
                return entry.best_known
        return None

    @property
    def rounding_rule(self) -> str:
        rule = METRICS[self.metric].rule if self.rounding == "nearest" else "not rounded"
        return f"{self.rounding} (each distance {rule})"

    def with_rounding(self, rounding: str) -> "Instance":
        return dataclasses.replace(self, rounding=rounding)

    def distances(self, start: Indices, end: Indices) -> Floats:
        """From each start to each end. The two arrays broadcast."""
        metric = METRICS[self.metric]
        if self.matrix is None:
            exact = metric.exact(self.points[start], self.points[end])
        else:
            exact = self.matrix[start, end]
        return (metric.rounded(exact) if self.rounding == "nearest" else exact) * (start != end)

    def travel(self, route: Sequence[int]) -> float:
        stops = np.array([0, *route, 0])
        return math.fsum(self.distances(stops[:-1], stops[1:]))

    def length(self, route: Sequence[int]) -> float:
        return self.travel(route) + math.fsum(self.service_lengths[list(route)])

    def duration(self, route: Sequence[int]) -> float:
        """In minutes, or NaN without a speed."""
        driving = self.travel(route) / (self.speed or math.nan)
        return driving + math.fsum(self.service_times[list(route)])

    def load(self, route: Sequence[int]) -> float:
        return math.fsum(self.demands[list(route)])

    def cost(self, routes: Routes) -> float:
        return math.fsum(map(self.travel, routes))

    @property
    def fewest_vehicles(self) -> int:
        """A lower bound: by total demand, and by customers who each fill over half a vehicle."""
        room = self.load_limit
        return max(1, math.ceil(self.demands.sum() / room), int((self.demands > room / 2).sum()))

    def require_solvable(self) -> None:
        """Explain an instance that cannot have a feasible plan."""
        heaviest = int(self.demands.argmax())
        if self.demands[heaviest] > self.load_limit:
            raise InputError(
                f"{self.name}: {self.called(heaviest)} demands {self.demands[heaviest]:.16g}"
                f", above the CAPACITY of {self.capacity:.16g}. Split it or raise the capacity."
            )
        if self.vehicles is not None and self.vehicles < self.fewest_vehicles:
            raise InputError(
                f"{self.name}: demands of {self.demands.sum():.12g} in all need at least "
                f"{self.fewest_vehicles} vehicles of capacity {self.capacity:.12g}, but the limit "
                f"is {self.vehicles}. Allow more vehicles, or `free`."
            )
        everyone, depot = np.arange(self.nodes), np.zeros(1, dtype=np.int64)
        trips = self.distances(depot, everyone) + self.distances(everyone, depot)
        longest = (trips + self.service_lengths).max()
        is_doubtful = longest > self.length_limit or longest == math.inf or self.reach < math.inf
        if self.matrix is not None and is_doubtful:
            matrix = self.distances(everyone[:, None], everyone)  # a detour may be shorter
            trips = shortest_ways(matrix) + shortest_ways(matrix.T)
        minutes = trips / (self.speed or math.nan) + self.service_times
        trips += self.service_lengths
        farthest = int(trips.argmax())
        if trips[farthest] == math.inf:
            raise RunError(
                f"{self.name}: no plan avoids a forbidden arc, as every way to or from "
                f"{self.called(farthest)} has one."
            )
        if trips[farthest] > self.length_limit:
            raise InputError(
                f"{self.name}: serving {self.called(farthest)} alone takes {trips[farthest]:.16g}, "
                f"above the limit on a route's length (DISTANCE) of {self.max_length:.16g}. "
                "Raise it."
            )
        if minutes[slowest := int(minutes.argmax())] > self.duration_limit:
            raise InputError(
                f"{self.name}: serving {self.called(slowest)} alone takes {minutes[slowest]:.6g} "
                f"minutes, above the --max-duration of {self.max_duration:g}. Raise it."
            )

    @property
    def has_forbidden_arcs(self) -> bool:
        return self.matrix is not None and bool(np.isinf(self.matrix).any())
