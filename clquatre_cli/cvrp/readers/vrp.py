"""From a .vrp file to a checked instance."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.values import as_choice, as_whole, folded
from clquatre_cli.cvrp.model.catalogue import catalogue
from clquatre_cli.cvrp.model.distances import (
    EXPLICIT,
    GREAT_CIRCLE,
    LAYOUTS,
    METRICS,
    embedded,
    full_matrix,
    numbers_in_layout,
)
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.options import MAX_CUSTOMERS
from clquatre_cli.cvrp.readers.checks import check_degrees, with_forbidden_arcs
from clquatre_cli.cvrp.readers.tsplib import Document, read_document

# Fractional coordinates that span less than this (degrees, the unit square) are not rounded.
SMALLEST_ROUNDED_SPAN = 50

_FLEET_IN_NAME = re.compile(r"[ABEFMP]-n\d+-k(\d{1,5})", re.IGNORECASE)
_SCORED_UNROUNDED = re.compile(r"(CMT|Golden|Li|Tai|Taillard)[-_]?\d+[a-d]?", re.IGNORECASE)


def read_vrp(path: Path) -> Instance:
    document = read_document(path)
    if not document.lines:
        raise document.error(0, "this is no TSPLIB instance: it has no DEMAND_SECTION.")
    kind = document.values.get("TYPE", "CVRP")
    if folded(kind.partition("(")[0]) not in ("cvrp", "acvrp", "dcvrp", "cvrpl", "vrp"):
        raise document.error("TYPE", f"TYPE is {shown(kind)}, which clq does not model. Give CVRP.")
    metric = _metric(document)
    ids = _node_ids(document)
    matrix = _matrix(document, ids) if metric == EXPLICIT else None
    instance = Instance(
        name=_name(document),
        node_ids=ids,
        metric=metric,
        points=_points(document, ids, matrix),
        matrix=matrix,
        demands=_demands(document, ids),
        service_times=_service_times(document, ids),
        capacity=_positive(document, "CAPACITY"),
        # TSPLIB's tools write a DISTANCE of 0 for no limit.
        max_length=_at_least_zero(document, "DISTANCE") or math.inf,
    )
    instance = replace(instance, vehicles=_own_fleet(document, instance.name))
    instance = replace(instance, rounding=_own_rounding(instance), on_earth=metric == GREAT_CIRCLE)
    if instance.on_earth:
        check_degrees(instance.points, lambda node: f"{path}, {instance.called(node)}")
    if metric == "GEO" and (odd := instance.points[np.abs(instance.points) % 1 > 0.6 + 1e-9]).size:
        note(
            f"Warning: {path}: GEO means degrees.minutes, and {odd[0]:g} has more than 60 minutes. "
            f"For decimal degrees, write EDGE_WEIGHT_TYPE : {GREAT_CIRCLE}."
        )
    return _scaled(document, _with_travel_limit(document, instance))


def _with_travel_limit(document: Document, instance: Instance) -> Instance:
    """PyVRP's key limits travel alone, without service times."""
    if (key := "VEHICLES_MAX_DISTANCE") not in document.values:
        return instance
    if instance.max_length < math.inf:
        raise document.error(key, f"there are both DISTANCE and {key}. Keep one.")
    return replace(
        instance, max_length=_positive(document, key), service_times=np.zeros(instance.nodes)
    )


def _scaled(document: Document, instance: Instance) -> Instance:
    """As in LKH: distances are multiplied and then rounded. Times and the limit scale too."""
    if "SCALE" not in document.values or (scale := _positive(document, "SCALE")) == 1:
        return instance
    if instance.metric in ("GEO", GREAT_CIRCLE):
        raise document.error("SCALE", f"SCALE does not apply to {instance.metric}. Remove it.")
    return replace(
        instance,
        points=instance.points * scale,
        matrix=None if instance.matrix is None else instance.matrix * scale,
        service_times=instance.service_times * scale,
        max_length=instance.max_length * scale,
        rounding="nearest",
    )


def _name(document: Document) -> str:
    name = " ".join(document.values.get("NAME", "").split()).removesuffix(".vrp")
    return name if 0 < len(name) <= 100 and name.isprintable() else document.path.stem


def _metric(document: Document) -> str:
    has_matrix = "EDGE_WEIGHT_SECTION" in document.rows
    document.values.setdefault("EDGE_WEIGHT_TYPE", EXPLICIT if has_matrix else "EUC_2D")
    with document.at("EDGE_WEIGHT_TYPE") as value:
        metric = as_choice("EDGE_WEIGHT_TYPE", value, METRICS)
        if has_matrix and metric != EXPLICIT:
            raise InputError(f"{metric} would ignore the EDGE_WEIGHT_SECTION. Write EXPLICIT.")
    return metric


def _node_ids(document: Document) -> list[int]:
    """The depot, then the customers in ascending order."""
    ids = sorted(document.table("DEMAND_SECTION", "demand"))
    document.values.setdefault("DIMENSION", str(len(ids)))
    with document.at("DIMENSION") as value:
        if as_whole("DIMENSION", value, 2, MAX_CUSTOMERS + 1) != len(ids):
            raise InputError(
                f"DIMENSION is {value}, but DEMAND_SECTION has {len(ids)} rows. Give a row for "
                "each node, the depot included."
            )
    depots = [depot for depot in document.numbers("DEPOT_SECTION").tolist() if depot != -1]
    if len(depots) > 1:
        message = f"DEPOT_SECTION lists {len(depots)} depots. clq models one: keep a single id."
        raise document.error("DEPOT_SECTION", message)
    if (depot := depots[0] if depots else ids[0]) not in ids:
        raise document.error("DEPOT_SECTION", f"the depot is {depot:g}, which is no node's id.")
    return sorted(ids, key=lambda node: node != depot)


def _by_node(document: Document, section: str, columns: str, ids: list[int]) -> Floats:
    table = document.table(section, columns)
    if odd := sorted(table.keys() ^ set(ids)):
        lacking = section if odd[0] in ids else "DEMAND_SECTION"
        raise document.error(lacking, f"{lacking} has no row for node {odd[0]}. Add one.")
    return np.array([table[node] for node in ids])


def _amounts(document: Document, section: str, column: str, ids: list[int]) -> Floats:
    amounts = _by_node(document, section, column, ids)[:, 0]
    if amounts.min() < 0:
        node = ids[amounts.argmin()]
        raise document.error(
            section, f"node {node} has {column} {amounts.min():g}. Give 0 or more."
        )
    return amounts


def _demands(document: Document, ids: list[int]) -> Floats:
    demands = _amounts(document, "DEMAND_SECTION", "demand", ids)
    if demands[0]:
        raise document.error(
            "DEMAND_SECTION",
            f"the depot, node {ids[0]}, has demand {demands[0]:g}. Give it 0, or name the right "
            "node in DEPOT_SECTION.",
        )
    return demands


def _service_times(document: Document, ids: list[int]) -> Floats:
    if "SERVICE_TIME_SECTION" not in document.rows:
        times = np.full(len(ids), _at_least_zero(document, "SERVICE_TIME"))
    elif "SERVICE_TIME" in document.values:
        raise document.error("SERVICE_TIME", "there is a SERVICE_TIME_SECTION too. Keep one.")
    else:
        times = _amounts(document, "SERVICE_TIME_SECTION", "time", ids)
    times[0] = 0
    return times


def _at_least_zero(document: Document, key: str) -> float:
    number = document.number(key, document.values.get(key, "0"))
    if number < 0:
        raise document.error(key, f"{key} is {number:g}. Give 0 or more.")
    return number


def _positive(document: Document, key: str) -> float:
    if not (number := _at_least_zero(document, key)):
        raise document.error(key, f"{key} is missing or 0. Add a line such as `{key} : 100`.")
    return number


def _matrix(document: Document, ids: list[int]) -> Floats:
    section, numbers = "EDGE_WEIGHT_SECTION", document.numbers("EDGE_WEIGHT_SECTION")
    if len(numbers) == len(ids) ** 2:
        document.values.setdefault("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
    with document.at("EDGE_WEIGHT_FORMAT") as value:
        layout = as_choice("EDGE_WEIGHT_FORMAT", value, LAYOUTS)
    if len(numbers) != (needed := numbers_in_layout(layout, len(ids))):
        counts = f"{len(numbers):,} numbers, but {layout} for {len(ids)} nodes needs {needed:,}"
        raise document.error(section, f"{section} has {counts}.")
    if numbers.min() < 0:
        raise document.error(section, f"{section} has {numbers.min():g}. Give 0 or more.")
    rows = np.argsort(np.argsort(ids))
    matrix = full_matrix(layout, numbers, len(ids))[np.ix_(rows, rows)]
    return with_forbidden_arcs(matrix, str(document.path))


def _points(document: Document, ids: list[int], matrix: Floats | None) -> Floats:
    if matrix is None or document.rows.get("NODE_COORD_SECTION"):
        return _by_node(document, "NODE_COORD_SECTION", "x y", ids)
    if document.rows.get("DISPLAY_DATA_SECTION"):
        return _by_node(document, "DISPLAY_DATA_SECTION", "x y", ids)
    return embedded(matrix)


def _own_fleet(document: Document, name: str) -> int | None:
    sizes = set()
    for key in document.values.keys() & {"VEHICLES", "SALESMEN"}:  # LKH takes either
        with document.at(key) as value:
            sizes.add(as_whole(key, value, 1, 10**9))
    if len(sizes) > 1:
        raise document.error("SALESMEN", "SALESMEN and VEHICLES differ. Keep one.")
    if sizes:
        return sizes.pop()
    match = _FLEET_IN_NAME.fullmatch(name)
    return int(match[1]) if match else None


def _own_rounding(instance: Instance) -> str:
    # Five CMT instances have the numbers of an E or M instance, so the name has to decide there.
    rules = {e.rounding for e in catalogue().values() if e.fingerprint == instance.fingerprint}
    if len(rules) == 1:
        return rules.pop()
    if instance.matrix is not None:
        return "none" if (instance.matrix[np.isfinite(instance.matrix)] % 1).any() else "nearest"
    if instance.metric in ("EXACT_2D", GREAT_CIRCLE) or _SCORED_UNROUNDED.fullmatch(instance.name):
        return "none"
    span = np.ptp(instance.points, axis=0).max()
    crowded = span < SMALLEST_ROUNDED_SPAN and (instance.points % 1).any()
    return "none" if crowded and instance.metric in ("EUC_2D", "MAN_2D", "MAX_2D") else "nearest"
