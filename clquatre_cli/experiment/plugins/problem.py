"""The problems of an experiment, in a form that can be hashed and sent to a worker."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from clquatre_cli.api.continuous.objective import FunctionProblem, WithArguments
from clquatre_cli.base.model.problem import Problem
from clquatre_cli.base.model.suite import Member, Suite
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.options import DECODER_REVISION
from clquatre_cli.experiment.configs.algorithms import Entry
from clquatre_cli.experiment.plugins.user_code import UserCode
from clquatre_cli.suites.registry import CATALOGUES, suite_named


@dataclass(frozen=True)
class Subject:
    suite: str
    name: str
    dimension: int
    optimum: float | None

    @property
    def rules(self) -> Suite:
        return suite_named(self.suite)

    @property
    def has_design(self) -> bool:
        """Whether a run's best point and its violation are stored."""
        return self.rules.has_designs

    @property
    def is_users_code(self) -> bool:
        return False

    def identity(self) -> dict[str, Any]:
        """All about the problem that determines a run."""
        return {"suite": self.suite, "problem": self.name, "dimension": self.dimension}

    @contextlib.contextmanager
    def problem(self, entry: Entry, run: int) -> Iterator[Problem]:
        yield CATALOGUES[self.suite].problem(Member(self.name, self.dimension), run)


@dataclass(frozen=True)
class CustomSubject(Subject):
    code: UserCode
    bounds: list[list[float]]
    args: list[Any]
    vectorized: bool
    constraints: UserCode | None = None
    integrality: list[bool] | None = None

    @property
    def has_design(self) -> bool:
        return self.constraints is not None

    @property
    def is_users_code(self) -> bool:
        return True

    def identity(self) -> dict[str, Any]:
        source: dict[str, Any] = {
            "function": self.code.name,
            "source": self.code.digest,
            "args": self.args,
        }
        if self.constraints:
            source["constraints"] = f"{self.constraints.name} {self.constraints.digest}"
        if self.integrality:
            source["integrality"] = self.integrality
        return super().identity() | source | {"bounds": self.bounds, "vectorized": self.vectorized}

    @contextlib.contextmanager
    def problem(self, entry: Entry, run: int) -> Iterator[Problem]:
        with contextlib.ExitStack() as stack:
            objective, *limits = (
                WithArguments(stack.enter_context(code.loaded()), tuple(self.args))
                for code in filter(None, (self.code, self.constraints))
            )
            g = limits[0] if limits else None
            problem = FunctionProblem(objective, self.bounds, self.vectorized, g, self.integrality)
            problem.optimum = self.optimum
            yield problem


@dataclass(frozen=True)
class RoutingSubject(Subject):
    instance: Instance

    def identity(self) -> dict[str, Any]:
        return super().identity() | {"instance": self.instance.digest, "method": DECODER_REVISION}

    @contextlib.contextmanager
    def problem(self, entry: Entry, run: int) -> Iterator[Problem]:
        from clquatre_cli.cvrp.search.decoding.problem import RoutingProblem

        yield RoutingProblem(self.instance, entry.routing["decoder"])
