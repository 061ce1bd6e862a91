"""Integer variables. A search moves among real numbers, and each point is rounded for the user."""

from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Flags, Floats
from clquatre_cli.base.errors import InputError, shown

_LARGEST = 2**51  # beyond it, floats have no halves


def as_integrality(given: Any, dimension: int) -> Flags:
    """One flag for each variable, from one for all or one for each, as in SciPy."""
    try:
        flags = np.broadcast_to(np.asarray(False if given is None else given), dimension)
    except ValueError:
        flags = np.array([None])
    if flags.dtype.kind not in "biuf" or not np.isin(flags, (0, 1)).all():
        raise InputError(
            f"integrality is {shown(given)}. Give True or False for each of the {dimension} "
            "variables."
        )
    return flags.astype(bool)


class IntegerVariables:
    """The integer variables of a problem. It is false if there are none."""

    def __init__(self, bounds: Floats, integrality: Any) -> None:
        self.is_integer = as_integrality(integrality, len(bounds))
        self._columns = np.flatnonzero(self.is_integer)
        self._first = np.ceil(bounds[self._columns, 0])
        self._last = np.floor(bounds[self._columns, 1])
        for i, first, last in zip(self._columns, self._first, self._last, strict=True):
            if first > last or max(-first, last) > _LARGEST:
                raise InputError(
                    f"bounds[{i}] is {bounds[i].tolist()}, for an integer variable. Give bounds "
                    "that hold a whole number, within ±2e15."
                )
        # Half a step beyond each end, so that the end values are as likely as the others.
        margin = 0.5 * (self._first < self._last)
        self.search_box = bounds.copy()
        self.search_box[self._columns, 0] = np.nextafter(self._first - margin, self._first)
        self.search_box[self._columns, 1] = np.nextafter(self._last + margin, self._last)

    def __bool__(self) -> bool:
        return len(self._columns) > 0

    def rounded(self, X: Floats) -> Floats:
        """A copy of a point or a batch, with its integer variables rounded."""
        X = X.copy()
        if self:
            nearest = np.rint(X[..., self._columns])
            X[..., self._columns] = np.clip(nearest, self._first, self._last) + 0.0  # no -0.0
        return X
