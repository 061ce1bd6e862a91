"""What a user can say about results that do not speak for themselves."""

import math
from dataclasses import dataclass, field
from typing import Any

from clquatre_cli.base.model.problem import MAX_DIMENSION
from clquatre_cli.base.tabular.choices import Choices, checked_choices
from clquatre_cli.base.values import MAX_TOTAL_RUNS, as_choice, as_flag, as_real, as_whole
from clquatre_cli.reporting.readers.columns import VOCABULARY, role_of
from clquatre_cli.suites.registry import ALL_SUITES

NAME_ORDERS = FUNCTION_FIRST, DIMENSION_FIRST = "function-first", "dimension-first"


@dataclass(frozen=True)
class Hints:
    choices: Choices = field(default_factory=Choices)  # of a table's layout
    maximize: bool | None = None
    violation_tolerance: float | None = None
    runs: int | None = None  # behind each mean of a table that does not say
    name_order: str | None = None
    numbering: str | None = None
    suite: str | None = None
    dimension: int | None = None


def checked_hints(
    *,
    maximize: object = None,
    violation_tolerance: object = None,
    runs: object = None,
    name_order: object = None,
    numbering: object = None,
    suite: object = None,
    dimension: object = None,
    **layout: Any,
) -> Hints:
    def checked(option: str, value: object, convert: Any, *limits: Any) -> Any:
        return None if value is None else convert(option, value, *limits)

    return Hints(
        checked_choices(VOCABULARY.names, role_of, **layout),
        checked("maximize", maximize, as_flag),
        checked("--violation-tolerance", violation_tolerance, as_real, 0, math.inf),
        checked("--runs", runs, as_whole, 1, MAX_TOTAL_RUNS),
        checked("--name-order", name_order, as_choice, NAME_ORDERS),
        checked("--numbering", numbering, as_choice, ("2017", "2024")),
        checked("--suite", suite, as_choice, ALL_SUITES),
        checked("--dimension", dimension, as_whole, 1, MAX_DIMENSION),
    )
