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
    """The best plan of `runs` runs, for a file, a name such as "A-n32-k5", or arrays.

    Arrays are `demands` with `coordinates` or a matrix of `distances`; row 0 is the depot. With
    `geographic`, coordinates are latitude and longitude. The other options are those of `clq cvrp`.
    The plan has `routes`, `stops`, `loads`, `distances`, `cost`, `search_cost`, `rounding`,
    `best_known` and `gap`. Raises ValueError for bad input or an impossible instance, and
    RuntimeError if no feasible plan was found.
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
