"""When a run of CMA-ES ends.

The tests are simpler than those of Hansen's tutorial. They use only the differences and the order
of values, so that neither the function's offset nor its scale matters.
"""

from typing import Any

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, inlined

ROUND_OFF = 4e-16  # of a value: two spacings of doubles
_SHORTEST_STEP, _LONGEST_STEP = 1e-15, 10.0  # in widths of the box
_LEAST_SIGMA = 1e-100  # C may grow while σ shrinks, until one of them would leave the range
_HOPELESS_SHARE = 0.01  # of the gap to the best of other runs, by which recent values differ
# The generations without progress that the tutorial allows: 120 + 30 n / λ.
_PATIENCE, _PATIENCE_PER_VARIABLE = 120, 30


@inlined
def has_useful_steps(sigma: float, longest_deviation: float) -> bool:
    return _SHORTEST_STEP < sigma * longest_deviation < _LONGEST_STEP and sigma > _LEAST_SIGMA


@helper
def note_progress(scalars: Any, f: Floats, by_rank: Indices, n: int, to_beat: float) -> bool:
    """Note a generation's values f. Says whether the run still gains, and may reach `to_beat`."""
    s, best, median = scalars[0], f[by_rank[0]], f[by_rank[len(f) // 2]]
    s.recent_bests[s.generation % len(s.recent_bests)] = best
    if best < s.lowest_value or median < s.lowest_median:
        s.idle_generations = 0
    else:
        s.idle_generations += 1
    s.lowest_value, s.lowest_median = min(s.lowest_value, best), min(s.lowest_median, median)
    if s.generation < len(s.recent_bests):
        return True
    low = high = best
    for value in s.recent_bests:
        low, high = min(low, value), max(high, value)
    is_flat = not max(high, median) - low > ROUND_OFF * abs(low)  # also if all are infinite
    is_hopeless = high - low < _HOPELESS_SHARE * (s.lowest_value - to_beat)
    is_stagnant = s.idle_generations > _PATIENCE + _PATIENCE_PER_VARIABLE * n / len(f)
    return not (is_flat or is_hopeless or is_stagnant)
