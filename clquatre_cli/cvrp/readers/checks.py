"""What every reader checks of coordinates and matrices."""

from collections.abc import Callable

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.system.notes import note
from clquatre_cli.cvrp.model.distances import GREAT_CIRCLE, METRICS, forbid_sentinels

MAX_MAGNITUDE = 1e15
_STRAY_KILOMETRES, _STRAY_FACTOR = 100, 20


def check_degrees(points: Floats, place_of: Callable[[int], str]) -> None:
    """Latitudes and longitudes that cannot be, or that one slip would explain."""
    if (wrong := (np.abs(points) > (90, 180)).any(axis=1)).any():
        latitude, longitude = points[i := int(wrong.argmax())]
        could_swap = abs(longitude) <= 90 and abs(latitude) <= 180
        raise InputError(
            f"{place_of(i)}: latitude {latitude:g} and longitude {longitude:g} are impossible. "
            + ("They seem swapped." if could_swap else "Give decimal degrees, within ±90 and ±180.")
        )
    distance, middle = METRICS[GREAT_CIRCLE].exact, np.median(points, axis=0)
    away = distance(points, middle)
    usual = float(np.median(away))
    for i in np.flatnonzero(away > max(_STRAY_KILOMETRES, _STRAY_FACTOR * usual)).tolist():
        stray = f"{place_of(i)}: the stop lies {away[i]:,.0f} km from the rest"
        if not points[i].any():
            raise InputError(f"{stray}. 0, 0 is what a failed address search gives: correct it.")
        if distance(points[i, ::-1], middle) < away[i] / _STRAY_FACTOR:
            raise InputError(f"{stray}. Its latitude and longitude seem swapped.")
        note(f"Warning: {stray}. Check it.")


def with_forbidden_arcs(matrix: Floats, source: str) -> Floats:
    np.fill_diagonal(matrix, 0)
    matrix[matrix > MAX_MAGNITUDE] = np.inf
    for number in forbid_sentinels(matrix):
        note(
            f"{source}: {number:g} is far above every other distance, so it marks a forbidden arc."
        )
    return matrix
