"""Evaluating the batches of `minimize`, on workers if asked, in parts that are kept as they end."""

import contextlib
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from clquatre_cli.api.continuous.constraints import Constraint
from clquatre_cli.api.continuous.objective import WithArguments, values_of
from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.system.processes import MAX_WORKERS, core_count, start_pool
from clquatre_cli.base.values import as_whole

Mapper = Callable[[Callable[[Any], Any], Any], Iterable[Any]]
# The columns of a point's results. Without constraints there is the first alone.
VALUE, LARGEST_EXCESS, FIRST_CONSTRAINT = range(3)


@dataclass(frozen=True)
class Task:
    """All that is computed at a point."""

    objective: WithArguments
    vectorized: bool
    constraints: list[Constraint]
    equality_tolerance: float
    is_proven: bool = False

    def __call__(self, X: Floats) -> Floats:
        values = values_of(self.objective, X, self.vectorized, self.is_proven)[:, None]
        if not self.constraints:
            return values
        excesses, equal = zip(*(each.excesses(X) for each in self.constraints), strict=True)
        G = np.hstack(excesses)
        largest = G.max(axis=1, initial=0, keepdims=True)
        return np.hstack((values, largest, G - self.equality_tolerance * np.concatenate(equal)))


@contextlib.contextmanager
def evaluator(task: Task, workers: int | Mapper) -> Iterator[Callable[[Floats], Iterable[Floats]]]:
    """A function from a batch to the results of its parts, in order."""
    with _mapper(workers) as (mapper, count):
        tasks = itertools.chain([task], itertools.repeat(replace(task, is_proven=True)))

        def results(X: Floats) -> Iterable[Floats]:
            if not task.vectorized:
                return mapper(task, X[:, None])
            return mapper(next(tasks), np.array_split(X, min(count, len(X))) if count > 1 else [X])

        yield results


@contextlib.contextmanager
def _mapper(workers: int | Mapper) -> Iterator[tuple[Mapper, int]]:
    """A `map` that runs on the workers, and how many they are."""
    if callable(workers):
        yield workers, core_count()
        return
    count = core_count() if workers == -1 else as_whole("workers", workers, 1, MAX_WORKERS)
    if count == 1:
        yield map, 1
        return
    pool = start_pool(count)
    try:
        yield lambda f, items: pool.map(f, items, chunksize=-(-len(items) // (4 * count))), count
    finally:
        pool.shutdown(kill_workers=True)
