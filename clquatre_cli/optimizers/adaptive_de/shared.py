"""The loop of JADE and its heirs SHADE, L-SHADE and jSO. Each of those sets its `Rules`.

U holds the trials, and t is the fraction of the budget used. `pbest` has the steps.
"""

from abc import abstractmethod
from typing import Any

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream
from clquatre_cli.base.model.allowance import Allowance, try_to_spend
from clquatre_cli.optimizers.adaptive_de.pbest import (
    Population,
    current_to_pbest,
    first_population,
    select_and_learn,
    shrink,
)
from clquatre_cli.optimizers.adaptive_de.rules import Rules
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.operators.repair import midpoint, repair

FIRST_MEAN = 0.5  # of F and of Cr
FINAL_POPULATION = 4  # of one that shrinks
_USUAL_POPULATION = 100


class PbestFamily(Optimizer):
    population: int | None
    archive: float
    p: float
    repair: str

    def search(self) -> Search:
        X, f = yield from self.start(self.population or self.usual_population())
        p = first_population(X, f, self.archive, self.initial_memory())
        # Numba takes a microsecond to recognise a named tuple, so the kernel gets plain ones.
        arrays, by_midpoint = tuple(p), self.repair == "midpoint"
        stream, U, fU = self.stream, X[:0], f[:0]
        while True:
            rules, progress = tuple(self.rules()), (self.evaluations, self.budget)
            U = self.run_ahead(
                _generations, stream, arrays, U, fU, rules, progress, self.box, by_midpoint
            )
            if not by_midpoint:  # which spares compiling the other repairs
                repair(self.repair, stream, U, self.low, self.high, p.pool, p.rows)
            self.X = p.pool[: len(U)]
            fU = yield U

    @abstractmethod
    def initial_memory(self) -> Floats: ...

    @abstractmethod
    def rules(self) -> Rules:
        """Those that hold now."""

    def usual_population(self) -> int:
        return _USUAL_POPULATION


@kernel
def shrunk(initial: int, t: float) -> int:
    """The size of a population that falls linearly with the budget used."""
    return round(initial + (FINAL_POPULATION - initial) * t)


@kernel
def _generations(
    allowance: Allowance,
    stream: Stream,
    arrays: tuple[Any, ...],
    U: Floats,
    fU: Floats,
    plain_rules: tuple[Any, ...],
    progress: tuple[int, int],
    box: Floats,
    by_midpoint: bool,
) -> Floats:
    """Select among the last trials U, if any, and go on until there are some for Python."""
    p, rules = Population(*arrays), Rules(*plain_rules)
    evaluations, budget = progress
    while True:
        t = evaluations / budget
        if len(U):
            select_and_learn(stream, p, U, fU, rules)
            if rules.shrinks:
                shrink(p, shrunk(len(p.f), t))
        U, is_outside = current_to_pbest(stream, p, rules, t, box)
        if not by_midpoint:
            return U
        if is_outside:
            midpoint(U, box[0], box[1], p.pool, p.rows)
        evaluations += len(U)
        if evaluations / budget >= rules.until:
            return U
        is_spent, fU = try_to_spend(allowance, U)
        if not is_spent:
            return U
