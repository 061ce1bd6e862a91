"""What users' code returns, as real numbers. Nothing else may become a good value."""

import math
import numbers
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown


def as_reals(given: Any, what: str) -> Floats:
    """A new array, in which masked entries and None are NaN. Complex numbers are refused."""
    if type(given) is np.ndarray and given.dtype.kind == "f":
        return given.astype(float)
    try:
        return np.array(_unmasked(given), dtype=float)
    except OverflowError:
        raise InputError(
            f"{what} a number beyond 1.8e308, the largest float. Scale it, or take its logarithm."
        ) from None
    except (TypeError, ValueError):
        raise InputError(f"{what} {shown(given)}. Give one real number for each point.") from None


def _unmasked(given: Any) -> Any:
    if given is None:
        return math.nan
    if isinstance(given, numbers.Real):
        return given
    if isinstance(given, list | tuple):
        return [_unmasked(each) for each in given]
    array = np.asanyarray(given)
    if array.dtype.kind == "c":
        raise TypeError
    if array.dtype.kind == "O" and array.ndim:
        return _unmasked(array.tolist())
    return np.ma.filled(array.astype(float), math.nan)
