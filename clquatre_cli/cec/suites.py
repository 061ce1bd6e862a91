"""What each suite offers. Reading this needs no compiled code."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.suite import Suite
from clquatre_cli.base.values import as_whole, parse_number

if TYPE_CHECKING:
    from clquatre_cli.base.problem import Problem

EVALUATIONS_PER_DIMENSION = 10_000
_TENTHS = tuple(range(10, 101, 10))


@dataclass
class CecSuite(Suite):
    name: str
    dimensions: tuple[int, ...]
    classes: Mapping[str, range]
    optima: tuple[int, ...]
    official_percents: tuple[int, ...]  # the checkpoints of the organisers' result files
    withdrawn: tuple[int, ...] = ()

    @property
    def default_functions(self) -> list[int]:
        return [f for f in range(1, len(self.optima) + 1) if f not in self.withdrawn]

    @property
    def file_rows(self) -> int:
        return len(self.official_percents)

    def class_of(self, problem: str) -> str | None:
        function = int(problem) if problem.isdecimal() else 0
        return next((name for name, span in self.classes.items() if function in span), None)

    def optimum(self, problem: str, dimension: int | None) -> float | None:
        return float(self.optima[int(problem) - 1]) if self.class_of(problem) else None

    def check_function(self, function: object) -> int:
        number = function.strip().lstrip("fF") if isinstance(function, str) else function
        return as_whole(f"a function of {self.name}", number, 1, len(self.optima))

    def check_dimension(self, dimension: object) -> int:
        number = parse_number(dimension)
        if number is None or number not in self.dimensions:
            raise InputError(
                f"dimension is {shown(dimension)}, which {self.name} does not define. "
                f"Choose from: {', '.join(map(str, self.dimensions))}."
            )
        return int(number)

    def problem(self, function: int, dimension: int) -> "Problem":
        from clquatre_cli.cec.steps import CecProblem

        steps = importlib.import_module(f"clquatre_cli.cec.{self.name}").steps(function, dimension)
        return CecProblem(steps, dimension, float(self.optima[function - 1]))


SUITES = {
    suite.name: suite
    for suite in (
        CecSuite(
            "cec2013",
            dimensions=(2, 5, *_TENTHS),
            classes={
                "unimodal": range(1, 6),
                "multimodal": range(6, 21),
                "composition": range(21, 29),
            },
            optima=(*range(-1400, 0, 100), *range(100, 1401, 100)),
            official_percents=(1, *_TENTHS),
        ),
        CecSuite(
            "cec2014",
            dimensions=(10, 20, 30, 50, 100),
            classes={
                "unimodal": range(1, 4),
                "multimodal": range(4, 17),
                "hybrid": range(17, 23),
                "composition": range(23, 31),
            },
            optima=tuple(range(100, 3001, 100)),
            official_percents=(1, 2, 3, 5, *_TENTHS),
        ),
        CecSuite(
            "cec2017",
            dimensions=(10, 30, 50, 100),
            classes={
                "unimodal": range(1, 4),
                "multimodal": range(4, 11),
                "hybrid": range(11, 21),
                "composition": range(21, 31),
            },
            optima=tuple(range(100, 3001, 100)),
            official_percents=(1, 2, 3, 5, *_TENTHS),
            withdrawn=(2,),
        ),
    )
}
