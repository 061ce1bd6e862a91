"""A suite that holds its own problems, from which a config chooses by name and dimension."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from clquatre_cli.base.config_nodes import as_words, at
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.model.problem_spec import ProblemSpec
from clquatre_cli.base.model.suite import Options, Suite

if TYPE_CHECKING:
    from clquatre_cli.base.model.problem import Problem


class Member(NamedTuple):
    name: str
    dimension: int


class Catalogue(Suite, ABC):
    """Only `problem` may need compiled code. The last of its `keys` lists the names."""

    @abstractmethod
    def members(self, names: list[str], dimensions: list[str]) -> list[Member]:
        """The problems that a user's words choose. No names means the usual ones."""

    @abstractmethod
    def problem(self, member: Member, run: int = 1) -> "Problem": ...

    def spec_of(self, member: Member) -> ProblemSpec:
        return _MemberSpec(self, member.name, member.dimension, self.optimum(*member))

    def read_problems(self, config: Mapping[str, Any], folder: Path) -> list[ProblemSpec]:
        dimensions, key = as_words(config.get("dimension", [])), self.keys[-1]
        with at(config.get("dimension")):
            members = self.members([], dimensions)
        if key in config:
            with at(config[key], f"{key} is {shown(config[key])}"):
                names = as_words(config[key])
                if not names:
                    raise InputError("it names none. Leave it out for all.")
                members = self.members(names, dimensions)
        return [self.spec_of(member) for member in members]


@dataclass(frozen=True)
class _MemberSpec(ProblemSpec):
    suite: Catalogue

    @contextlib.contextmanager
    def opened(self, options: Options, run: int) -> Iterator["Problem"]:
        yield self.suite.problem(Member(self.name, self.dimension), run)
