"""Every comparison of one set of results, worked out once for all tables and figures."""

import dataclasses
import itertools
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clquatre_cli.api.suites import suite_named
from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.suite import Suite
from clquatre_cli.experiment.manifest import Comparison
from clquatre_cli.reporting.results import ProblemId, Results, Run, setting_name
from clquatre_cli.reporting.stats import rank_tests
from clquatre_cli.reporting.stats.rank_tests import RANK_SUM, SIGNED_RANK, Summary, Test

MOST_FOR_ALL_PAIRS = 50  # with more algorithms, only the control's pairs are tested


@dataclass(frozen=True)
class Options:
    control: str | None = None
    zero_below: float | None = None
    test: str = SIGNED_RANK
    alpha: float = 0.05


class Outcome(NamedTuple):
    """A rival against the control on one problem."""

    best_sign: str
    sign: str
    p: float
    effect: float
    a12: float


class Counts(NamedTuple):
    worse: int
    equal: int
    better: int

    def __str__(self) -> str:
        return "/".join(map(str, self))


def _counted(signs: Iterable[str]) -> Counts:
    counter = Counter(signs)
    return Counts(counter["-"], counter["="], counter["+"])


@dataclass(frozen=True)
class Duel:
    rival: str
    test: str
    outcomes: dict[ProblemId, Outcome]  # on the problems where both have runs

    def counts(self, among: list[ProblemId] | None = None) -> tuple[Counts, Counts]:
        """By best run, and by the test."""
        chosen = [each for p, each in self.outcomes.items() if among is None or p in among]
        return _counted(each.best_sign for each in chosen), _counted(each.sign for each in chosen)


class Pair(NamedTuple):
    """Two algorithms' means across the problems. The sign is by Holm's p."""

    p: float
    holm_p: float
    effect: float
    sign: str


@dataclass(frozen=True)
class Ranking:
    problems: int  # on which every ranked algorithm has runs
    mean_ranks: dict[str, float]
    friedman_p: float | None
    pairs: dict[tuple[str, str], Pair]


@dataclass(frozen=True)
class Section:
    """One comparison on one suite and dimension."""

    title: str
    suite: str
    dimension: int | None
    problems: list[ProblemId]
    control: str
    duels: list[Duel]
    ranking: Ranking | None

    @property
    def labels(self) -> list[str]:
        return [self.control, *(duel.rival for duel in self.duels)]

    @property
    def rules(self) -> Suite:
        return suite_named(self.suite)

    @property
    def heading(self) -> str:
        setting = setting_name(self.suite, self.dimension)
        if not setting or self.title == self.suite:
            return setting or self.title
        return f"{self.title} ({setting})"

    @property
    def classes(self) -> dict[str, list[ProblemId]]:
        classes: dict[str, list[ProblemId]] = {}
        for problem in self.problems:
            if name := self.rules.class_of(problem.name):
                classes.setdefault(name, []).append(problem)
        return classes


class Analysis:
    def __init__(self, results: Results, options: Options | None = None) -> None:
        self.options = options or Options()
        if self.options.zero_below is not None:
            results = dataclasses.replace(results, zero_below=self.options.zero_below)
        self.results = results
        self.values = {key: results.values(*key) for key in results.samples}
        self.summaries: dict[tuple[str, ProblemId], Summary] = {
            key: rank_tests.summary_of(values) for key, values in self.values.items()
        }
        self.sections = [
            self._section(comparison, suite, dimension, problems)
            for comparison in self._comparisons()
            for (suite, dimension), problems in results.groups().items()
        ]

    def _comparisons(self) -> list[Comparison]:
        results, labels = self.results, self.results.labels
        planned = results.manifest.comparisons if results.manifest else []
        control = self._control()
        if planned and results.manifest and self.options.control is None:
            added = [label for label in labels if label not in results.manifest.labels]
            return planned + ([Comparison("Added runs", control, added)] if added else [])
        return [Comparison(results.name, control, [label for label in labels if label != control])]

    def _control(self) -> str:
        labels, wanted = self.results.labels, self.options.control
        if label := labels[0] if wanted is None else self.results.label_like(wanted):
            return label
        raise InputError(
            f"--control is {shown(wanted)}, which {self.results.name} does not have. "
            + suggestion(wanted, labels)
        )

    def _section(
        self, comparison: Comparison, suite: str, dimension: int | None, problems: list[ProblemId]
    ) -> Section:
        control = comparison.control
        duels = [self._duel(control, rival, problems) for rival in comparison.against]
        ranking = self._ranking([control, *comparison.against], problems)
        return Section(comparison.title, suite, dimension, problems, control, duels, ranking)

    def _duel(self, control: str, rival: str, problems: list[ProblemId]) -> Duel:
        """One test for all of a rival's problems, so that its counts mean one thing."""
        runs = self.results.runs
        shared = [p for p in problems if runs(control, p) and runs(rival, p)]
        paired = self.options.test == SIGNED_RANK and all(
            _can_pair(runs(control, p), runs(rival, p)) for p in shared
        )
        outcomes = {}
        for problem in shared:
            ours, theirs = self.values[control, problem], self.values[rival, problem]
            test = (rank_tests.signed_rank if paired else rank_tests.rank_sum)(ours, theirs)
            best = "=" if theirs.min() == ours.min() else "+" if theirs.min() < ours.min() else "-"
            sign = test.sign(self.options.alpha)
            outcomes[problem] = Outcome(best, sign, *test, rank_tests.a12(ours, theirs))
        return Duel(rival, SIGNED_RANK if paired else RANK_SUM, outcomes)

    def _ranking(self, labels: list[str], problems: list[ProblemId]) -> Ranking | None:
        ranked = [label for label in labels if any((label, p) in self.values for p in problems)]
        common = [p for p in problems if all((label, p) in self.values for label in ranked)]
        if len(ranked) < 2 or not common:
            return None
        means = np.array([[self.summaries[label, p].mean for label in ranked] for p in common])
        mean_ranks, p = rank_tests.friedman(means)
        pairs = list(itertools.combinations(range(len(ranked)), 2))
        if len(ranked) > MOST_FOR_ALL_PAIRS:
            pairs = pairs[: len(ranked) - 1]
        tests = [rank_tests.signed_rank(means[:, i], means[:, j]) for i, j in pairs]
        adjusted = rank_tests.holm([test.p for test in tests])
        judged = {
            (ranked[i], ranked[j]): Pair(
                test.p, holm_p, test.effect, Test(holm_p, test.effect).sign(self.options.alpha)
            )
            for (i, j), test, holm_p in zip(pairs, tests, adjusted, strict=True)
        }
        return Ranking(
            len(common),
            dict(zip(ranked, mean_ranks.tolist(), strict=True)),
            p,
            judged,
        )


def _can_pair(ours: list[Run], theirs: list[Run]) -> bool:
    """The same run numbers, and the same seeds or none on both sides."""
    return ours[0].number is not None and [run[:2] for run in ours] == [run[:2] for run in theirs]
