"""The tuning constants of the routing search.

A change to any of them changes the plans, so raise the revision in `cvrp/model/options.py` with it.
"""

from typing import NamedTuple


class Settings(NamedTuple):
    """A named tuple, because Numba compiles its fields in as constants."""

    nearest_nodes: int = 128  # the length of each customer's list of neighbours

    # Decoding.
    decoder_neighbours: int = 12  # with whom a customer may swap, or next to whom it may move
    fleet_probes: int = 5  # random vectors that must all fail before a free fleet gains vehicles

    # The effort of a refinement without a time limit: so many iterations for each customer, held
    # within these limits, and then a few more for each customer so that large instances get more.
    iterations_per_customer: int = 300
    iteration_limits: tuple[int, int] = (3000, 60_000)
    extra_iterations_per_customer: int = 10

    # Room to work in.
    free_fleet_factor: float = 1.2  # a free fleet has this many vehicles for each first route,
    free_fleet_extra: int = 5  # and these besides
    route_room_factor: int = 2  # an overloaded route may have this many times the usual most stops,
    route_room_extra: int = 8  # and these besides

    # Annealing. Distances are in spacings: the usual distance between neighbouring customers.
    spacing_neighbours: int = 10  # the nearest customers, over which the spacing is taken
    spacing_outlier: int = 100  # times the first quartile: a longer distance is left out of it
    temperatures: tuple[float, float] = (0.7, 0.035)  # at the start and at the end
    iterations_per_slice: int = 100  # at one temperature, between looks at the clock
    slices_for_a_thread: int = 2  # at a time, if there are several: handing over takes a while

    # Ruin. The number of customers to remove adapts, so that an iteration leaves as many new edges
    # as are wanted.
    new_edges_wanted: tuple[int, int] = (25, 12)  # at the start and at the end
    first_removals: int = 10
    most_removals: int = 100
    removal_rate: float = 0.02  # the relative change in removals, for each relative miss
    largest_miss: float = 10.0  # a larger relative excess of new edges counts as this
    longest_adjacent_string: int = 10  # customers

    # Recreate.
    fitting_share: float = 0.35  # of the iterations, which insert customers only where they fit
    # How often those take the customers at random, by demand, far ones first and near ones first.
    order_weights: tuple[int, int, int, int] = (4, 4, 2, 1)
    blink_rate: float = 0.01  # the chance that they overlook a position
    overload_price: int = 100  # in spacings, for a mean demand's worth, where nothing fits
    insertion_neighbours: int = 20  # beside whom the other iterations may insert a customer
    new_route_rate: float = 0.03  # the chance that they start a new route

    # Local search.
    move_neighbours: int = 20  # the most with whom a customer tries its moves
    neighbour_radius: float = 1.2  # in which they lie, as a multiple of the customer's two legs
    fewest_neighbours: int = 5  # the radius cuts a list only while it is longer than this,
    neighbour_cut: float = 0.75  # each time to this share
    depot_routes: int = 40  # the most routes whose ends a customer near the depot tries
    swap_scan: int = 60  # positions on either side, among which SWAP* looks for the best
    remembered_routes: int = 16  # in which it keeps a customer's best position; a power of two

    # Repair of overloaded routes.
    repair_neighbours: tuple[int, int, int] = (14, 24, 60)  # more only if fewer give no move
    repair_sample: float = 0.25  # the share of a route's unchanged customers that is tried first

    # The population of chains.
    trial_share: float = 0.005  # of the refinement, after which its speed is taken as known
    chain_iterations_per_customer: int = 300  # there is a first chain for each so many iterations
    most_chains: int = 32
    surviving_share: float = 0.4  # of the first chains, at the end
    novelty_weight: float = 0.5  # of a plan's rank by its own edges, beside its rank by cost

    # Route exchange between chains.
    first_exchange: float = 0.6  # of the refinement: any sooner, and the chains become alike
    exchange_share: float = 0.05  # of the iterations
    most_exchanged_routes: int = 12
    exchange_tries: int = 30  # customers that are drawn to find one whose neighbours differ

    # Recombination of pooled routes.
    first_recombination: float = 0.3  # of the refinement
    recombination_interval: int = 20  # rounds, in each of which every thread runs a slice
    pooled_per_customer: tuple[int, int] = (3, 25)  # routes: the fewest and the most that are used
    region_choices: int = 300  # pooled routes, for which a region is made wide enough
    region_nearness_power: int = 3  # a pooled route counts for less, the more routes it still lacks
    region_noise: tuple[float, float] = (0.5, 1.0)  # a random factor, so that regions differ
    region_seconds: float = 0.2  # the most for the solver


SETTINGS = Settings()
