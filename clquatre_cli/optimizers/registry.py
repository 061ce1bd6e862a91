"""The built-in algorithms by name."""

import importlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.problem import users_bounds
from clquatre_cli.base.values import MAX_BUDGET, as_choice, as_whole
from clquatre_cli.optimizers.optimizer import Optimizer

_HOMES = {
    "cl-quatre": "cl_quatre.ClQuatre",
    "quatre": "quatre.Quatre",
    "c-quatre": "c_quatre.CQuatre",
    "de": "de.De",
    "ode": "ode.Ode",
    "de-randsf": "de_randsf.DeRandsf",
    "sps-de": "sps_de.SpsDe",
    "ccpso": "ccpso.CcPso",
    "dnlpso": "dnlpso.DnlPso",
    "cso": "cso.Cso",
    "slpso": "slpso.SlPso",
    "sos": "sos.Sos",
    "pso": "pso.Pso",
    "ga": "ga.Ga",
    "l-shade": "l_shade.LShade",
    "jso": "jso.Jso",
    "l-srtde": "l_srtde.LSrtde",
    "jade": "jade.Jade",
    "shade": "shade.Shade",
    "gwo": "gwo.Gwo",
    "woa": "woa.Woa",
    "hho": "hho.Hho",
    "sca": "sca.Sca",
    "abc": "bee_colony.BeeColony",
    "cma-es": "cma_es.CmaEs",
    "relay": "relay.schedule.Relay",
}


class _Algorithms(Mapping[str, type[Optimizer]]):
    """Each is imported on first use, so that nobody waits for the others' compiled code."""

    def __getitem__(self, name: str) -> type[Optimizer]:
        module, _, kind = _HOMES[name].rpartition(".")
        return getattr(importlib.import_module(f"{__package__}.{module}"), kind)

    def __iter__(self) -> Iterator[str]:
        return iter(_HOMES)

    def __len__(self) -> int:
        return len(_HOMES)


ALGORITHMS = _Algorithms()
Seed = int | np.random.Generator | None


def algorithm_name(name: object) -> str:
    return as_choice("algorithm", name, ALGORITHMS)


def generator_from(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed is {shown(seed)}. Give a whole number of at least 0.") from None


def get_optimizer(
    algorithm: str,
    bounds: Any,
    budget: int = 20_000,
    seed: Seed = None,
    *,
    parameters: Mapping[str, object] | None = None,
    x0: Any = None,
    integrality: Any = None,
) -> Optimizer:
    """An ask/tell optimizer. Until `.done`: `X = opt.ask()`, then `opt.tell(values)`.

    X is (N, D), one point a row. `x0` takes the place of the first random point.
    `integrality` marks the integer variables, as in SciPy. The optimizer can be pickled.
    """
    kind = ALGORITHMS[algorithm_name(algorithm)]
    evaluations = as_whole("budget", budget, 1, MAX_BUDGET)
    return kind(
        users_bounds(bounds), evaluations, generator_from(seed), parameters or {}, x0, integrality
    )
