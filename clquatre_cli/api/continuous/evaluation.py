"""Evaluating the batches of `minimize`, on workers if asked, in parts that are kept as they end."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from clquatre_cli.api.continuous.user_problem import UserProblem
from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.system.processes import MAX_WORKERS, core_count, start_pool
from clquatre_cli.base.values import as_whole

Mapper = Callable[[Callable[[Any], Any], Any], Iterable[Any]]
_CHUNKS_A_WORKER = 4  # of a batch: few enough to be cheap to send, and enough to even out the load


@contextlib.contextmanager
def evaluator(
    problem: UserProblem, workers: int | Mapper
) -> Iterator[Callable[[Floats], Iterable[Floats]]]:
    """A function from a batch to the results of its parts, in order."""
    with _mapper(workers) as (mapper, count):
        is_first_batch = True

        def results(X: Floats) -> Iterable[Floats]:
            nonlocal is_first_batch
            if not problem.vectorized:
                return mapper(problem.results, X[:, None])  # a part for each point
            evaluate = functools.partial(problem.results, trust_layout=not is_first_batch)
            is_first_batch = False
            return mapper(evaluate, np.array_split(X, min(count, len(X))) if count > 1 else [X])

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

    def on_the_pool(function: Callable[[Any], Any], items: Any) -> Iterable[Any]:
        chunk = math.ceil(len(items) / (_CHUNKS_A_WORKER * count))
        return pool.map(function, items, chunksize=chunk)

    try:
        yield on_the_pool, count
    finally:
        pool.shutdown(kill_workers=True)
