"""Facts about CVRPLIB's sets A, B, E, F, M, P, CMT and X. The files themselves are not ours."""

import csv
import functools
from pathlib import Path
from typing import NamedTuple


class Known(NamedTuple):
    name: str
    vehicles: int | None
    rounding: str
    best_known: float
    fingerprint: str  # of the numbers, so that an edited copy claims no best-known cost
    sha256: str  # of the mirror's file; empty if the mirror lacks it


@functools.cache
def catalogue() -> dict[str, Known]:
    """By name in lower case."""
    rows = csv.reader(Path(__file__).with_suffix(".csv").read_text().splitlines()[1:])
    return {
        name.lower(): Known(name, int(vehicles) if vehicles else None, rounding, float(cost), *rest)
        for name, vehicles, rounding, cost, *rest in rows
    }
