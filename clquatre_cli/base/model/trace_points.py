"""The evaluation counts at which a run's progress is recorded."""

import functools


def evaluations_at(percent: int, budget: int) -> int:
    return -(-percent * budget // 100)


@functools.cache
def trace_points(budget: int) -> tuple[int, ...]:
    """Every 1% of the budget, and five a decade below 10% for logarithmic axes."""
    early = {round(10 ** (fifth / 5)) for fifth in range(60)}
    regular = {evaluations_at(percent, budget) for percent in range(1, 101)}
    return tuple(sorted(regular | {count for count in early if count * 10 < budget}))
