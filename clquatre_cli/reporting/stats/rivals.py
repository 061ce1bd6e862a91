"""One rival against the control: which test applies, and what it says on each problem."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.reporting.results import Key, ProblemId, Results, Run
from clquatre_cli.reporting.stats import rank_tests
from clquatre_cli.reporting.stats.rank_tests import RANK_SUM, SIGNED_RANK
from clquatre_cli.reporting.stats.round_off import resolution, tolerances, with_ties
from clquatre_cli.reporting.stats.summary import Summary, welch_p

WELCH, NO_TEST = "welch", "none"
_FEWEST_TO_SHOW_SORTING = 5


class Outcome(NamedTuple):
    """On one problem. None stands for what cannot be told from published figures."""

    best_sign: str | None  # of the best runs: - if the rival is worse, =, or + if it is better
    sign: str | None  # likewise, by the test
    p: float | None = None
    effect: float | None = None
    a12: float | None = None


class Counts(NamedTuple):
    """The problems on which a rival is worse than the control, equal to it, and better."""

    worse: int
    equal: int
    better: int

    def __str__(self) -> str:
        return "/".join(map(str, self))


def _counted(signs: Iterable[str | None]) -> Counts:
    counter = Counter(signs)
    return Counts(counter["-"], counter["="], counter["+"])


@dataclass(frozen=True)
class RivalResults:
    """How one rival fares against the control."""

    label: str
    test: str
    reason: str  # why that test
    outcomes: dict[ProblemId, Outcome]  # on the problems that both have

    def counts(self, among: list[ProblemId] | None = None) -> tuple[Counts, Counts]:
        """By best run, and by the test."""
        chosen = [each for p, each in self.outcomes.items() if among is None or p in among]
        return _counted(each.best_sign for each in chosen), _counted(each.sign for each in chosen)


@dataclass(frozen=True)
class SignificanceTests:
    """Chooses the test that two algorithms' results allow, and makes it on each problem."""

    results: Results
    values: Mapping[Key, Floats]
    summaries: Mapping[Key, Summary]
    wanted_test: str | None
    alpha: float

    def compare(self, control: str, rival: str, problems: list[ProblemId]) -> RivalResults:
        """One test for all of a rival's problems, so that its counts mean one thing."""
        has = self.results.has
        pairs = {
            p: ((control, p), (rival, p)) for p in problems if has(control, p) and has(rival, p)
        }
        if any(key in self.results.reported for pair in pairs.values() for key in pair):
            outcomes = {p: self._by_means(*pair) for p, pair in pairs.items()}
            if any(outcome.sign for outcome in outcomes.values()):
                return RivalResults(rival, WELCH, "only means and deviations are known", outcomes)
            reason = "that needs deviations and the number of runs (--runs N)"
            return RivalResults(rival, NO_TEST, reason, outcomes)
        test, reason = self._choose(list(pairs.values()))
        return RivalResults(
            rival, test, reason, {p: self._by_runs(*pair, test) for p, pair in pairs.items()}
        )

    def _choose(self, pairs: list[tuple[Key, Key]]) -> tuple[str, str]:
        if self.wanted_test == RANK_SUM:
            return RANK_SUM, ""
        samples = [[self.results.samples[key] for key in pair] for pair in pairs]
        if all(_share_seeds(*pair) for pair in samples):
            return SIGNED_RANK, ""
        cannot = "the runs cannot be paired with the control's, as "
        if not all(_share_numbers(*pair) for pair in samples):
            return RANK_SUM, cannot + "their counts or seeds differ, or there is no `run` column"
        if any(all(_is_sorted(self.values[key]) for key in pair) for pair in pairs):
            return RANK_SUM, cannot + "they are sorted by result and have no seeds"
        if self.wanted_test == SIGNED_RANK:
            return (
                SIGNED_RANK,
                "--test asks for it. It holds only if like run numbers shared a seed",
            )
        return RANK_SUM, cannot + "no seeds are given (if they shared seeds: --test signed-rank)"

    def _by_runs(self, control: Key, rival: Key, kind: str) -> Outcome:
        samples = [self.results.sign * self._in_pairing_order(key) for key in (control, rival)]
        both, floor = np.concatenate(samples), resolution(self.results, control[1])
        ours, theirs = np.split(with_ties(both, tolerances(both, floor)), [len(samples[0])])
        if kind == SIGNED_RANK:
            test = rank_tests.signed_rank(ours, theirs, floor)
        else:
            test = rank_tests.rank_sum(ours, theirs)
        best = _sign(ours.min(), theirs.min(), 0.0)
        return Outcome(best, test.sign(self.alpha), *test, rank_tests.a12(ours, theirs))

    def _in_pairing_order(self, key: Key) -> Floats:
        runs = self.results.samples[key]
        if len({run.seed for run in runs} - {None}) < len(runs):
            return self.values[key]
        return self.values[key][sorted(range(len(runs)), key=lambda i: str(runs[i].seed))]

    def _by_means(self, control: Key, rival: Key) -> Outcome:
        ours, theirs = self.summaries[control], self.summaries[rival]
        floor = max(self.margin(control), self.margin(rival))
        best, loss = None, self.results.sign
        if ours.best is not None and theirs.best is not None:
            best = _sign(loss * ours.best, loss * theirs.best, floor)
        runs = self.results.count(*control) or 0, self.results.count(*rival) or 0
        if ours.std is None or theirs.std is None or min(runs) < 2:
            return Outcome(best, None)
        sign = _sign(loss * ours.mean, loss * theirs.mean, floor)
        if sign == "=":
            return Outcome(best, sign, 1.0)
        p = welch_p(abs(ours.mean - theirs.mean), (ours.std, theirs.std), runs)
        return Outcome(best, sign if p < self.alpha else "=", p)

    def margin(self, key: Key) -> float:
        """How far round-off, or a table's printed digits, may have moved this cell's figures."""
        reported = self.results.reported.get(key)
        return max(resolution(self.results, key[1]), reported.rounding if reported else 0.0)


def _sign(ours: float, theirs: float, floor: float) -> str:
    allowed = tolerances(np.array([ours, theirs]), floor).max()
    if ours == theirs or math.fabs(ours - theirs) <= allowed:
        return "="
    return "+" if theirs < ours else "-"


def _share_seeds(ours: list[Run], theirs: list[Run]) -> bool:
    seeds = {run.seed for run in ours} - {None}
    return len(seeds) == len(ours) == len(theirs) and seeds == {run.seed for run in theirs}


def _share_numbers(ours: list[Run], theirs: list[Run]) -> bool:
    """And no seed says otherwise."""
    numbers = [[run.number for run in runs] for runs in (ours, theirs)]
    seeded = any(run.seed is not None for run in (*ours, *theirs))
    return ours[0].number is not None and numbers[0] == numbers[1] and not seeded


def _is_sorted(values: Floats) -> bool:
    in_order = (values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all()
    return bool(in_order) and len(set(values.tolist())) >= _FEWEST_TO_SHOW_SORTING
