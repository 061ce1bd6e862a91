"""Evaluations that compiled code may make by itself, without a return to Python.

On a cheap function, Python's calls take a third of a small generation. So where the function is
compiled too, a search's kernel gets an allowance, and goes on from generation to generation for as
long as that lasts. Whatever a run has to record happens in a batch that goes through Python.
"""

from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.addresses import call_for_values
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.model.incumbent import update_best

ACCOUNT = np.dtype(
    [
        ("left", "i8"),  # evaluations
        ("best", "f8"),  # the best value so far
        ("goal", "f8"),  # the first value below it has to be recorded
    ]
)


class CompiledFunction(NamedTuple):
    """A kernel without side effects that takes a batch and these three, and returns its values."""

    address: int
    steps: Indices
    constants: Floats
    bias: float


# An ACCOUNT, the best point, and the fields of a `CompiledFunction`. Numba recognises a plain tuple
# sooner than a named one.
Allowance = tuple[Any, ...]

_NO_FUNCTION = CompiledFunction(0, np.empty((0, 0), np.int64), np.empty(0), 0.0)
NO_ALLOWANCE: Allowance = (np.zeros(1, ACCOUNT), np.empty(0), *_NO_FUNCTION)


@kernel
def try_to_spend(allowance: Allowance, X: Floats) -> tuple[bool, Floats]:
    """True and the values of the batch X, or False if Python has to evaluate it."""
    accounts, best_x, address, steps, constants, bias = allowance
    account = accounts[0]
    if len(X) > account.left:
        return False, np.empty(0)
    values = call_for_values(address, (X, steps, constants, bias))
    are_above_goal = True
    for value in values:
        are_above_goal &= account.goal <= value
    if not are_above_goal:
        return False, values
    account.left -= len(X)
    account.best = update_best(X, values, best_x, account.best)
    return True, values
