"""Finding a sheet's separator and its header, which may follow a title."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.cells import looks_numeric
from clquatre_cli.base.tabular.sheets import MAX_COLUMNS, Row, Sheet
from clquatre_cli.base.values import folded

TITLE_LINES = 50
CERTAIN = 100  # the score of a row that can only be the header


def width_of(cells: list[str]) -> int:
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    separator: str
    line: int
    header: list[str]
    above: list[str]  # the row over the header, which may be its upper half

    @property
    def width(self) -> int:
        return width_of(self.header)

    def rows(self, last_is_read: bool = True) -> Iterator[Row]:
        width, names = self.width, list(map(folded, self.header))
        last = self.header[width - 1].lower()
        # An unquoted decimal comma could push its digits into a last column that nobody reads.
        most = len(self.header) if self.separator == "," and not last_is_read else MAX_COLUMNS
        for line, cells in self.sheet.rows(self.separator, self.line):
            if not width <= len(cells) <= most or any(cells[width:]):
                raise InputError(self._misfit(line, cells))
            # The header comes again where two files were joined end to end.
            if cells[width - 1].lower() != last or list(map(folded, cells)) != names:
                yield line, cells

    def _misfit(self, line: int, cells: list[str]) -> str:
        row = shown((self.separator or ", ").join(cells))
        quoting = f", and quote any that contains {self.separator!r}" if self.separator else ""
        return (
            f"{self.sheet.at(line)}: {row} has {len(cells)} cells under a header of {self.width}. "
            f"Give one cell a column{quoting}."
        )


def find_grid(sheet: Sheet, score: Callable[[list[str]], int]) -> Grid | None:
    """`score` counts the names that the reader knows in a row, or is CERTAIN."""
    heads = {
        separator: list(itertools.islice(sheet.rows(separator, strict=False), 2 * TITLE_LINES))
        for separator in sheet.separators
    }
    for separator, rows in heads.items():
        if any(len(cells) > MAX_COLUMNS and separator != " " for _, cells in rows):
            raise InputError(f"{sheet.place} passes the limit of {MAX_COLUMNS:,} columns.")
    # A title can be cut at its spaces into anything, so that separator is the last resort.
    certain = [
        (separator == " ", rows[i][0], separator, i)
        for separator, rows in heads.items()
        for i in range(min(len(rows), TITLE_LINES))
        if score(rows[i][1]) >= CERTAIN
    ]
    fitting = [
        (separator, i)
        for separator, rows in heads.items()
        if (i := _header_by_width(rows, score)) is not None
    ]
    if certain and not (min(certain)[0] and fitting and fitting[0][0] != " "):
        *_, separator, i = min(certain)
    elif fitting:
        separator, i = fitting[0]
    else:
        return None
    rows = heads[separator]
    return Grid(sheet, separator, *rows[i], rows[i - 1][1] if i else [])


def _header_by_width(rows: list[Row], score: Callable[[list[str]], int]) -> int | None:
    """Of the rows down to the first with numbers, the best that is as wide as the data."""
    numeric = [any(map(looks_numeric, cells)) for _, cells in rows]
    widths = Counter(width_of(cells) for (_, cells), has in zip(rows, numeric, strict=True) if has)
    if not widths or (width := widths.most_common(1)[0][0]) < 2:
        return None
    candidates: list[int] = []
    for i, (_, cells) in enumerate(rows[: min(TITLE_LINES, len(rows) - 1)]):
        if width_of(cells) >= width:
            if numeric[i] and candidates and not score(cells[:1]):
                break
            candidates.append(i)
            if numeric[i]:
                break
    # Of a header in two rows, the lower is the one that fills its cells.
    return max(candidates, key=lambda i: (score(rows[i][1]), -i), default=None)
