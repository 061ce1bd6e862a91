"""The problems of an experiment, in a form that can be hashed and sent to a worker."""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from clquatre_cli.api.objective import FunctionProblem, WithArguments
from clquatre_cli.api.suites import get_problem
from clquatre_cli.base.problem import Problem
from clquatre_cli.cec.suites import EVALUATIONS_PER_DIMENSION, SUITES
from clquatre_cli.cvrp.instance import Instance
from clquatre_cli.cvrp.options import DEFAULT_BUDGET, METHOD_REVISION
from clquatre_cli.experiment.entries import Entry
from clquatre_cli.experiment.user_code import UserCode

_cec_problem = functools.lru_cache(maxsize=512)(get_problem)


@dataclass(frozen=True)
class Subject:
    suite: str
    name: str
    dimension: int
    optimum: float | None

    @property
    def usual_budget(self) -> int:
        return EVALUATIONS_PER_DIMENSION * self.dimension

    def identity(self) -> dict[str, Any]:
        """All about the problem that determines a run."""
        return {"suite": self.suite, "problem": self.name, "dimension": self.dimension}

    @contextlib.contextmanager
    def problem(self, entry: Entry) -> Iterator[Problem]:
        yield _cec_problem(self.suite, int(self.name), self.dimension)


def cec_subject(suite: str, function: int, dimension: int) -> Subject:
    return Subject(suite, str(function), dimension, float(SUITES[suite].optima[function - 1]))


@dataclass(frozen=True)
class CustomSubject(Subject):
    code: UserCode
    bounds: list[list[float]]
    args: list[Any]
    vectorized: bool

    def identity(self) -> dict[str, Any]:
        source = {"function": self.code.name, "source": self.code.digest, "args": self.args}
        return super().identity() | source | {"bounds": self.bounds, "vectorized": self.vectorized}

    @contextlib.contextmanager
    def problem(self, entry: Entry) -> Iterator[Problem]:
        with self.code.loaded() as function:
            objective = WithArguments(function, tuple(self.args))
            problem = FunctionProblem(objective, self.bounds, self.vectorized)
            problem.optimum = self.optimum
            yield problem


@dataclass(frozen=True)
class RoutingSubject(Subject):
    instance: Instance

    @property
    def usual_budget(self) -> int:
        return DEFAULT_BUDGET

    def identity(self) -> dict[str, Any]:
        return super().identity() | {"instance": self.instance.digest, "method": METHOD_REVISION}

    @contextlib.contextmanager
    def problem(self, entry: Entry) -> Iterator[Problem]:
        from clquatre_cli.cvrp.problem import RoutingProblem

        yield RoutingProblem(self.instance, entry.routing["decoder"])
