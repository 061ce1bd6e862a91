"""Road distances as OSRM's table service and openrouteservice give them, in JSON."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.sheets import MAX_BYTES
from clquatre_cli.base.tabular.text import read_text
from clquatre_cli.cvrp.model.distances import GREAT_CIRCLE, METRICS
from clquatre_cli.cvrp.readers.road_labels import Match, Roads, match_positions
from clquatre_cli.cvrp.readers.stop_list import StopList

_TABLES = {"distances": "m", "durations": "s"}  # with OSRM's units; the first that is there counts
_SNAP_KILOMETRES = 2.0  # a service moves each place to the nearest road
_TIE_KILOMETRES = 0.1


def is_json(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(200).translate(None, b"\0\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith((b'{"', b"[["))


def read_json(path: Path, most_bytes: int) -> Any:
    try:
        return json.loads(read_text(path, most_bytes))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is no sound JSON: {error}.") from None


def read_osrm(path: Path, stops: StopList) -> Roads:
    answer = read_json(path, MAX_BYTES)
    is_bare = isinstance(answer, list)
    answer = {"distances": answer} if is_bare else answer
    key = next((key for key in _TABLES if key in answer), None)
    if key is None:
        said = f" It says {shown(answer['message'])}." if "message" in answer else ""
        raise InputError(
            f"{path} has neither `distances` nor `durations`, as OSRM's table has.{said}"
        )
    try:
        matrix = np.array(answer[key], dtype=float)  # null, for no way, becomes NaN
    except (ValueError, TypeError, OverflowError):
        matrix = np.empty(0)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or (matrix < 0).any():
        raise InputError(f"{path}: `{key}` must be a square table of numbers from 0, or null.")
    starts, ends = (
        _match(path, stops, answer.get(side), len(matrix)) for side in ("sources", "destinations")
    )
    matrix = matrix[np.ix_(starts.places, ends.places)]
    unit = "" if is_bare else _TABLES[key]
    if key == "distances":  # openrouteservice repeats its query
        query = (
            answer.get("metadata", {}).get("query")
            if isinstance(answer.get("metadata"), dict)
            else None
        )
        unit = str(query.get("units", unit)) if isinstance(query, dict) else unit
    reading = f"{path} is read as a table of {key}{unit and ' in '}{unit}, {starts.how}."
    return Roads(np.where(np.isnan(matrix), np.inf, matrix), unit, reading)


def _match(path: Path, stops: StopList, waypoints: Any, size: int) -> Match:
    """By their places, if both the list and the table have them."""
    try:
        places = np.array([each["location"] for each in waypoints], dtype=float)
    except (TypeError, KeyError, ValueError):
        places = np.empty(0)
    if places.shape != (size, 2) or not stops.on_earth or stops.points is None:
        return match_positions(str(path), stops, size)
    found = []
    for node, point in enumerate(stops.points):
        away = METRICS[GREAT_CIRCLE].exact(places[:, ::-1], point)
        own = stops.positions[node] - (stops.depot_at is None)
        is_in_order = own < size and away[own] <= away.min() + _TIE_KILOMETRES
        found.append(own if is_in_order and size <= len(stops.lines) + 1 else int(away.argmin()))
        if away.min() > _SNAP_KILOMETRES:
            raise InputError(
                f"{path} has no place within {_SNAP_KILOMETRES:g} km of "
                f"{shown(stops.names[node])}. Ask for these stops, each as longitude,latitude."
            )
    return Match(found, "by the stops' places")
