"""The order of the stages in revision 1. Each gets a fixed share of the budget.

1. The population stage finds a basin.
2. The descent goes to its bottom: BFGS, or SQP under constraints.
3. The polish runs CMA-ES from where the population ended.
4. The sweep tries each variable over its range. Then the polish goes on.
5. Restarts take whatever budget is left.
"""

import math

from clquatre_cli.base.jit.random import rand
from clquatre_cli.optimizers.cma.rates import usual_size
from clquatre_cli.optimizers.cma.run import MOST_FOR_FULL_MATRIX, CmaRun, stay_near_best
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search, Steps
from clquatre_cli.optimizers.operators.success_rate import FINAL_SIZE
from clquatre_cli.optimizers.relay.distribution import Distribution
from clquatre_cli.optimizers.relay.noise import search_under_noise
from clquatre_cli.optimizers.relay.population import Course, Population
from clquatre_cli.optimizers.relay.revision_1.bfgs import descend
from clquatre_cli.optimizers.relay.revision_1.settings import SCHEDULE as _SETTINGS
from clquatre_cli.optimizers.relay.settings import SETTINGS, Choices
from clquatre_cli.optimizers.relay.sqp import Sqp
from clquatre_cli.optimizers.relay.sqp_starts import converges_from_afar, restart_sqp
from clquatre_cli.optimizers.relay.sweep import sweep
from clquatre_cli.optimizers.relay.trials import Mutation


class FirstSchedule:
    def __init__(self, optimizer: Optimizer, choices: Choices) -> None:
        self.optimizer = optimizer
        self.population, self.drift, self.without = choices

    def search(self) -> Search:
        basin = yield from self._population_stage()
        if self.optimizer.noisy:
            yield from search_under_noise(self.optimizer, basin)
        sqp_works = yield from self._descent_stage()
        yield from self._polish_and_sweep(basin, sqp_works)
        if self.without == "restarts":
            yield from stay_near_best(self.optimizer, self._cma_size)
        while True:
            if sqp_works:
                yield from restart_sqp(self.optimizer)
            elif (
                self._may_use_bfgs
                and rand(self.optimizer.stream) < _SETTINGS.descent_restart_chance
            ):
                yield from self._restart_bfgs()
            else:
                yield from self._restart_cma()

    def _after(self, share: float) -> float:
        """The count of evaluations once this share of the budget more is spent."""
        return self.optimizer.evaluations + share * self.optimizer.budget

    @property
    def _cma_size(self) -> int:
        return usual_size(len(self.optimizer.free))

    @property
    def _may_descend(self) -> bool:
        """The descents keep a full matrix, as CMA-ES does, and have the same limit."""
        return self.without != "descent" and len(self.optimizer.free) <= MOST_FOR_FULL_MATRIX

    @property
    def _may_use_bfgs(self) -> bool:
        return self._may_descend and self.optimizer.constrained_batch is None

    def _population_stage(self) -> Steps[Distribution]:
        n = max(1, len(self.optimizer.free))
        decades = math.log10(self.optimizer.budget / n) - _SETTINGS.short_budget_exponent
        budget_length = min(max(decades, 0), 1)
        end = _SETTINGS.population_share.at(budget_length**2) * self.optimizer.budget
        if self.optimizer.noisy:
            end = SETTINGS.noise.population_share * self.optimizer.budget
        wanted = _SETTINGS.points_per_variable.at(budget_length) * n
        size = max(FINAL_SIZE, round(min(wanted, end / _SETTINGS.fewest_generations)))
        X, f = yield from self.optimizer.start(self.population or size)
        if len(self.optimizer.free) == 0:
            yield from self.optimizer.repeat(X)
        s = _SETTINGS
        mutation = Mutation(
            drift=self.drift,
            F_span=s.F_span.at(budget_length),
            pull=s.pull.at(budget_length),
            pull_decay=0,
            midpoint_chance=s.midpoint_chance.at(budget_length),
            least_F=s.least_F,
            centroid_chance=s.centroid_chance,
            Cr_deviation=s.Cr_deviation,
        )
        start = self.optimizer.evaluations
        course = Course(FINAL_SIZE, max(1, end - start), s.converged)
        population = Population(self.optimizer, X, f, mutation, course)
        while population.t < 1 and not population.has_converged:
            # One generation at a time, as this revision counts only the evaluations that were made.
            yield from population.go_on(until=0)
            population.t = (self.optimizer.evaluations - start) / course.span
        return population.distribution()

    def _descent_stage(self) -> Steps[bool]:
        """From the best point. Says whether there are constraints that SQP can follow."""
        if not self._may_descend:
            return False
        end = self._after(_SETTINGS.descent_share)
        if self.optimizer.constrained_batch and self.optimizer.constrained_batch.G.shape[1] > 0:
            sqp = Sqp(self.optimizer, self.optimizer.best_x)
            yield from sqp.until(end, SETTINGS.sqp_starts.near_step)
            if sqp.has_converged:
                return True
            return (yield from converges_from_afar(self.optimizer))
        basin = yield from descend(
            self.optimizer, self.optimizer.best_x, self.optimizer.incumbent.merit, end
        )
        if basin:  # finite differences end short of the last digits
            finish = CmaRun(self.optimizer, basin.mean, basin.sigma, self._cma_size, basin.shape)
            yield from finish.until(self._after(_SETTINGS.finish_share))
        return False

    def _polish_and_sweep(self, basin: Distribution, sqp_works: bool) -> Search:
        size = _SETTINGS.polish_size_factor * self._cma_size
        polish = CmaRun(self.optimizer, basin.mean, basin.sigma, size, basin.shape)
        polish.finished = self.without == "polish"
        share_before, share_after = _SETTINGS.polish_shares_beside_sqp
        end = (
            self._after(share_before)
            if sqp_works
            else _SETTINGS.polish_pause * self.optimizer.budget
        )
        yield from polish.until(end, self.optimizer.incumbent.merit)

        has_moved = False
        if self.without != "sweep":
            has_moved = yield from sweep(self.optimizer, self._after(_SETTINGS.sweep_share))
        if has_moved:  # to another valley, so the polish starts afresh there
            if self._may_use_bfgs:
                end = self._after(_SETTINGS.descent_after_sweep_share)
                yield from descend(
                    self.optimizer, self.optimizer.best_x, self.optimizer.incumbent.merit, end
                )
            polish = CmaRun(
                self.optimizer, self.optimizer.best_x, _SETTINGS.sigma_after_sweep, self._cma_size
            )

        end = self._after(share_after) if sqp_works else self.optimizer.budget
        yield from polish.until(end, self.optimizer.incumbent.merit)

    def _restart_bfgs(self) -> Search:
        """From the best of n random points. It gives up once it cannot reach the best so far."""
        X = self.optimizer.random_points(len(self.optimizer.free))
        f = yield X
        end = self._after(_SETTINGS.descent_restart_share)
        yield from descend(self.optimizer, X[f.argmin()], f.min(), end)

    def _restart_cma(self) -> Search:
        """From a random point, with a random step size and population, as in BIPOP."""
        decades = _SETTINGS.restart_sigma_decades * rand(self.optimizer.stream)
        sigma = _SETTINGS.restart_sigma * 10**-decades
        exponent = rand(self.optimizer.stream) ** 2
        size = int(self._cma_size * _SETTINGS.restart_size_factor**exponent)
        run = CmaRun(self.optimizer, self.optimizer.random_points(1)[0], sigma, size)
        yield from run.until(self.optimizer.budget, self.optimizer.incumbent.merit)
