"""The built-in algorithms by name."""

import importlib
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.model.problem import users_bounds
from clquatre_cli.base.values import MAX_BUDGET, as_choice, as_whole

if TYPE_CHECKING:
    from clquatre_cli.optimizers.core.optimizer import Optimizer

# Each algorithm's name, and its class within this package.
_CLASSES = {
    "cl-quatre": "quatre_family.cl_quatre.ClQuatre",
    "quatre": "quatre_family.quatre.Quatre",
    "c-quatre": "quatre_family.c_quatre.CQuatre",
    "de": "de_family.de.De",
    "ode": "de_family.ode.Ode",
    "de-randsf": "de_family.de_randsf.DeRandsf",
    "sps-de": "de_family.sps_de.SpsDe",
    "ccpso": "particle_swarms.ccpso.CcPso",
    "dnlpso": "particle_swarms.dnlpso.DnlPso",
    "cso": "particle_swarms.cso.Cso",
    "slpso": "particle_swarms.slpso.SlPso",
    "sos": "nature_inspired.sos.Sos",
    "pso": "particle_swarms.pso.Pso",
    "ga": "nature_inspired.ga.Ga",
    "l-shade": "adaptive_de.l_shade.LShade",
    "jso": "adaptive_de.jso.Jso",
    "l-srtde": "adaptive_de.l_srtde.LSrtde",
    "jade": "adaptive_de.jade.Jade",
    "shade": "adaptive_de.shade.Shade",
    "gwo": "nature_inspired.gwo.Gwo",
    "woa": "nature_inspired.woa.Woa",
    "hho": "nature_inspired.hho.Hho",
    "sca": "nature_inspired.sca.Sca",
    "abc": "nature_inspired.bee_colony.BeeColony",
    "cma-es": "cma.cma_es.CmaEs",
    "relay": "relay.schedule.Relay",
}


class _Algorithms(Mapping[str, "type[Optimizer]"]):
    """Each is imported on first use, so that nobody waits for the others' compiled code."""

    def __getitem__(self, name: str) -> "type[Optimizer]":
        module, _, kind = _CLASSES[name].rpartition(".")
        return getattr(importlib.import_module(f"{__package__}.{module}"), kind)

    def __iter__(self) -> Iterator[str]:
        return iter(_CLASSES)

    def __len__(self) -> int:
        return len(_CLASSES)


ALGORITHMS = _Algorithms()
Seed = int | np.random.Generator | None


def algorithm_name(name: object) -> str:
    return as_choice("algorithm", name, ALGORITHMS)


def name_of(kind: "type[Optimizer]") -> str:
    """What stored files call an algorithm. Unlike its class, this name never changes."""
    names = {f"{__package__}.{path}": name for name, path in _CLASSES.items()}
    return names[f"{kind.__module__}.{kind.__name__}"]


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
) -> "Optimizer":
    """An optimizer that you drive yourself: ask it for points, and tell it their values.

    Parameters
    ----------
    algorithm : str
        A name from `clq list`, such as "relay" or "l-shade".
    bounds : sequence of (low, high) pairs, or scipy.optimize.Bounds
        The limits of each of the D variables.
    budget : int
        The number of evaluations. Many algorithms plan by it, so give what you mean to spend.
    seed : int or numpy.random.Generator, optional
        The same seed and the same values give the same points.
    parameters : dict, optional
        The algorithm's own parameters. `clq list ALGORITHM` shows them.
    x0 : array of shape (D,), optional
        A point that takes the place of the first random one.
    integrality : bool or sequence of bool, optional
        True for each integer variable.

    Returns
    -------
    Optimizer
        `ask()` gives an (N, D) batch with one point a row. `tell(values)` takes their N values,
        and `tell(values, violations)` also their constraints. `done` is true once the budget is
        spent. `best_x`, `best` and `violation` describe the best point so far, and `evaluations`
        counts the values told. The optimizer can be pickled at any moment.

    Raises
    ------
    ValueError
        If an argument is wrong. The message names it.

    Examples
    --------
    >>> optimizer = get_optimizer("l-shade", [(-5, 5)] * 2, budget=2000, seed=1)
    >>> while not optimizer.done:
    ...     X = optimizer.ask()
    ...     optimizer.tell(((X - [1, 2]) ** 2).sum(axis=1))
    >>> optimizer.best_x.round(3).tolist()
    [1.0, 2.0]
    """
    kind = ALGORITHMS[algorithm_name(algorithm)]
    evaluations = as_whole("budget", budget, 1, MAX_BUDGET)
    return kind(
        users_bounds(bounds), evaluations, generator_from(seed), parameters or {}, x0, integrality
    )
