"""Solve a routing instance: search through a decoder, then refine the best plan."""

import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from clquatre_cli.api.routes.runs import Method, best_of_runs, compile_for
from clquatre_cli.base.errors import InputError, RunError
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.system.processes import MAX_WORKERS, core_count
from clquatre_cli.base.values import MAX_BUDGET, MAX_RUNS, MAX_SEED, as_choice, as_real, as_whole
from clquatre_cli.cvrp.model import options
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.plan import Plan
from clquatre_cli.cvrp.readers.arrays import instance_from_arrays
from clquatre_cli.cvrp.readers.lookup import Terms, load_instance
from clquatre_cli.optimizers.registry import ALGORITHMS, algorithm_name

_MANY_NODES = 1500


def read_problem(
    instance: str | os.PathLike[str],
    *,
    rounding: object = None,
    vehicles: object = None,
    distances: str | os.PathLike[str] | None = None,
    **terms: Any,
) -> Instance:
    roads = None if distances is None else Path(distances)
    fleet = options.as_fleet(vehicles)
    return load_instance(
        os.fspath(instance), Terms(options.as_rounding(rounding), fleet, distances=roads, **terms)
    )


def solve_cvrp(
    instance: str | os.PathLike[str] | Instance | None = None,
    *,
    coordinates: Any = None,
    demands: Any = None,
    distances: Any = None,
    geographic: bool = False,
    capacity: float | None = None,
    max_length: float | None = None,
    service_time: float | None = None,
    depot: str | None = None,
    algorithm: str = "cl-quatre",
    decoder: str = options.DEFAULT_DECODER,
    runs: int = 1,
    budget: int = options.DEFAULT_BUDGET,
    population: int = options.DEFAULT_POPULATION,
    vehicles: int | str | None = None,
    rounding: str | None = None,
    seed: int = 1,
    time_limit: float | None = None,
    refine: bool = True,
    jobs: int | None = None,
    progress: bool = False,
) -> Plan:
    """Plan routes from one depot that serve every customer, within the vehicles' capacity.

    Give either `instance`, or `demands` with `coordinates` or `distances`.

    Parameters
    ----------
    instance : str or path, optional
        A spreadsheet of stops, a .vrp file, or a CVRPLIB name such as "A-n32-k5".
    coordinates : array of shape (n, 2), optional
        The place of each node. Row 0 is the depot.
    demands : array of shape (n,), optional
        What each node needs. The depot's is 0.
    distances : array of shape (n, n) or path, optional
        From each node to each. With a spreadsheet of stops, the path of a table of them.
    geographic : bool
        The coordinates are latitude and longitude, and distances are in kilometres.
    capacity : float, optional
        Of each vehicle. A .vrp file states its own.
    max_length : float, optional
        The longest route: its distance and its service times.
    service_time : float, optional
        Spent at each customer.
    depot : str, optional
        The name of the depot, among the stops of a spreadsheet.
    algorithm : str
        The optimizer that searches for a first plan: a name from `clq list`.
    decoder : {"sr1", "sr2", "real"}
        How that optimizer's vectors become routes.
    runs : int
        The best plan of this many runs is returned.
    budget, population : int
        The optimizer's evaluations in each run, and the size of its population.
    vehicles : int or "free", optional
        The most routes. Without it, the instance's own rule holds.
    rounding : {"nearest", "none"}, optional
        Of each distance. Without it, the instance's own rule holds.
    seed : int
        Without a time limit, the same seed gives the same plan.
    time_limit : float, optional
        Seconds for all runs together.
    refine : bool
        Shorten the first plan by iterated local search.
    jobs : int, optional
        The cores to use. Without it, all.
    progress : bool
        Show a bar on stderr.

    Returns
    -------
    Plan
        `routes` lists each vehicle's customers by number, from 1, and `stops` lists them by name.
        `loads` and `distances` have a number for each route. `cost` is the total distance, and
        `search_cost` that before refinement. `rounding` names the rule that was used. For a
        CVRPLIB instance, `best_known` is the record, and `gap` the percentage above it.

    Raises
    ------
    ValueError
        If an argument or a file is wrong, or the instance can have no plan.
    RuntimeError
        If no feasible plan was found.

    Examples
    --------
    >>> plan = solve_cvrp(coordinates=[(0, 0), (3, 4), (0, 2)], demands=[0, 30, 20], capacity=40)
    >>> sorted(plan.routes), plan.cost
    ([[1], [2]], 14.0)
    """
    name = algorithm_name(algorithm)
    method = Method(
        name,
        ALGORITHMS[name].resolve({"population": population}),
        as_choice("decoder", decoder, options.DECODERS),
        as_whole("budget", budget, 1, MAX_BUDGET),
        refine,
    )
    seeds = np.random.SeedSequence(as_whole("seed", seed, 0, MAX_SEED))
    seeds_of_runs = seeds.spawn(as_whole("runs", runs, 1, MAX_RUNS))
    threads = core_count() if jobs is None else as_whole("jobs", jobs, 1, MAX_WORKERS)
    seconds = math.inf if time_limit is None else as_real("time limit", time_limit, 0.001)
    limits = {"capacity": capacity, "max_length": max_length, "service_time": service_time}
    if instance is None:
        terms = Terms(options.as_rounding(rounding), options.as_fleet(vehicles), **limits)  # type: ignore[arg-type]
        loaded = terms.applied_to(instance_from_arrays(demands, coordinates, distances, geographic))
    elif isinstance(instance, Instance):
        loaded = instance
    elif (
        coordinates is None and demands is None and isinstance(distances, str | os.PathLike | None)
    ):
        loaded = read_problem(
            instance,
            rounding=rounding,
            vehicles=vehicles,
            distances=distances,
            depot=depot,
            **limits,
        )
    else:
        raise InputError("give either an instance's name, or arrays.")
    loaded.require_solvable()
    if progress and time_limit is None and loaded.nodes > _MANY_NODES:
        note("An instance of this size takes minutes or more. --time-limit S sets the time.")
    compile_for(method)
    plan = best_of_runs(loaded, method, seeds_of_runs, threads, seconds, progress)
    if not plan.feasible:
        arcs = " that avoids every forbidden arc" if loaded.has_forbidden_arcs else ""
        raise RunError(
            f"{loaded.name}: no feasible plan{arcs} was found with "
            f"{loaded.vehicles or 'any number of'} "
            "vehicles, and there may be none. Allow more vehicles or more time"
            f"{'' if refine else ', or refine'}."
        )
    return plan
