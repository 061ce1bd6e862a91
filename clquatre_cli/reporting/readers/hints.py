"""What a user can say about files that do not speak for themselves."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from clquatre_cli.base.model.problem import MAX_DIMENSION
from clquatre_cli.base.values import MAX_TOTAL_RUNS, as_choice, as_whole
from clquatre_cli.reporting.readers.columns import parse_columns
from clquatre_cli.suites.registry import ALL_SUITES

NAME_ORDERS = FUNCTION_FIRST, DIMENSION_FIRST = "function-first", "dimension-first"


@dataclass(frozen=True)
class Hints:
    columns: Mapping[str, str] = field(default_factory=dict)  # by role
    encoding: str | None = None
    runs: int | None = None  # behind each mean of a table that does not say
    name_order: str | None = None
    numbering: str | None = None
    suite: str | None = None
    dimension: int | None = None


def checked_hints(
    columns: str | Mapping[str, str] | None = None,
    encoding: str | None = None,
    runs: object = None,
    name_order: object = None,
    numbering: object = None,
    suite: object = None,
    dimension: object = None,
) -> Hints:
    return Hints(
        parse_columns(columns),
        encoding,
        None if runs is None else as_whole("--runs", runs, 1, MAX_TOTAL_RUNS),
        None if name_order is None else as_choice("--name-order", name_order, NAME_ORDERS),
        None if numbering is None else as_choice("--numbering", numbering, ("2017", "2024")),
        None if suite is None else as_choice("--suite", suite, ALL_SUITES),
        None if dimension is None else as_whole("--dimension", dimension, 1, MAX_DIMENSION),
    )
