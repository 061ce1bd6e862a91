"""A table of any layout as records: one result each, with its cells by role."""

import sys
from collections.abc import Iterator
from typing import NamedTuple

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.tabular.layout import refusal
from clquatre_cli.base.tabular.totals import is_total
from clquatre_cli.reporting.readers.columns import statistic_of
from clquatre_cli.reporting.readers.layout import ResultsLayout


class Origin(NamedTuple):
    """Where a result stands, for the checks that follow its reading."""

    line: int
    column: int | None  # in a wide table
    section: int  # the line of the last row without results above it, such as `D = 30`
    others: tuple[str, ...]  # its cells in the `watched` columns


class Record(NamedTuple):
    origin: Origin
    cells: dict[str, str]  # in a wide table, `value` is the result


class Records:
    """Can be gone through several times. The table is streamed each time, to spare memory."""

    def __init__(self, layout: ResultsLayout) -> None:
        self.layout = layout
        self.empty_cells = 0
        # The unused columns that could part the rows into groups: their cells repeat.
        self.watched = [
            i
            for i in layout.unused()
            if len(layout.sample) < 50 or 2 * len(set(layout.cells(i))) <= len(layout.sample)
        ]

    def __iter__(self) -> Iterator[Record]:
        layout, section = self.layout, 0
        self.empty_cells = 0
        columns, spread = layout.columns.items(), layout.spread.items()
        for line, row in layout.rows():
            cells = layout.constants | {role: row[i] for role, i in columns}
            if self._is_closing(cells) and not layout.keeps_row(line):
                layout.left_out[line] = "a total"
                continue
            others = tuple([sys.intern(row[i]) for i in self.watched]) if self.watched else ()
            if not spread:
                yield Record(Origin(line, None, section, others), cells)
                continue
            filled = [(i, heading) for i, heading in spread if row[i]]
            self.empty_cells += len(spread) - len(filled)
            if not filled:
                section = line
            for i, heading in filled:
                yield Record(
                    Origin(line, i, section, others), {**cells, **heading, "value": row[i]}
                )

    def _is_closing(self, cells: dict[str, str]) -> bool:
        """Whether the row is called Mean, Best, Total or the like."""
        columns = self.layout.columns
        run = cells["run"] if "run" in columns else ""
        if run.isdecimal() and not self.layout.spread:
            return False
        if run and (is_total(run) or statistic_of(run)):
            return True
        problem, algorithm = (cells[r] if r in columns else "" for r in ("problem", "algorithm"))
        if not self.layout.spread and not columns.keys() & {"run", "mean", "statistic"}:
            return False  # a problem may be called Sum. Its number of rows will tell.
        return is_total(problem) or bool(statistic_of(problem)) or is_total(algorithm)

    def placed(self, error: InputError, origin: Origin) -> InputError:
        layout = self.layout
        column = "" if origin.column is None else f", column {layout.called(origin.column)}"
        place = layout.grid.sheet.at(origin.line) + column
        return refusal(
            place, str(error), layout.ignoring_rows([origin.line], "to leave the row out")
        )
