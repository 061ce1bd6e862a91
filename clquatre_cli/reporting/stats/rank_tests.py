"""Rank tests. Lower values are better, and a positive effect favours the rival."""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np
import scipy  # it loads scipy.stats on first use, so bad input is refused without that wait

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.reporting.stats.round_off import tolerances, with_ties

SIGNED_RANK, RANK_SUM = "signed-rank", "rank-sum"
# Up to this many arrangements, p is exact even with ties. SciPy's own enumeration is slow.
MOST_ENUMERATED = 13_000


class Test(NamedTuple):
    p: float
    effect: float  # the rank-biserial correlation, from -1 to 1

    def sign(self, alpha: float) -> str:
        return "=" if self.p >= alpha or self.effect == 0 else "+" if self.effect > 0 else "-"


def signed_rank(control: Floats, rival: Floats, floor: float = 0.0) -> Test:
    """Wilcoxon's two-sided test on pairs. Equal pairs are dropped.

    Differences tie if they agree within `floor`, or within the round-off of their values.
    """
    differ = control != rival
    if not differ.any():
        return Test(1.0, 0.0)
    with np.errstate(over="ignore"):
        gains = control[differ] - rival[differ]
    sizes = np.maximum(np.abs(control[differ]), np.abs(rival[differ]))
    ranks = scipy.stats.rankdata(with_ties(np.abs(gains), tolerances(sizes, floor)))
    signed = ranks * np.sign(gains)  # in place of the differences, which may be infinite
    if 2 ** len(ranks) <= MOST_ENUMERATED:
        p = _two_sided(_sign_patterns(len(ranks)) @ ranks, signed.sum())
    else:
        p = float(scipy.stats.wilcoxon(signed).pvalue)
    return Test(p, float(signed.sum() / ranks.sum()))


def rank_sum(control: Floats, rival: Floats) -> Test:
    """The two-sided Mann-Whitney test, with its correction for ties."""
    effect = 2 * a12(control, rival) - 1
    if effect == 0:
        return Test(1.0, 0.0)
    few, many = sorted((control, rival), key=len)
    ranks = scipy.stats.rankdata(np.concatenate((few, many)))
    if math.comb(len(ranks), len(few)) <= MOST_ENUMERATED:
        sums = ranks[_subsets(len(ranks), len(few))].sum(axis=1)
        return Test(_two_sided(sums, ranks[: len(few)].sum()), effect)
    return Test(
        float(scipy.stats.mannwhitneyu(ranks[: len(few)], ranks[len(few) :]).pvalue), effect
    )


def a12(control: Floats, rival: Floats) -> float:
    """Vargha and Delaney's A: the chance that a rival's run beats a control's; a tie is half."""
    ordered = np.sort(rival)
    wins = (
        ordered.searchsorted(control, "left").sum() + ordered.searchsorted(control, "right").sum()
    )
    return float(wins / (2 * len(control) * len(rival)))


def smallest_p(test: str, control_runs: int, rival_runs: int) -> float:
    """The p of the most one-sided result that so many runs can give."""
    if test == SIGNED_RANK:
        return 2.0 ** (1 - control_runs)
    return 2 / math.comb(control_runs + rival_runs, rival_runs)


def _two_sided(distribution: Floats, observed: float) -> float:
    tail = min((distribution <= observed).mean(), (distribution >= observed).mean())
    return min(1.0, 2 * float(tail))


@functools.cache
def _sign_patterns(count: int) -> Floats:
    return np.array(list(itertools.product((-1.0, 1.0), repeat=count)))


@functools.lru_cache(maxsize=32)
def _subsets(count: int, size: int) -> Indices:
    return np.array(list(itertools.combinations(range(count), size)))


def friedman(means: Floats) -> tuple[Floats, float | None]:
    """The mean rank of each column, a row being a problem, and p if there are three columns."""
    ranks = scipy.stats.rankdata(means, axis=1)
    if min(means.shape) < 2 or means.shape[1] < 3:
        return ranks.mean(axis=0), None
    if (ranks == ranks[:, :1]).all():  # SciPy would divide by 0
        return ranks.mean(axis=0), 1.0
    return ranks.mean(axis=0), float(scipy.stats.friedmanchisquare(*ranks.T).pvalue)


def holm(p_values: list[float]) -> list[float]:
    """Holm's step-down correction (1979), in the order given."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(
        np.array(p_values)[order] * np.arange(len(order), 0, -1)
    )
    return np.minimum(adjusted, 1).tolist()
