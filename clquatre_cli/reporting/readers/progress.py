"""Telling a progress log, with a row for each checkpoint, from a table with a row for each run."""

from typing import NamedTuple

from clquatre_cli.base.errors import shown
from clquatre_cli.base.tabular.choices import NOWHERE
from clquatre_cli.base.tabular.layout import columns_remedy
from clquatre_cli.reporting.readers.records import Origin, Records
from clquatre_cli.reporting.results import Key, Run


class Entry(NamedTuple):
    origin: Origin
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
    name = layout.names[column]
    if not long or not _is_log(long, records, column, stated):
        return entries
    finals: dict[Key, list[Entry]] = {}
    for (key, _), history in histories.items():
        finals.setdefault(key, []).append(max(history, key=lambda entry: entry.moment or 0))
    ends = sorted({entry.moment or 0 for own in finals.values() for entry in own})
    span = f"{ends[0]:g}" if len(ends) == 1 else f"which differs, from {ends[0]:g} to {ends[-1]:g}"
    layout.remarks.append(f"it is a progress log, so each run's last {shown(name)} counts ({span})")
    return finals


def _is_log(histories: list[list[Entry]], records: Records, column: int, stated: bool) -> bool:
    layout, first = records.layout, histories[0][0].run
    name = layout.called(column)
    moments = [[entry.moment for entry in history] for history in histories]
    distinct = all(None not in own and len(set(own)) == len(own) for own in moments)
    falling = distinct and all(_never_worsens(own, layout.maximize) for own in histories)
    named_runs = first.number is not None or first.seed is not None
    grids = {frozenset(own) for own in moments}
    one_grid = len(grids) == 1 and len(histories) > 1
    if distinct and (stated or (falling and (named_runs or one_grid))):
        return True
    if named_runs and not stated:
        return distinct and "checkpoint" in layout.columns
    counts_up = distinct and all(own == sorted(own) and len(own) > 3 for own in moments)  # type: ignore[type-var]
    if stated and not distinct:
        remedies = [columns_remedy(run=layout.handle(i)) for i in layout.unused()]
        raise layout.stop(f"{name} repeats within a run, or is no number.", *remedies)
    if falling or one_grid or counts_up:
        cause = f"its rows may be runs, or the checkpoints ({name}) of a progress log."
        as_log = columns_remedy("for a log", checkpoint=layout.handle(column))
        raise layout.stop(cause, columns_remedy("for runs", checkpoint=NOWHERE), as_log)
    return False


def _never_worsens(history: list[Entry], maximize: bool) -> bool:
    values = [entry.run.value for entry in sorted(history, key=lambda entry: entry.moment or 0)]
    return values == sorted(values, reverse=not maximize)
