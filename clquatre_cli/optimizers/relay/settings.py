"""The tuning constants of Relay. docs/explanation/relay-results.md says how they were tuned.

A change to any of them changes the results, so it needs a new revision in `relay.py`. Revision 1
shares those of the sweep, of SQP and of noise, and some of the population's.

Lengths are in widths of the box. A share is of the budget that is left, unless it says otherwise. A
patience is the number of short steps after which a descent pauses. n is the number of variables
that are not fixed. The groups are named tuples, so that Numba compiles them in as constants.
"""

import math
from typing import NamedTuple

_SHORT_BUDGET = 100  # evaluations for each variable


class Choices(NamedTuple):
    """What a user may set. `Relay` explains them."""

    population: int | None
    drift: float
    without: str


class ByBudget(NamedTuple):
    """A setting for budgets of 100 n, 1,000 n and 10,000 n evaluations."""

    short: float
    medium: float
    long: float

    def at(self, evaluations_per_variable: float) -> float:
        """Between those budgets it goes by the logarithm. Beyond them it stays."""
        decades = min(max(math.log10(max(evaluations_per_variable, 1) / _SHORT_BUDGET), 0), 2)
        if decades < 1:
            return self.short + decades * (self.medium - self.short)
        return self.medium + (decades - 1) * (self.long - self.medium)


class Decades(NamedTuple):
    """A length that is drawn evenly from the decades below its largest value."""

    largest: float
    decades: float


class StageSettings(NamedTuple):
    least_batch: int = 8  # of a random sample, so that workers are busy
    most_first_points: int = 100  # below that, there is one for each variable
    least_gain: float = 1e-9  # of the value's size: a smaller one is no new best point

    opening_share: ByBudget = ByBudget(1, 0.25, 0.02)  # of the whole budget
    opening_patience: ByBudget = ByBudget(6, 10, 20)
    smooth_patience: float = 30  # if there are no ripples, and one more for each variable

    # Without ripples, more descents follow it, up to this share of the whole budget.
    more_descents_share: ByBudget = ByBudget(1, 0.25, 0.01)
    least_for_descent: float = 0.3  # times the cost of the opening

    least_for_population: float = 50  # evaluations that are left for each variable
    population_share: ByBudget = ByBudget(0.72, 0.65, 0.82)
    descent_share: float = 0.5  # from its best point

    # Refining a new best point.
    refining_share: float = 0.9  # for the descent
    refining_patience: float = 60
    least_for_sweep: float = 130  # evaluations that are left for each variable
    sweep_share: float = 0.5
    polish_share: float = 0.28  # and as much again, each time that this has brought a gain,
    closing_in: float = 0.5  # or has cut the step size to this share
    polish_sigma: float = 0.03  # where no descent has shown the basin
    least_for_last_digits: float = 2000  # of the budget for each variable, in a smooth basin


class ConstrainedSettings(NamedTuple):
    most_for_sqp: int = 500  # variables: each of its steps takes n³ operations
    opening_share: ByBudget = ByBudget(0.6, 0.15, 0.03)  # of the whole budget
    population_share: float = 0.55
    sqp_share: float = 0.4
    polish_size_factor: int = 2  # times the usual population of CMA-ES
    polish_share: float = 0.6
    polish_share_beside_sqp: float = 0.2
    sweep_share: float = 0.4


class RestartSettings(NamedTuple):
    near_descent_weight: ByBudget = ByBudget(1, 1, 0.4)
    far_descent_weight: ByBudget = ByBudget(1.1, 0.6, 1.8)
    near_cma_weight: float = 1
    far_cma_weight: float = 0.65
    near_population_weight: ByBudget = ByBudget(1, 1, 3)
    far_population_weight: ByBudget = ByBudget(1, 1.35, 4)
    # The descents' weights are multiplied by one of these.
    smooth_factor: ByBudget = ByBudget(
        6, 6, 1.5
    )  # if the best basin is smooth, and the population did no better
    rough_factor: float = 0.27  # if it is not smooth
    head_start: float = 0.05  # of the whole budget, which each kind counts as having spent
    least_for_long_kinds: float = 150  # evaluations that are left for each variable

    descents_at_once: int = 3
    descent_cost: float = 0.6  # about, times that of the opening, as most give up early
    descent_starts: int = 4  # the points of which the best is taken
    patience: float = 20
    descent_radius: Decades = Decades(0.43, 0.7)
    # In place of a step in all variables, a few are drawn anew and the others only nudged.
    redraw_chance: float = 0.4
    redrawn: float = 2.5  # on average
    nudge: float = 0.017

    near_cma_sigma: Decades = Decades(0.08, 1.3)
    far_cma_sigma: Decades = Decades(0.2, 1.3)
    cma_size_factor: float = 4  # the most, times the usual population
    least_for_large_cma: float = 500  # evaluations that are left for each variable

    population_radius: Decades = Decades(0.17, 0.8)
    near_share: float = 0.5
    near_effort: float = 1500  # the most evaluations for each variable
    far_share: float = 0.7


class PopulationSettings(NamedTuple):
    usual_share: float = 0.65  # a run has the settings of a budget of which it is this share
    points_per_variable: ByBudget = ByBudget(3, 7.8, 17.4)
    fewest_generations: float = 23  # of the first size: a tiny budget gets a smaller population
    last_size: int = 6

    # The descents that look ahead, at these shares of the run.
    least_for_looks: float = 2000  # evaluations for each variable
    first_look: float = 0.4
    look_interval: float = 0.1
    look_share: float = 0.008  # of the run, for each
    patience: float = 25

    drift: float = 0.4  # the default of the parameter of that name
    drift_ramp: float = 0.4  # the drift starts this much weaker, and ends this much stronger
    least_F: ByBudget = ByBudget(0.43, 0.42, 0.403)  # the mean scale factor where no trial succeeds
    F_span: ByBudget = ByBudget(0.28, 0.27, 0.34)  # what a high success rate adds to it
    F_deviation: float = 0.02
    Cr_deviation: float = 0.1
    Cr_memory_slots: int = 5
    pull: ByBudget = ByBudget(0.95, 0.945, 0.85)  # towards the guide, as a multiple of F
    pull_decay: float = 0.12  # the pull weakens by this times the success rate
    centroid_chance: float = 0.5  # that the guide is the best points' centroid, and not one of them
    centroid_share: float = 0.25  # of the top population, at least, that makes that centroid
    midpoint_chance: ByBudget = ByBudget(0.6, 0.6, 0.36)  # for a trial outside the box
    converged: float = 1e-11  # the distance from the best point to the median one
    # Later stages start from the population's shape, as it was while it still had this many points
    # for each variable. The shape's eigenvalues are raised to the power `shape_trust`.
    shape_points_per_variable: int = 3
    shape_trust: float = 0.6
    least_sigma: float = 1e-12


# L-SRTDE's own settings, for the ablation of each departure from it.
WITHOUT_DEPARTURE: dict[str, dict[str, float]] = {
    "centroid": {"centroid_chance": 0},
    "pull": {"pull": 1, "pull_decay": 0},
    "midpoint": {"midpoint_chance": 0},
    "f-law": {"least_F": 0.4, "F_span": 0.25},
    "cr-law": {"Cr_deviation": 0.05},
}


class Differences(NamedTuple):
    step: float
    central: bool


class DescentSettings(NamedTuple):
    # Each kind of finite difference serves until it no longer gives a way down.
    differences: tuple[Differences, ...] = (
        Differences(1e-9, central=False),
        Differences(1e-7, central=True),
        Differences(1e-9, central=True),
    )
    # If the first kind fails within a few steps, the function may have few digits, or be stepped.
    coarse_differences: Differences = Differences(1e-3, central=True)
    fewest_steps: int = 3
    least_forward_step: float = 2e-7  # after a shorter step, the differences are central
    first_scale: float = 2  # of H, over the largest first derivative
    longest_step: float = 0.25
    least_curvature: float = 1e-12  # the cosine of a step and its change of gradient, to be learned
    most_for_full_matrix: int = 1000  # variables
    remembered_steps: int = 30  # with more variables, in place of the matrix
    # It has converged once its last few gains are under a share of the value, and gives up once
    # they are under a share of its gap to the best point.
    recent_gains: int = 4
    least_gain: float = 1e-12
    hopeless_share: float = 0.01
    repeat_share: float = 1e-5  # of all its gains: within this of the best value, it repeats that
    # On a smooth basin, only about so many steps at the end are short.
    short_step: float = 1e-4
    last_steps: float = 8
    last_steps_per_variable: float = 0.5
    # The polish starts with the longest of the last steps, and the Hessian's shape.
    recent_steps: int = 8
    least_sigma: float = 1e-9
    shape_trust: float = 0.9


class LineSearchSettings(NamedTuple):
    multiples: tuple[float, ...] = (1.0, 0.3)  # of a step, tried together; the longest first
    most_extension: float = 2.5  # of the longest of those
    backtracking: tuple[float, float] = (0.01, 0.5)  # the least and most that is left of a step
    near_enough: float = 1.25  # the ratio within which a known point serves for the vertex
    shortest_step: float = 1e-12


class StencilSettings(NamedTuple):
    widths: tuple[float, ...] = (0.33, 0.18)  # at most a third
    # Each is shortened by up to this share, so that it cannot fall in step with regular ripples.
    jitter: float = 0.2
    multiples: tuple[float, ...] = (1.0, 0.5, 0.2)  # of the step to the parabolas' vertices
    longest_step: float = 0.5


class SqpStartSettings(NamedTuple):
    tries: int = 3  # from random points. If none converges, the constraints are not smooth.
    try_share: float = 0.05  # these two are of the whole budget
    restart_share: float = 0.2
    near_step: float = 0.02  # SQP's first step from a good point
    far_step: float = 1.0  # and from a random one
    perturbation_chance: float = 0.7  # that it restarts from the best point, perturbed
    perturbed_variables: int = 2  # on average
    integer_perturbation: int = 3  # the number of neighbouring values that an integer may take


class SqpSettings(NamedTuple):
    """Values and constraints are scaled so that their first gradients have length 1."""

    difference: float = 1e-8  # the step of the forward differences
    iterations: int = 40  # the most, and some more for each variable
    iterations_per_variable: int = 6
    converged: float = 1e-6  # the length of a step, and the violation, at a solution
    least_step: float = 1e-10
    most_failures: int = 3  # of the line search. Each resets the Hessian.
    damping: float = 0.2  # the least share of its curvature that an update leaves along the step
    margin: float = 1e-11  # how far inside the constraints a step aims
    slack_cost: float = 1e3  # of a violation, where the linearised constraints conflict
    penalty_factor: float = 1.5  # a constraint's penalty is at least this times its multiplier,
    least_penalty: float = 1e-6  # and this besides
    most_backtracks: int = 8
    backtrack_divisor: int = 4
    # After so many backtracks it looks for a jump: a rise of many times what the gradients allow.
    backtracks_before_jump: int = 4
    jump_factor: int = 10
    least_jump_step: int = 100  # in steps of the differences
    jump_clearance: int = 2  # likewise: how far before a jump the variable is bounded


class SweepSettings(NamedTuple):
    passes: int = 3  # over all variables
    grid_points: int = 60  # over a variable's range
    refined_points: int = 4  # the best of those, which are refined
    halvings: int = 7  # of the step with which they are
    far_move: float = 0.25  # in cells of the grid: a shorter move has stayed in its valley
    # Until a variable has moved far, it ends after a third of them, but at least this many.
    patience_divisor: int = 3
    least_patience: int = 4


class LandscapeSettings(NamedTuple):
    pairs_tested: int = 3  # of sets of variables, for an interaction
    least_interaction: float = 1e-6  # as a share of the sets' own effects
    line_points: int = 31
    fewest_inflections: int = 8  # along that line, that count as ripples
    round_off: float = 1e-12  # of a value: a smaller curvature has no sign


class NoiseSettings(NamedTuple):
    population_share: float = 0.3
    least_first_sigma: float = 0.05  # lucky draws may have shrunk the population too far
    repeats: int = 2  # points of each generation that are evaluated twice, to measure the noise
    generations: int = 5  # over which the noise and the spread of the values are measured
    least_spread: float = 1.5  # times the noise: with less, the ranking is mostly chance
    widening: float = 1.5  # of the step size, when the ranking is mostly chance
    largest_sigma: float = 0.3
    fewest_generations: int = 15  # that must be left after the population has doubled


class Settings(NamedTuple):
    stages: StageSettings = StageSettings()
    constrained: ConstrainedSettings = ConstrainedSettings()
    restarts: RestartSettings = RestartSettings()
    population: PopulationSettings = PopulationSettings()
    stencil: StencilSettings = StencilSettings()
    descent: DescentSettings = DescentSettings()
    line_search: LineSearchSettings = LineSearchSettings()
    sqp_starts: SqpStartSettings = SqpStartSettings()
    sqp: SqpSettings = SqpSettings()
    sweep: SweepSettings = SweepSettings()
    landscape: LandscapeSettings = LandscapeSettings()
    noise: NoiseSettings = NoiseSettings()


SETTINGS = Settings()
