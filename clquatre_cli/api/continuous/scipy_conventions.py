"""SciPy's ways of calling a user's function and callback."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from clquatre_cli.base.errors import InputError, shown

_NAMES_OF_A_RESULT = ("intermediate_result", "result", "res")


def _takes(function: Callable[..., Any], count: int) -> bool:
    try:
        inspect.signature(function).bind(*[None] * count)
    except TypeError:
        return False
    except ValueError:  # some built-in functions have no signature
        return count == 1
    return True


def extra_arguments(function: Callable[..., Any], args: Any) -> tuple[Any, ...]:
    """SciPy's DE unpacks any sequence, and its `minimize` passes all but a tuple as one."""
    if isinstance(args, tuple):
        return args
    if args is None and _takes(function, 1):
        return ()
    if isinstance(args, list | range) and _takes(function, 1 + len(args)):
        return tuple(args)
    if isinstance(args, np.ndarray) and args.ndim and not _takes(function, 2):
        return tuple(args)
    return (args,)


def stop_test(callback: Callable[..., Any]) -> Callable[[OptimizeResult], bool]:
    """Whether the callback, in whichever of SciPy's forms, wants the search to stop."""
    if not callable(callback):
        raise InputError(f"callback is {shown(callback)}. Give a function.")
    try:
        names = list(inspect.signature(callback).parameters)
    except ValueError:
        names = []
    first = names[0] if names else ""
    takes_one, takes_two = _takes(callback, 1), _takes(callback, 2)
    if not (takes_one or takes_two or first == "intermediate_result"):
        raise InputError("callback must take (intermediate_result) or (xk, convergence).")

    def wants_stop(result: OptimizeResult) -> bool:
        try:
            if names == ["intermediate_result"]:
                return bool(callback(intermediate_result=result))
            if takes_two and not (takes_one and first in _NAMES_OF_A_RESULT):
                return bool(callback(result.x, result.convergence))
            return bool(callback(result.x if first in ("x", "xk") else result))
        except StopIteration:
            return True

    return wants_stop
