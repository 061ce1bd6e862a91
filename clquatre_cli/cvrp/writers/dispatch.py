"""A plan for a dispatcher: each vehicle's stops by name, as CSV and as GeoJSON."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from clquatre_cli.base.system.files import csv_text
from clquatre_cli.cvrp.model.plan import Plan


def _plain(number: float) -> float:
    return int(number) if number % 1 == 0 else float(f"{number:.12g}")


def _visits(plan: Plan) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each node and its row. A route starts and ends at the depot, and its figures are so far."""
    instance = plan.instance
    names = instance.labels
    for vehicle, route in enumerate(plan.routes, 1):
        nodes = np.array([0, *route, 0])
        travelled = np.append(0, instance.distances(nodes[:-1], nodes[1:]).cumsum())
        delivered = instance.demands[nodes].cumsum()
        served = np.append(0, instance.service_times[nodes[:-1]].cumsum())
        for order, node in enumerate(nodes.tolist()):
            row = {
                "vehicle": vehicle,
                "order": order,
                "name": names[node],
                "demand": _plain(instance.demands[node]),
                "load": _plain(delivered[order]),
                "distance": _plain(travelled[order]),
            }
            if instance.speed is not None:
                row["minutes"] = _plain(travelled[order] / instance.speed + served[order])
            yield node, row


def _with_details(plan: Plan, node: int, row: dict[str, Any]) -> dict[str, Any]:
    """The list's other columns follow ours. One that shares a name with ours is marked."""
    ours = {*row, "latitude", "longitude", "x", "y", "depot"}
    return row | {
        f"list {name}" if name.lower() in ours else name: cells[node]
        for name, cells in plan.instance.details.items()
    }


def plan_csv(plan: Plan) -> str:
    instance, axes = plan.instance, ["x", "y"]
    if instance.on_earth:
        axes = ["latitude", "longitude"]
    elif instance.matrix is not None:
        axes = []
    rows = []
    for node, row in _visits(plan):
        place = dict(zip(axes, instance.points[node].tolist(), strict=False))
        rows.append(_with_details(plan, node, row | place))
    text = csv_text(list(rows[0]), (list(row.values()) for row in rows))
    # The mark makes Excel read the names as UTF-8.
    return text if text.isascii() else "\ufeff" + text


def plan_geojson(plan: Plan) -> str:
    """A line for each vehicle, and a point for the depot and each stop. Longitude comes first."""
    positions, visits = plan.instance.points[:, ::-1].tolist(), list(_visits(plan))
    lines = zip(plan.routes, plan.loads, plan.distances, plan.stops, strict=True)
    features = [
        _feature(
            "LineString",
            [positions[node] for node in (0, *route, 0)],
            {"vehicle": vehicle, "load": _plain(load), "distance": _plain(way), "stops": stops},
        )
        for vehicle, (route, load, way, stops) in enumerate(lines, 1)
    ]
    features.append(_feature("Point", positions[0], {"name": visits[0][1]["name"], "depot": True}))
    features += [
        _feature("Point", positions[node], _with_details(plan, node, row))
        for node, row in visits
        if node
    ]
    return (
        json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False) + "\n"
    )


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
