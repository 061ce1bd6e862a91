"""An instance from arrays. Row 0 is the depot."""

import math
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, listed
from clquatre_cli.base.model.reals import as_reals
from clquatre_cli.base.system.notes import note
from clquatre_cli.cvrp.model.distances import EXPLICIT, GREAT_CIRCLE, embedded
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.options import MAX_CUSTOMERS
from clquatre_cli.cvrp.readers.checks import (
    MAX_MAGNITUDE,
    check_degrees,
    false_zeros,
    with_both_triangles,
    with_forbidden_arcs,
)
from clquatre_cli.cvrp.readers.frames import aligned


def instance_from_arrays(
    demands: Any, coordinates: Any = None, distances: Any = None, geographic: bool = False
) -> Instance:
    """Its capacity is yet to be set. NaN or infinity in `distances` forbids an arc."""
    if demands is None or (coordinates is None and distances is None):
        raise InputError("give a file or a name, or demands with coordinates or distances.")
    coordinates, distances = aligned(demands, coordinates, distances, geographic)
    n = np.size(loads := as_reals(demands, "demands has"))
    _require(loads, "demands", (n,), 0)
    if not 2 <= n <= MAX_CUSTOMERS + 1 or loads[0]:
        raise InputError(
            f"demands must start with 0 for the depot, and have 1 to {MAX_CUSTOMERS:,} more."
        )
    matrix = None
    if distances is not None:
        matrix = as_reals(distances, "distances has")
        _require(np.clip(np.nan_to_num(matrix), None, MAX_MAGNITUDE), "distances", (n, n), 0)
        matrix = with_both_triangles(np.where(np.isnan(matrix), np.inf, matrix), "distances")
        matrix = with_forbidden_arcs(matrix, "distances")
        unplaced, pair = false_zeros(matrix)
        if unplaced or pair:
            which = f"to or from node {listed(unplaced)}" if unplaced else f"at {list(pair or ())}"
            note(f"Warning: distances has 0 {which}, as if at one address. For no way, give inf.")
    if coordinates is None and matrix is not None:
        points, geographic = embedded(matrix), False
    else:
        points = _require(
            as_reals(coordinates, "coordinates has"), "coordinates", (n, 2), -MAX_MAGNITUDE
        )
    if geographic:
        check_degrees(points, lambda row: f"coordinates[{row}]")
    return unlimited_instance("stops", points, matrix, loads, geographic)


def unlimited_instance(
    name: str, points: Floats, matrix: Floats | None, demands: Floats, on_earth: bool
) -> Instance:
    return Instance(
        name=name,
        node_ids=list(range(len(demands))),
        metric=EXPLICIT if matrix is not None else GREAT_CIRCLE if on_earth else "EXACT_2D",
        points=points,
        matrix=matrix,
        demands=demands,
        service_times=np.zeros(len(demands)),
        capacity=math.inf,
        max_length=math.inf,
        rounding="none",
        on_earth=on_earth,
        unit="km" if on_earth and matrix is None else "",
    )


def _require(array: Floats, name: str, shape: tuple[int, ...], least: float) -> Floats:
    if array.shape != shape:
        raise InputError(f"{name} has shape {array.shape}. Give {shape}, with the depot first.")
    if not (sound := (array >= least) & (array <= MAX_MAGNITUDE)).all():
        place = np.argwhere(~sound)[0].tolist()
        raise InputError(f"{name}{place} is {array[tuple(place)]}. Give {least:g} to 1e15.")
    return array
