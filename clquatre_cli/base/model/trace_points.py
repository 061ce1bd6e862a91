"""The evaluation counts at which a run's progress is recorded."""

import functools

_POINTS_A_DECADE, _DECADES = 5, 12


def evaluations_at(percent: int, budget: int) -> int:
    """Rounded up, in whole numbers, which stay exact for any budget."""
    return (percent * budget + 99) // 100


@functools.cache
def trace_points(budget: int) -> tuple[int, ...]:
    """Every 1% of the budget, and five a decade below 10% for logarithmic axes."""
    early = {round(10 ** (k / _POINTS_A_DECADE)) for k in range(_POINTS_A_DECADE * _DECADES)}
    regular = {evaluations_at(percent, budget) for percent in range(1, 101)}
    return tuple(sorted(regular | {count for count in early if count * 10 < budget}))
