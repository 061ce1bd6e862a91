"""The paper's figures, and the test of our runs against one of its means."""

import csv
import math
from decimal import Decimal
from pathlib import Path

import scipy  # it loads scipy.stats on first use, so bad input is refused without that wait

from clquatre_cli.base.suite import OFFICIAL_ZERO
from clquatre_cli.reporting.stats.rank_tests import Summary, holm

CONSISTENT, BETTER, WORSE = "consistent", "better", "worse"


def published(name: str) -> list[dict[str, str]]:
    text = Path(__file__).with_name(f"{name}.csv").read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))


def p_against(ours: Summary, runs: int, mean: str, std: str, their_runs: int) -> float:
    """Welch's test against the nearest mean that would be printed with these digits."""
    half_digit = 0.5 * 10.0 ** int(Decimal(mean).as_tuple().exponent) if float(mean) else 0.0
    gap = abs(ours.mean - float(mean)) - half_digit
    # By the CEC rule both found the optimum, and what is left is the float spacing at the bias.
    if gap <= 0 or max(ours.mean, float(mean)) < OFFICIAL_ZERO:
        return 1.0
    our_std = float(std) if ours.std is None else ours.std
    a, b = our_std**2 / runs, float(std) ** 2 / their_runs
    if a + b == 0 or gap == math.inf:
        return 0.0
    freedom = 1 / ((a / (a + b)) ** 2 / max(1, runs - 1) + (b / (a + b)) ** 2 / (their_runs - 1))
    return float(2 * scipy.stats.t.sf(gap / math.sqrt(a + b), freedom))


def verdicts(p_values: list[float], lower: list[bool], alpha: float) -> list[tuple[float, str]]:
    """Holm's p and the verdict for each cell of one family."""
    return [
        (p, CONSISTENT if p >= alpha else BETTER if is_lower else WORSE)
        for p, is_lower in zip(holm(p_values), lower, strict=True)
    ]
