"""Telling a progress log, with a row for each checkpoint, from a table with a row for each run."""

import itertools
from typing import NamedTuple

from clquatre_cli.base.errors import shown
from clquatre_cli.reporting.readers.columns import refusal
from clquatre_cli.reporting.readers.records import Records
from clquatre_cli.reporting.results import Key, Run


class Entry(NamedTuple):
    line: int
    moment: float | None  # its checkpoint, or its evaluations
    run: Run


def final_entries(
    entries: dict[Key, list[Entry]], records: Records, stated: bool
) -> dict[Key, list[Entry]]:
    """Of a log, each run's last entry. Any other table comes back as it is."""
    layout = records.layout
    column = layout.columns.get("checkpoint", layout.columns.get("evaluations"))
    if column is None:
        return entries
    histories: dict[tuple[Key, object], list[Entry]] = {}
    for key, own in entries.items():
        for entry in own:
            identity = entry.run.seed if entry.run.number is None else entry.run.number
            histories.setdefault((key, identity), []).append(entry)
    long = [each for each in histories.values() if len({entry.moment for entry in each}) > 1]
    name = layout.header[column]
    if not long or not _is_log(long, records, name, stated):
        return entries
    finals: dict[Key, list[Entry]] = {}
    for (key, _), history in histories.items():
        finals.setdefault(key, []).append(max(history, key=lambda entry: entry.moment or 0))
    ends = sorted({entry.moment or 0 for own in finals.values() for entry in own})
    span = f"{ends[0]:g}" if len(ends) == 1 else f"which differs, from {ends[0]:g} to {ends[-1]:g}"
    records.remarks.append(
        f"it is a progress log, so each run's last {shown(name)} counts ({span})"
    )
    return finals


def _is_log(histories: list[list[Entry]], records: Records, name: str, stated: bool) -> bool:
    layout, first = records.layout, histories[0][0].run
    moments = [[entry.moment for entry in history] for history in histories]
    distinct = all(None not in own and len(set(own)) == len(own) for own in moments)
    falling = distinct and all(map(_never_rises, histories))
    named_runs = first.number is not None or first.seed is not None
    grids = {frozenset(own) for own in moments}
    one_grid = len(grids) == 1 and len(histories) > 1
    if distinct and (stated or (falling and (named_runs or one_grid))):
        return True
    if named_runs and not stated:
        return distinct and "checkpoint" in layout.columns
    counts_up = distinct and all(own == sorted(own) and len(own) > 3 for own in moments)  # type: ignore[type-var]
    if stated and not distinct:
        cause = f"{shown(name)} repeats within a run, or is no number. Add a `run` column."
        raise refusal(layout.grid, cause, "run=NAME")
    if falling or one_grid or counts_up:
        cause = f"its rows may be runs, or the checkpoints ({shown(name)}) of a progress log."
        raise refusal(layout.grid, cause, f"checkpoint=none or checkpoint={name}")
    return False


def _never_rises(history: list[Entry]) -> bool:
    runs = [entry.run for entry in sorted(history, key=lambda entry: entry.moment or 0)]
    values = [(run.best if run.error is None else run.error) or 0 for run in runs]
    return all(later <= earlier for earlier, later in itertools.pairwise(values))
