"""Finding a sheet's separator and its header, which may follow a title and take several rows."""

import functools
import itertools
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.tabular.cells import ABSENT, looks_numeric
from clquatre_cli.base.tabular.choices import MAX_HEADER_ROWS
from clquatre_cli.base.tabular.sheets import MAX_COLUMNS, Row, Sheet

TITLE_LINES = 50
CERTAIN = 100  # the score of a row that can only be the header

# Counts the names that a reader knows in a row, or is CERTAIN.
Score = Callable[[list[str]], int]


def width_of(cells: list[str]) -> int:
    """Up to the last cell that is not empty."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    separator: str
    header: list[Row]  # none, one or several
    width: int
    title: str = ""  # the text above the header

    @property
    def line(self) -> int:
        """The header's last."""
        return self.header[-1][0] if self.header else 0

    @functools.cached_property
    def levels(self) -> list[list[str]]:
        """The header's rows. In an upper one, a label also stands over the empty cells after it."""
        levels = [(cells + [""] * self.width)[: self.width] for _, cells in self.header]
        for k, upper in enumerate(levels[:-1]):
            has_lower = [any(lower[i] for lower in levels[k + 1 :]) for i in range(self.width)]
            for i in range(1, self.width):
                if has_lower[i] and has_lower[i - 1]:
                    upper[i] = upper[i] or upper[i - 1]
        return levels

    @functools.cached_property
    def names(self) -> list[str]:
        """Each column's lowest label. Where several share that, the labels above it come first."""
        if not self.header:
            return [""] * self.width
        labels = [list(dict.fromkeys(filter(None, own))) for own in zip(*self.levels, strict=True)]
        uses = Counter(own[-1] for own in labels if own)
        return [own[-1] if own and uses[own[-1]] == 1 else " ".join(own) for own in labels]


def find_grid(sheet: Sheet, score: Score, stated: range | None = None) -> Grid | None:
    """`stated` are the header's lines, if the user gives them."""
    count = 2 * TITLE_LINES + (stated[0] if stated else 0)
    heads = {
        separator: list(itertools.islice(sheet.rows(separator, strict=False), count))
        for separator in sheet.separators
    }
    for separator, rows in heads.items():
        if any(len(cells) > MAX_COLUMNS and separator != " " for _, cells in rows):
            raise InputError(f"{sheet.place} passes the limit of {MAX_COLUMNS:,} columns.")
    found = _stated_header(heads, stated) if stated else _guessed_header(heads, score)
    if found is None:
        return None
    separator, first, last = found
    rows = heads[separator]
    header, data = rows[first : last + 1], rows[last + 1 :]
    width = max(width_of(cells) for _, cells in header)
    # Columns without a name count too, if the header has cells for them and most rows fill them.
    widths = Counter(width_of(cells) for _, cells in data).most_common(1)
    if widths and widths[0][0] <= max(len(cells) for _, cells in header):
        width = max(width, widths[0][0])
    title = " ".join(cell for _, cells in rows[:first] for cell in cells if cell)
    return Grid(sheet, separator, header, width, title)


def _stated_header(heads: dict[str, list[Row]], lines: range) -> tuple[str, int, int] | None:
    for separator, rows in heads.items():
        own = [i for i, (line, _) in enumerate(rows) if line in lines]
        if own and max(width_of(rows[i][1]) for i in own) > 1:
            return separator, own[0], own[-1]
    return None


def _guessed_header(heads: dict[str, list[Row]], score: Score) -> tuple[str, int, int] | None:
    """Its separator, and the first and last of its rows."""
    # A title can be cut at its spaces into anything, so that separator is the last resort.
    certain = sorted(
        (separator == " ", rows[i][0], separator, i)
        for separator, rows in heads.items()
        for i in range(min(len(rows), TITLE_LINES))
        if score(rows[i][1]) >= CERTAIN
    )
    by_width = {separator: _header_by_width(rows, score) for separator, rows in heads.items()}
    fitting = [(separator, i) for separator, i in by_width.items() if i is not None]
    if certain and not (certain[0][0] and fitting and fitting[0][0] != " "):
        *_, separator, i = certain[0]
    elif fitting:
        separator, i = fitting[0]
    else:
        return None
    return separator, *_with_other_levels(heads[separator], i)


def _header_by_width(rows: list[Row], score: Score) -> int | None:
    """Of the rows down to the first with numbers, the best that is as wide as the data."""
    numeric = [any(map(looks_numeric, cells)) for _, cells in rows]
    widths = Counter(width_of(cells) for (_, cells), has in zip(rows, numeric, strict=True) if has)
    width = widths.most_common(1)[0][0] if widths else 0
    if width < 2:
        return None
    candidates: list[int] = []
    for i, (_, cells) in enumerate(rows[: min(TITLE_LINES, len(rows) - 1)]):
        # A header's last columns may have no name.
        is_unnamed_at_end = len(cells) >= width and not numeric[i] and sum(map(bool, cells)) > 1
        if width_of(cells) >= width or is_unnamed_at_end:
            if numeric[i] and candidates and not score(cells[:1]):
                break
            candidates.append(i)
            if numeric[i]:
                break

    def merit(i: int) -> tuple[int, bool, int]:
        return score(rows[i][1]), width_of(rows[i][1]) >= width, -i

    return max(candidates, key=merit, default=None)


def _with_other_levels(rows: list[Row], i: int) -> tuple[int, int]:
    """A header takes the row above if its names repeat, and the rows below that are no data."""
    first = last = i
    while last + 2 < len(rows) and last - first + 1 < MAX_HEADER_ROWS:
        if not _continues(rows[last][1], rows[last + 1][1], rows[last + 2 :], last > first):
            break
        last += 1
    while first > 0 and last - first + 1 < MAX_HEADER_ROWS:
        columns = zip(*(cells for _, cells in rows[first : last + 1]), strict=False)
        names = [labels for labels in columns if any(labels)]
        if len(set(names)) == len(names) or sum(map(bool, rows[first - 1][1])) < 2:
            break
        first -= 1
    if first < i == last and i + 2 < len(rows) and _names_index(rows[i + 1][1], rows[i + 2][1]):
        last += 1
    return first, last


def _continues(upper: list[str], cells: list[str], data: list[Row], has_levels: bool) -> bool:
    if has_levels and _names_index(cells, data[0][1]):
        return True
    numeric = {j for _, row in data[:3] for j, cell in enumerate(row) if looks_numeric(cell)}
    over_numbers = [cell for j, cell in enumerate(cells) if j in numeric and cell]
    if not any(cell.lower().partition(" ")[0] not in ABSENT for cell in over_numbers):
        return False
    repeats = len(set(filter(None, upper))) < sum(map(bool, upper))
    if any(map(looks_numeric, over_numbers)):  # such as the runs 1, 2, 3 under each algorithm
        labels = over_numbers[1:]
        is_counted = all(map(str.isdecimal, labels)) and 2 * len(set(labels)) <= len(labels) + 1
        return (repeats or not all(upper[1:])) and len(labels) > 2 and is_counted
    return repeats or not all(upper) or not cells[0] or cells[0] == upper[0]


def _names_index(cells: list[str], first_data: list[str]) -> bool:
    """pandas gives the names of the leading columns a row of their own."""
    names = cells[: width_of(cells)]
    return 2 * len(names) <= width_of(first_data) and all(n and not looks_numeric(n) for n in names)
