"""TSPLIB's distance functions and matrix layouts (Reinelt, TSPLIB 95)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats

EXPLICIT, GREAT_CIRCLE = "EXPLICIT", "GREAT_CIRCLE"
EARTH_RADIUS = 6371.0088  # the mean, in kilometres
# A number stands for "no way" if it is at least this, and so many times the next largest.
_LEAST_SENTINEL, _SENTINEL_GAP = 99_999, 100
_LANDMARKS = 300  # the most nodes from whose distances a map is worked out


def nearest(d: Floats) -> Floats:
    """Halves go up. `round` and `np.rint` send them to the even neighbour, which is wrong here."""
    return np.floor(d + 0.5)


def _offsets(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    return np.abs(a[..., 0] - b[..., 0]), np.abs(a[..., 1] - b[..., 1])


def _squared(a: Floats, b: Floats) -> Floats:
    dx, dy = _offsets(a, b)
    return dx * dx + dy * dy


def _euclidean(a: Floats, b: Floats) -> Floats:
    return np.sqrt(_squared(a, b))


def _radians(points: Floats) -> Floats:
    """From degrees.minutes, with TSPLIB's own value of π."""
    degrees = np.trunc(points)
    return 3.141592 * (degrees + 5 * (points - degrees) / 3) / 180


def _geographic(a: Floats, b: Floats) -> Floats:
    a, b = _radians(a), _radians(b)
    q2, q1 = map(np.cos, _offsets(a, b))
    q3 = np.cos(a[..., 0] + b[..., 0])
    return 6378.388 * np.arccos(np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1))


def _great_circle(a: Floats, b: Floats) -> Floats:
    """From decimal latitude and longitude, by the haversine, which is exact for short ways too."""
    a, b = np.radians(a), np.radians(b)
    north, east = (np.sin(offset / 2) ** 2 for offset in _offsets(a, b))
    haversine = north + np.cos(a[..., 0]) * np.cos(b[..., 0]) * east
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def forbid_sentinels(matrix: Floats) -> list[float]:
    """People write 1e9 for "no way". Make such numbers infinite, and return them."""
    found: list[float] = []
    while (top := matrix.max(where=np.isfinite(matrix), initial=0)) >= _LEAST_SENTINEL:
        below = matrix.max(where=matrix < top, initial=0)
        if not 0 < below * _SENTINEL_GAP <= top:
            break
        matrix[matrix == top] = np.inf
        found.append(float(top))
    return found


def shortest_ways(matrix: Floats) -> Floats:
    """From node 0 to each, by Dijkstra's method."""
    ways, is_open = matrix[0].copy(), np.ones(len(matrix), bool)
    for _ in matrix:
        nearest_node = np.where(is_open, ways, np.inf).argmin()
        is_open[nearest_node] = False
        np.minimum(ways, ways[nearest_node] + matrix[nearest_node], out=ways)
    return ways


class Metric(NamedTuple):
    exact: Callable[[Floats, Floats], Floats]
    rounded: Callable[[Floats], Floats] = nearest
    rule: str = "rounded to the nearest whole number"


METRICS = {
    "EUC_2D": Metric(_euclidean),
    "EXACT_2D": Metric(_euclidean),
    "CEIL_2D": Metric(_euclidean, np.ceil, "rounded up"),
    "FLOOR_2D": Metric(_euclidean, np.floor, "rounded down"),
    "MAN_2D": Metric(lambda a, b: np.add(*_offsets(a, b))),
    "MAX_2D": Metric(lambda a, b: np.maximum(*_offsets(a, b))),
    "ATT": Metric(lambda a, b: np.sqrt(_squared(a, b) / 10), np.ceil, "rounded up"),
    "GEO": Metric(_geographic, lambda d: np.floor(d + 1), "rounded up"),
    GREAT_CIRCLE: Metric(_great_circle),
    EXPLICIT: Metric(_euclidean),  # only its rounding is used
}

# Whether the numbers fill the upper triangle row by row, and whether they include the diagonal.
# Of a symmetric matrix, one triangle by columns is the other by rows.
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_ROW": (False, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_COL": (False, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_COL": (False, True),
    "LOWER_DIAG_COL": (True, True),
}
LAYOUTS = ("FULL_MATRIX", *_TRIANGLES)


def numbers_in_layout(layout: str, nodes: int) -> int:
    if layout not in _TRIANGLES:
        return nodes * nodes
    return nodes * (nodes - 1) // 2 + nodes * _TRIANGLES[layout][1]


def full_matrix(layout: str, numbers: Floats, nodes: int) -> Floats:
    if layout not in _TRIANGLES:
        return numbers.reshape(nodes, nodes)
    upper, diagonal = _TRIANGLES[layout]
    filled = np.tri(nodes, k=0 if diagonal else -1, dtype=bool)
    matrix = np.zeros((nodes, nodes))
    matrix[filled.T if upper else filled] = numbers
    return np.maximum(matrix, matrix.T)


def embedded(matrix: Floats) -> Floats:
    """Points in the plane with about these distances, by classical scaling on landmarks."""
    if not np.isfinite(matrix).all():  # a forbidden arc says nothing of where its ends lie
        matrix = np.minimum(np.minimum(matrix, matrix.T), matrix[np.isfinite(matrix)].max())
    landmarks = np.arange(0, len(matrix), math.ceil(len(matrix) / _LANDMARKS))
    squared = ((matrix[:, landmarks] + matrix[landmarks].T) / 2) ** 2
    centred = squared - squared[landmarks].mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-0.5 * centred[landmarks])
    values, vectors = values[:-3:-1], vectors[:, :-3:-1]
    vectors = vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), [0, 1]])
    scale = np.sqrt(np.where(values > 1e-9 * max(values[0], 0), values, np.inf))
    return np.asarray(-0.5 * centred @ vectors / scale)
