"""The built-in algorithms by name."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.problem import users_bounds
from clquatre_cli.base.values import MAX_BUDGET, as_choice, as_whole
from clquatre_cli.optimizers.bee_colony import BeeColony
from clquatre_cli.optimizers.c_quatre import CQuatre
from clquatre_cli.optimizers.ccpso import CcPso
from clquatre_cli.optimizers.cl_quatre import ClQuatre
from clquatre_cli.optimizers.cma_es import CmaEs
from clquatre_cli.optimizers.cso import Cso
from clquatre_cli.optimizers.de import De
from clquatre_cli.optimizers.de_randsf import DeRandsf
from clquatre_cli.optimizers.dnlpso import DnlPso
from clquatre_cli.optimizers.ga import Ga
from clquatre_cli.optimizers.gwo import Gwo
from clquatre_cli.optimizers.hho import Hho
from clquatre_cli.optimizers.jade import Jade
from clquatre_cli.optimizers.jso import Jso
from clquatre_cli.optimizers.l_shade import LShade
from clquatre_cli.optimizers.l_srtde import LSrtde
from clquatre_cli.optimizers.ode import Ode
from clquatre_cli.optimizers.optimizer import Optimizer
from clquatre_cli.optimizers.pso import Pso
from clquatre_cli.optimizers.quatre import Quatre
from clquatre_cli.optimizers.relay.schedule import Relay
from clquatre_cli.optimizers.sca import Sca
from clquatre_cli.optimizers.shade import Shade
from clquatre_cli.optimizers.slpso import SlPso
from clquatre_cli.optimizers.sos import Sos
from clquatre_cli.optimizers.sps_de import SpsDe
from clquatre_cli.optimizers.woa import Woa

ALGORITHMS: dict[str, type[Optimizer]] = {
    "cl-quatre": ClQuatre,
    "quatre": Quatre,
    "c-quatre": CQuatre,
    "de": De,
    "ode": Ode,
    "de-randsf": DeRandsf,
    "sps-de": SpsDe,
    "ccpso": CcPso,
    "dnlpso": DnlPso,
    "cso": Cso,
    "slpso": SlPso,
    "sos": Sos,
    "pso": Pso,
    "ga": Ga,
    "l-shade": LShade,
    "jso": Jso,
    "l-srtde": LSrtde,
    "jade": Jade,
    "shade": Shade,
    "gwo": Gwo,
    "woa": Woa,
    "hho": Hho,
    "sca": Sca,
    "abc": BeeColony,
    "cma-es": CmaEs,
    "relay": Relay,
}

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
