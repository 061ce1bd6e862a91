"""A table of any layout as records: one result each, with its cells by role."""

from collections.abc import Iterator
from typing import NamedTuple

from clquatre_cli.base.errors import InputError, listed, shown
from clquatre_cli.reporting.readers.layout import RUN, Layout
from clquatre_cli.reporting.readers.names import is_total


class Record(NamedTuple):
    line: int
    column: str  # its name, in a wide table
    cells: dict[str, str]


def placed(error: InputError, layout: Layout, record: Record) -> InputError:
    column = f", column {shown(record.column)}" if record.column else ""
    return InputError(f"{layout.grid.sheet.at(record.line)}{column}: {error}")


class Records:
    """Can be gone through several times. A long table is streamed each time, to spare memory."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.remarks: list[str] = []
        self._melted = self._melt() if layout.across else None

    def __iter__(self) -> Iterator[Record]:
        return self._rows() if self._melted is None else iter(self._melted)

    def _rows(self) -> Iterator[Record]:
        layout = self.layout
        columns = layout.columns.items()
        last_is_read = layout.grid.width - 1 in layout.columns.values()
        for line, cells in layout.grid.rows(last_is_read):
            yield Record(line, "", layout.constants | {role: cells[i] for role, i in columns})

    def _melt(self) -> list[Record]:
        import pandas as pd

        layout, grid = self.layout, self.layout.grid
        rows = {line: cells[: grid.width] for line, cells in grid.rows()}
        frame = pd.DataFrame(list(rows.values()), list(rows), range(grid.width), dtype=object)
        naming = [
            i for role, i in layout.columns.items() if role in ("problem", "algorithm", "run")
        ]
        if "statistic" in layout.columns:  # a name stands once, beside its first statistic
            frame[naming] = frame[naming].where(frame[naming] != "").ffill().fillna("")
        totals = {name for i in naming for name in set(frame[i]) if is_total(name)}
        if totals:
            frame = frame[~frame[naming].isin(totals).any(axis=1)]
            self.remarks.append(f"the rows {listed(sorted(map(shown, totals)))} are left out")
        roles = list(layout.columns)
        long = frame.melt(list(layout.columns.values()), list(layout.spread), ignore_index=False)
        if empty := int((long["value"] == "").sum()):
            self.remarks.append(f"{empty:,} empty cells count as missing")
        heads = {i: self._head(*pair) for i, pair in layout.spread.items()}
        return [
            Record(
                line, layout.header[i], heads[i] | dict(zip(roles, ids, strict=True), value=value)
            )
            for line, *ids, i, value in long[long["value"] != ""].itertuples(name=None)
        ]

    def _head(self, name: str, statistic: str) -> dict[str, str]:
        across = str(self.layout.across)
        number = RUN.fullmatch(name) if across == "run" else None
        cells = self.layout.constants | {across: number[1] if number else name}
        return cells | {"statistic": statistic} if statistic else cells
