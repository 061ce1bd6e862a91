"""Arrays from pandas, whose labels count: they may be in any order."""

from typing import Any

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.system.notes import note
from clquatre_cli.cvrp.readers.road_labels import key_of
from clquatre_cli.cvrp.readers.stop_columns import AXES, roles_in


def _labels(values: Any, side: str) -> list[str] | None:
    index = getattr(values, side, None) if hasattr(values, "iloc") else None
    return None if index is None else [key_of(str(label)) for label in index]


def _is_plain(labels: list[str]) -> bool:
    """pandas numbers the rows where nobody labels them."""
    return labels == list(map(str, range(len(labels))))


def _places(what: str, labels: list[str] | None, nodes: list[str] | None) -> list[int] | slice:
    if labels is None or nodes is None or labels == nodes:
        return slice(None)
    places = {label: k for k, label in enumerate(labels)}
    if places.keys() >= set(nodes) and len(places) == len(labels) and len(set(nodes)) == len(nodes):
        return [places[node] for node in nodes]
    if (
        _is_plain(labels)
        or _is_plain(nodes)
        or all(map(str.isdecimal, nodes)) != all(map(str.isdecimal, labels))
    ):
        return slice(None)
    absent = next((node for node in nodes if node not in places), nodes[0])
    raise InputError(
        f"{what} lack the label {shown(absent)}, or have one twice. Label them all alike, or pass "
        ".to_numpy() to go by position."
    )


def aligned(demands: Any, coordinates: Any, distances: Any, geographic: bool) -> tuple[Any, Any]:
    """The coordinates and the distances, in the order of the demands."""
    nodes = _labels(demands, "index")
    if (rows := _labels(coordinates, "index")) is not None:
        coordinates = coordinates.iloc[_places("the coordinates", rows, nodes)]
        coordinates = _in_order_of_axes(coordinates, geographic)
        if nodes is None or _is_plain(nodes):
            nodes = _labels(coordinates, "index")
    if (columns := _labels(distances, "columns")) is not None:
        rows = _labels(distances, "index")
        # A matrix that was read without its first column has labels along its top alone.
        is_top_alone = _is_plain(rows or []) and set(columns) != set(rows or [])
        starts = columns if is_top_alone and len(columns) == len(distances) else rows
        distances = distances.iloc[_places("the matrix's rows", starts, nodes)]
        starts = nodes if nodes and set(nodes) <= set(starts or []) else starts
        distances = distances.iloc[:, _places("the matrix's columns", columns, starts)]
    return coordinates, distances


def _in_order_of_axes(coordinates: Any, geographic: bool) -> Any:
    roles = [roles_in(str(name)) for name in getattr(coordinates, "columns", ())]
    for axes in (AXES[0], AXES[1][::-1] if geographic else AXES[1]):
        found = [[i for i, own in enumerate(roles) if role in own] for role in axes]
        if all(len(own) == 1 for own in found):
            if axes == AXES[0] and not geographic:
                note("Warning: latitude and longitude are taken as x and y. Pass geographic=True.")
            return coordinates.iloc[:, [own[0] for own in found]]
    return coordinates
