"""Short runs that bring an algorithm's compiled code into the cache before it is needed."""

import contextlib
import functools
from collections.abc import Mapping

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.jit.first_compilation import WarmUp, compile_on_two_cores
from clquatre_cli.optimizers.registry import ALGORITHMS, new_optimizer

_BOUNDS, _SEED = [(0, 1)] * 2, 1
_BUDGET = 600  # a few generations
_OPTIMUM, _POWER = 0.4, 4  # of a bowl that a descent does not solve in one step


def warm_ups_of(algorithm: str, parameters: Mapping[str, object]) -> list[WarmUp]:
    runs = ALGORITHMS[algorithm].part_runs or [(algorithm, dict(parameters), _BUDGET)]
    return [functools.partial(_short_run, *run) for run in runs]


@functools.cache
def compile_algorithm(algorithm: str) -> None:
    """On two cores, if it has parts to share. Otherwise its run compiles what it needs."""
    if ALGORITHMS[algorithm].part_runs:
        compile_on_two_cores(warm_ups_of(algorithm, {}))


def _short_run(algorithm: str, parameters: Mapping[str, object], budget: int) -> None:
    with contextlib.suppress(InputError):  # the real run will report it
        optimizer = new_optimizer(algorithm, _BOUNDS, budget, _SEED, parameters)
        while not optimizer.done:
            optimizer.tell(((optimizer.ask() - _OPTIMUM) ** _POWER).sum(axis=1))
