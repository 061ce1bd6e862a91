"""A user's function as a problem of `suite: custom`."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from clquatre_cli.api.continuous.constraints import at_most_zero
from clquatre_cli.api.continuous.objective import WithArguments
from clquatre_cli.api.continuous.user_problem import UserProblem
from clquatre_cli.base.model.problem import Problem
from clquatre_cli.base.model.problem_spec import ProblemSpec
from clquatre_cli.base.model.suite import Options
from clquatre_cli.experiment.plugins.user_code import UserCode


@dataclass(frozen=True, kw_only=True)
class CustomSpec(ProblemSpec):
    code: UserCode
    bounds: list[list[float]]
    args: list[Any]
    vectorized: bool
    constraints: UserCode | None
    integrality: list[bool] | None

    @contextlib.contextmanager
    def opened(self, options: Options, run: int) -> Iterator[Problem]:
        with contextlib.ExitStack() as stack:

            def load(code: UserCode) -> WithArguments:
                return WithArguments(stack.enter_context(code.loaded()), tuple(self.args))

            objective, constraints = load(self.code), []
            if self.constraints:
                constraints.append(at_most_zero(load(self.constraints), self.vectorized))
            yield UserProblem(
                objective,
                self.bounds,
                vectorized=self.vectorized,
                constraints=constraints,
                integrality=self.integrality,
                optimum=self.optimum,
            )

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

    @property
    def is_users_code(self) -> bool:
        return True

    @property
    def has_design(self) -> bool:
        return self.constraints is not None
