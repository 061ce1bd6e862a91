"""What every reader checks of coordinates and matrices."""

from collections.abc import Callable

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.system.notes import note
from clquatre_cli.cvrp.model.distances import GREAT_CIRCLE, METRICS, forbid_sentinels

MAX_MAGNITUDE = 1e15
_STRAY_KILOMETRES, _STRAY_FACTOR = 100, 20
_SAME_ADDRESS = 0.2  # of a usual distance: how far the ways to two doors of one address may differ
_MOST_ZEROS = 2000  # that are looked into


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


def with_both_triangles(matrix: Floats, source: str) -> Floats:
    """Where one is empty or all zeros, the other holds both ways."""
    upper = np.triu(np.ones(matrix.shape, bool), 1)
    for empty in (upper, upper.T):
        blanks, others = matrix[empty], matrix[1:, 1:][empty.T[1:, 1:]]
        if ((blanks == 0) | np.isinf(blanks)).all() and (others[np.isfinite(others)] > 0).any():
            note(f"{source} fills one triangle, so it is read as symmetric.")
            return np.where(empty, matrix.T, matrix)
    return matrix


def false_zeros(matrix: Floats) -> tuple[list[int], tuple[int, int] | None]:
    """The nodes that have 0 to or from all others, and a pair at 0 that is not at one address.

    Zeros to the depot mean that a route ends at its last stop. Zeros from it alone are as legal.
    """
    n = len(matrix)
    zeros = (matrix == 0) & ~np.eye(n, dtype=bool)
    ways = matrix[np.isfinite(matrix) & (matrix > 0)]
    if not len(ways):
        return (list(range(n)) if n > 2 and zeros.any() else []), None
    is_cut_off = zeros[0, 1:].all() and zeros[1:, 0].all()
    zeros[:, 0] = False
    zeros[0] &= is_cut_off or not zeros[0, 1:].all()
    rounding = float(not (ways % 1).any())
    allowed, pair = max(rounding, _SAME_ADDRESS * float(np.median(ways))), None
    for i, j in np.argwhere(zeros)[:_MOST_ZEROS].tolist():
        first, second = (np.append(matrix[k, 1:], matrix[1:, k]) for k in (i, j))
        if i and j:
            first, second = np.append(first, matrix[0, i]), np.append(second, matrix[0, j])
        both = np.isfinite(first) & np.isfinite(second)
        if np.abs(first[both] - second[both]).max() > allowed:
            pair = i, j
            break
    if pair is None:
        return [], None
    leads_nowhere = (zeros[:, 1:].sum(axis=1) == n - 1 - (np.arange(n) > 0)) & (n > 3)
    return np.flatnonzero(leads_nowhere | (zeros.sum(axis=0) == n - 1)).tolist(), pair
