"""What a user's options state about a list of stops, and about its road distances."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.choices import Choices, checked_choices
from clquatre_cli.base.values import as_choice, as_real
from clquatre_cli.cvrp.model.options import MATRIX_LABELS
from clquatre_cli.cvrp.readers.checks import MAX_MAGNITUDE
from clquatre_cli.cvrp.readers.road_pairs import PAIR_VOCABULARY
from clquatre_cli.cvrp.readers.stop_columns import VOCABULARY


@dataclass(frozen=True)
class StopChoices:
    table: Choices = field(default_factory=Choices)
    depot: str | None = None
    depot_at: tuple[float, float] | None = None
    distances: Path | None = None
    matrix: Choices = field(default_factory=Choices)
    matrix_labels: str | None = None

    @property
    def is_plain(self) -> bool:
        """Whether nothing is stated that only a spreadsheet can have."""
        bare = Choices(encoding=self.table.encoding)
        return self == StopChoices(bare, matrix=bare)


def checked_stop_choices(
    *,
    depot: object = None,
    depot_at: Any = None,
    distances: str | os.PathLike[str] | None = None,
    matrix_labels: object = None,
    matrix_columns: Any = None,
    matrix_sheet: Any = None,
    **layout: Any,
) -> StopChoices:
    if depot is not None and depot_at is not None:
        raise InputError("give either --depot or --depot-at.")
    if matrix_labels is not None:
        matrix_labels = as_choice("matrix labels", matrix_labels, MATRIX_LABELS)
    matrix = checked_choices(
        PAIR_VOCABULARY.names,
        PAIR_VOCABULARY.role_of,
        columns=matrix_columns,
        sheet=matrix_sheet,
        encoding=layout.get("encoding"),
    )
    return StopChoices(
        table=checked_choices(VOCABULARY.names, VOCABULARY.role_of, **layout),
        depot=None if depot is None else str(depot),
        depot_at=None if depot_at is None else _point(depot_at),
        distances=None if distances is None else Path(distances),
        matrix=matrix,
        matrix_labels=matrix_labels,
    )


def _point(given: Any) -> tuple[float, float]:
    is_pair = hasattr(given, "__iter__") and not isinstance(given, str)
    parts = list(given) if is_pair else re.split(r"\s*[,;]\s*|\s+", str(given).strip())
    if len(parts) != 2:
        raise InputError(f"--depot-at is {shown(given)}. Give LAT,LON or X,Y, as in 48.85,2.35.")
    first, second = (as_real("--depot-at", part, -MAX_MAGNITUDE, MAX_MAGNITUDE) for part in parts)
    return first, second
