"""Telling a row that sums up the others, by its name or by its numbers."""

import math
import re
import statistics
from collections.abc import Callable, Sequence
from decimal import Decimal

from clquatre_cli.base.values import folded

_NAME = re.compile(
    r"(grand|sub)?totals?|sum|mean|average|avg\.?|median|std|"
    r"(mean|average|avg\.?|final|friedman)?rank(ing)?|w/[tl]/[tl]|[-+=≈]*(/[-+=≈]*){2}"
)
_COINCIDENCE = 1e-3  # a match that is likelier than this to be chance is no evidence
_COARSEST_ROUNDING = 0.01  # of a figure: tables print at least three digits
_ROUND_OFF = 1e-12
_SUMMARIES: dict[str, Callable[[Sequence[float]], float]] = {
    "sum": math.fsum,
    "mean": statistics.fmean,
    "least": min,
    "greatest": max,
    "median": statistics.median,
}


def is_total(name: str) -> bool:
    """Whether this is what a table's closing rows are called."""
    return bool(_NAME.fullmatch(folded(name).rstrip(":")))


def summary_kind(columns: Sequence[tuple[Sequence[float], float]]) -> str | None:
    """What a row is of those above it in every column, such as their "mean"; or None.

    Each column has the numbers above, and the row's own. The match must be too close for chance.
    """
    finite = [(above, own) for above, own in columns if all(map(math.isfinite, (*above, own)))]
    if not finite or any(len(above) < 2 for above, _ in finite):
        return None
    for kind, summary in _SUMMARIES.items():
        chance = 1.0
        for above, own in finite:
            chance *= _chance_of_match(kind, summary, above, own)
            if chance == math.inf:
                break
        # The same row over again is no summary, though it may be the least in every column.
        is_copy = any(all(a[k : k + 1] == [own] for a, own in finite) for k in _matches(*finite[0]))
        if chance < _COINCIDENCE and not is_copy:
            return kind
    return None


def _matches(above: Sequence[float], own: float) -> list[int]:
    return [k for k, value in enumerate(above) if value == own][:10]


def _chance_of_match(
    kind: str, summary: Callable[[Sequence[float]], float], above: Sequence[float], own: float
) -> float:
    """That an ordinary row would come as close; infinite if this one does not match."""
    try:
        expected = summary(above)
    except OverflowError:
        return math.inf
    miss = abs(expected - own)
    if miss > _COARSEST_ROUNDING * max(map(abs, (*above, own))):
        return math.inf
    errors = [_rounding_error(value) for value in above]
    allowed = _rounding_error(own) + {"sum": sum(errors), "mean": statistics.fmean(errors)}.get(
        kind, 0
    )
    if miss > allowed:
        return math.inf
    spread = max(above) - min(above)
    if kind == "sum":  # it lies far from the others, unless one of them outweighs the rest
        spread = max(spread, abs(own) - max(map(abs, above))) if own not in above else 0
    elif kind != "mean" and (len(set(above)) < len(above) or own == 0):
        return 1.0  # results tie often here
    step = max(2 * allowed, min(map(_last_digit, (*above, own))))
    return min(1.0, max(step / spread, _ROUND_OFF)) if spread > 0 else 1.0


def _last_digit(value: float) -> float:
    """The place of a number's last digit, which is 1 for a whole number."""
    return 10.0 ** min(0, int(Decimal(repr(float(value))).normalize().as_tuple().exponent))


def _rounding_error(value: float) -> float:
    place = 10.0 ** int(Decimal(repr(float(value))).normalize().as_tuple().exponent)
    return max(min(place, _COARSEST_ROUNDING * abs(value)) / 2, _ROUND_OFF * abs(value))
