"""Runs in memory, whoever computed them."""

import functools
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from clquatre_cli.api.suites import suite_named
from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.suite import OFFICIAL_ZERO, Suite
from clquatre_cli.experiment.manifest import Manifest


class ProblemId(NamedTuple):
    suite: str  # empty if the file does not say
    dimension: int | None
    name: str

    def __str__(self) -> str:
        return f"f{self.name}" if self.name.isdigit() else self.name

    @property
    def rules(self) -> Suite:
        return suite_named(self.suite)


class Run(NamedTuple):
    """None stands for what the file does not say."""

    number: int | None = None
    seed: float | str | None = None
    evaluations: int | None = None
    best: float | None = None
    error: float | None = None
    rounding: str | None = None


Samples = dict[tuple[str, ProblemId], list[Run]]  # by label and problem, in order of run number


@dataclass(frozen=True)
class Results:
    name: str
    samples: Samples
    folder: Path | None = None  # an experiment's own
    manifest: Manifest | None = None
    zero_below: float = OFFICIAL_ZERO
    possible_suites: tuple[str, ...] = ()  # where the suite is not stated, but some are ruled out
    notes: list[str] = field(default_factory=list)

    @functools.cached_property
    def labels(self) -> list[str]:
        planned = self.manifest.labels if self.manifest else []
        return list(dict.fromkeys([*planned, *(label for label, _ in self.samples)]))

    @functools.cached_property
    def problems(self) -> list[ProblemId]:
        """Functions in order of their numbers; named problems as they were listed."""
        found = dict.fromkeys([*self.planned, *(problem for _, problem in self.samples)])
        return sorted(found, key=lambda p: (p.name.isdigit() and (len(p.name), p.name)) or (0, ""))

    @functools.cached_property
    def planned(self) -> dict[ProblemId, dict]:
        """The manifest's record of each problem."""
        records = self.manifest.problems if self.manifest else []
        return {ProblemId(p["suite"], p["dimension"], p["problem"]): p for p in records}

    @functools.cached_property
    def measures(self) -> dict[ProblemId, str]:
        """What is compared on each problem: `error` if every run has one, and otherwise `best`."""
        return {problem: self._measure(problem) for problem in self.problems}

    def _measure(self, problem: ProblemId) -> str:
        runs = [run for label in self.labels for run in self.runs(label, problem)]
        if len(roundings := {run.rounding for run in runs if run.rounding}) > 1:
            raise InputError(
                f"{self.name}: {problem} has costs with rounding {' and '.join(sorted(roundings))}"
                ", which are not alike. Run both with the same `rounding:`."
            )
        for measure in ("error", "best"):
            if all(getattr(run, measure) is not None for run in runs):
                return measure
        raise InputError(
            f"{self.name}: on {problem} some runs have only `error` and others only `best`. "
            "Give all of them the same column."
        )

    def label_like(self, text: str) -> str | None:
        return next((own for own in self.labels if own.casefold() == text.strip().casefold()), None)

    def quantity(self, problems: list[ProblemId]) -> str:
        """What the figures for these problems are, in a word."""
        words = {"error" if self.measures[p] == "error" else p.rules.quantity for p in problems}
        return " or ".join(sorted(words))

    def runs(self, label: str, problem: ProblemId) -> list[Run]:
        return self.samples.get((label, problem), [])

    def values(self, label: str, problem: ProblemId) -> Floats:
        measure = self.measures[problem]
        values = np.array([getattr(run, measure) for run in self.runs(label, problem)], dtype=float)
        if measure == "error":
            values[np.abs(values) < self.zero_below] = 0
        return values

    def groups(self) -> dict[tuple[str, int | None], list[ProblemId]]:
        """The problems that are counted together, by suite and dimension."""
        groups: dict[tuple[str, int | None], list[ProblemId]] = {}
        for suite in dict.fromkeys(problem.suite for problem in self.problems):
            problems = [problem for problem in self.problems if problem.suite == suite]
            dimensions = sorted({problem.dimension for problem in problems}, key=lambda d: d or 0)
            # A routing instance, or a user's function, has a size of its own.
            rules = suite_named(suite)
            one_size_each = len({problem.name for problem in problems}) == len(problems)
            if one_size_each and rules.own_sizes and (rules.has_records or len(dimensions) > 1):
                groups[suite, None] = problems
            else:
                groups |= {
                    (suite, d): [p for p in problems if p.dimension == d] for d in dimensions
                }
        return groups


def setting_name(suite: str, dimension: int | None) -> str:
    return ", ".join(filter(None, (suite, dimension and f"D = {dimension}")))  # type: ignore[arg-type]
