"""Results from the sheets of one file, with a note on how each was understood."""

from collections.abc import Sequence

from clquatre_cli.base.errors import InputError, listed, shown
from clquatre_cli.base.tabular.grid import Grid, find_grid
from clquatre_cli.base.tabular.sheets import Sheet
from clquatre_cli.reporting.file_names import TABLE_FILES
from clquatre_cli.reporting.readers.columns import NOWHERE, header_score
from clquatre_cli.reporting.readers.hints import Hints
from clquatre_cli.reporting.readers.layout import Layout, lay_out
from clquatre_cli.reporting.readers.names import Names
from clquatre_cli.reporting.readers.records import Records
from clquatre_cli.reporting.readers.runs import read_runs
from clquatre_cli.reporting.readers.summaries import holds_summaries, read_summaries
from clquatre_cli.reporting.results import Key, Results


def read_tables(name: str, sheets: Sequence[Sheet], hints: Hints, labels: list[str]) -> Results:
    """`labels` are those that an experiment's manifest gives."""
    results, names = Results(name, {}), Names(labels, hints)
    origins: dict[Key, Sheet] = {}
    for layout in _layouts(sheets, hints, results.notes):
        part = _read(layout, names, hints)
        sheet = layout.grid.sheet
        for key in (*part.samples, *part.reported):
            other = origins.setdefault(key, sheet)
            beside_runs = (key in part.samples) != (key in results.samples)
            if other is not sheet and not beside_runs:
                raise InputError(
                    f"{other.place} and sheet {shown(sheet.name)} both have {shown(key[0])} on "
                    f"{key[1]}. Remove one, or add a `dimension` or `suite` column."
                )
        results.samples.update(part.samples)
        results.reported.update(part.reported)
        results.notes.extend(part.notes)
    for key in results.samples:  # runs say more than a sheet that sums them up
        results.reported.pop(key, None)
    return results


def _layouts(sheets: Sequence[Sheet], hints: Hints, notes: list[str]) -> list[Layout]:
    names = {sheet.name for sheet in sheets}
    if {"runs", TABLE_FILES[0].removesuffix(".csv"), "notes"} <= names:  # from `clq export`
        sheets = [sheet for sheet in sheets if sheet.name.rstrip("0123456789") == "runs"]
    grids: list[Grid] = []
    for sheet in sheets:
        if grid := find_grid(sheet, lambda cells: header_score(cells, hints.columns)):
            grids.append(grid)
    if not grids:
        raise InputError(
            f"{sheets[0].place}: found no header over rows of numbers. Start with "
            "`algorithm,problem,run,error`, and give one row for each run."
        )
    layouts, refusals = [], []
    for grid in grids:
        try:
            layouts.append(lay_out(grid, hints.columns, len(grids) > 1))
        except InputError as error:
            # A sheet of settings or remarks names nothing that a table of results does.
            if header_score(grid.header, hints.columns) > 1 or len(grids) == 1:
                raise
            refusals.append(error)
    if not layouts:
        raise refusals[0]
    used = {layout.grid.sheet.name for layout in layouts}
    if skipped := [shown(sheet.name) for sheet in sheets if sheet.name not in used]:
        notes.append(
            f"Skipped, as they hold no table of results: the sheets {listed(skipped, 50)}."
        )
    return layouts


def _read(layout: Layout, names: Names, hints: Hints) -> Results:
    records, part = Records(layout), Results("", {})
    named_as_runs = hints.columns.keys() & {"error", "best"} and "mean" not in hints.columns
    if not (named_as_runs and not layout.across) and holds_summaries(records):
        part.reported.update(read_summaries(records, names, hints.runs))
        what = f"{len(part.reported):,} means, not runs"
    else:
        log = hints.columns.get("checkpoint")
        part.samples.update(read_runs(records, names, None if log is None else log != NOWHERE))
        what = f"{sum(map(len, part.samples.values())):,} runs"
    if layout.measure == "error" and (layout.across or part.reported):
        records.remarks.append("the numbers count as errors (for values: --columns best=*)")
    remarks = "".join(f"; {remark}" for remark in records.remarks)
    part.notes.append(f"{layout.grid.sheet.place} is read as {what}: {layout.describe()}{remarks}.")
    return part
