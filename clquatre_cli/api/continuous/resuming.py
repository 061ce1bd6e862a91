"""Whether a checkpoint belongs to the problem at hand."""

import functools
import hashlib
import secrets
import types
from typing import Any

import numpy as np

from clquatre_cli.api.continuous.checkpoint import FORMAT, Checkpoint, Header
from clquatre_cli.api.continuous.evaluation import Task
from clquatre_cli.optimizers.core.optimizer import Optimizer
from clquatre_cli.optimizers.registry import Seed

_DEEPEST = 6


def seed_for(checkpoint: Checkpoint, seed: Seed) -> Seed:
    """A search without a seed gets one, which its checkpoint keeps."""
    if seed is not None:
        return seed
    stored = checkpoint.header.seed if checkpoint.header else None
    return int(stored) if stored and stored.isdecimal() else secrets.randbits(63)


def open_for(checkpoint: Checkpoint, optimizer: Optimizer, task: Task, seed: Seed) -> None:
    settings = {
        "algorithm": f"{type(optimizer).__name__} {optimizer.revision}",
        "parameters": repr(optimizer.parameters),
        "budget": str(optimizer.budget),
        "bounds": _digest(optimizer.bounds),
        "integrality": _digest(optimizer.integers.is_integer),
        "x0": _digest(optimizer.x0),
        "constraints": _digest([(c.low, c.high) for c in task.constraints]),
        "equality_tolerance": repr(task.equality_tolerance),
        "seed": _digest(optimizer.first_rng.bit_generator.state),
    }
    digits = str(seed) if isinstance(seed, int | np.integer) else None
    header, stored = Header(FORMAT, digits, settings, _digest(task)), checkpoint.header
    if stored:
        if other := [name for name in settings if stored.settings.get(name) != settings[name]]:
            raise checkpoint.refusal(f"is from another problem or search: its {other[0]} differs")
        # The code may have been mended after a crash. One evaluation tells that from a new one.
        if stored.code != header.code and (first := checkpoint.first_results) is not None:
            again = task(optimizer.ask()[:1])[0]
            if again.shape != first.shape or not np.allclose(again, first, 1e-12, 0, True):
                raise checkpoint.refusal("is from another problem: the function's values differ")
    checkpoint.begin(header)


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
