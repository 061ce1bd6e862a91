"""Whether a checkpoint belongs to the problem at hand."""

import functools
import hashlib
import secrets
import types
from typing import Any

import numpy as np

from clquatre_cli.api.continuous.checkpoint import FORMAT, Checkpoint, Header
from clquatre_cli.api.continuous.user_problem import UserProblem
from clquatre_cli.optimizers.core.optimizer import Optimizer
from clquatre_cli.optimizers.registry import Seed, name_of

_DEEPEST = 6  # levels of objects within objects that a digest looks into
_ROUND_OFF = 1e-12


def seed_for(checkpoint: Checkpoint, seed: Seed) -> Seed:
    """A search without a seed gets one, which its checkpoint keeps."""
    if seed is not None:
        return seed
    stored = checkpoint.header.seed if checkpoint.header else None
    return int(stored) if stored and stored.isdecimal() else secrets.randbits(63)


def open_for(
    checkpoint: Checkpoint, optimizer: Optimizer, problem: UserProblem, seed: Seed
) -> None:
    settings = {
        "algorithm": f"{name_of(type(optimizer))} {optimizer.revision}",
        "parameters": repr(optimizer.parameters),
        "budget": str(optimizer.budget),
        "bounds": _digest(optimizer.bounds),
        "integrality": _digest(optimizer.integers.is_integer),
        "x0": _digest(optimizer.x0),
        "constraints": _digest([(c.low, c.high) for c in problem.user_constraints]),
        "equality_tolerance": repr(problem.equality_tolerance),
        "seed": _digest(optimizer.first_rng.bit_generator.state),
    }
    digits = str(seed) if isinstance(seed, int | np.integer) else None
    header = Header(FORMAT, digits, settings, _code_digest(problem))
    if checkpoint.header:
        _require_same_settings(checkpoint, checkpoint.header.settings, settings, optimizer)
        # The code may have been mended after a crash. One evaluation tells that from a new one.
        first = checkpoint.first_results
        if checkpoint.header.code != header.code and first is not None:
            again = problem.results(optimizer.ask()[:1])[0]
            if again.shape != first.shape or not np.allclose(
                again, first, rtol=_ROUND_OFF, atol=0, equal_nan=True
            ):
                raise checkpoint.refusal("is from another problem: the function's values differ")
    checkpoint.begin(header)


def _require_same_settings(
    checkpoint: Checkpoint, stored: dict[str, str], settings: dict[str, str], optimizer: Optimizer
) -> None:
    # A checkpoint may name the algorithm by its class, as the first ones did.
    if stored.get("algorithm") == f"{type(optimizer).__name__} {optimizer.revision}":
        stored = stored | {"algorithm": settings["algorithm"]}
    for name, value in settings.items():
        if stored.get(name) != value:
            raise checkpoint.refusal(f"is from another problem or search: its {name} differs")


def _code_digest(problem: UserProblem) -> str:
    """Checkpoints store it, so these parts, their order and their classes' names are fixed."""
    functions = problem.objective, problem.vectorized, problem.user_constraints
    return _digest(("Task", *functions, problem.equality_tolerance, False))


def _digest(thing: Any) -> str:
    return hashlib.sha256(repr(_traits(thing, _DEEPEST)).encode()).hexdigest()[:16]


def _traits(thing: Any, depth: int) -> Any:
    """The code and the data that a function holds, as far as they can be seen."""
    if isinstance(thing, np.ndarray):
        return thing.shape, hashlib.sha256(np.ascontiguousarray(thing).tobytes()).hexdigest()
    if thing is None or isinstance(thing, int | float | str | bytes | np.generic):
        return str(thing)
    if isinstance(thing, types.CodeType):
        parts: Any = thing.co_code, thing.co_names, thing.co_consts
    elif isinstance(thing, types.FunctionType):
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        named = [thing.__globals__.get(name) for name in thing.__code__.co_names]
        # Lists and dicts are mostly logs, which grow as it runs.
        data = [each for each in (*cells, *named) if not isinstance(each, list | dict)]
        parts = thing.__code__, thing.__defaults__, *data
    elif isinstance(thing, functools.partial):
        parts = thing.func, thing.args, thing.keywords
    elif isinstance(thing, types.MethodType):
        parts = thing.__func__, thing.__self__
    elif isinstance(thing, dict):
        parts = thing.values()
    elif isinstance(thing, list | tuple):
        parts = thing
    elif hasattr(thing, "to_numpy"):  # a table of data
        parts = [thing.to_numpy()]
    elif isinstance(thing, types.ModuleType | type) or not hasattr(thing, "__dict__"):
        return getattr(thing, "__name__", type(thing).__name__)
    else:
        parts = type(thing), *vars(thing).values()
    return [_traits(part, depth - 1) for part in parts] if depth else None
