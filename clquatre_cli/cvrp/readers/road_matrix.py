"""A matrix of road distances: a row for each start, and a column for each end.

Its labels are told by their looks, never by the number of stops: yesterday's matrix with one
label more would fit today's list with one stop more.
"""

import contextlib
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.tabular.cells import NumberReader, counts_up, looks_numeric, rough_number
from clquatre_cli.base.tabular.grid import TITLE_LINES, width_of
from clquatre_cli.base.tabular.layout import Remedy, refusal
from clquatre_cli.base.tabular.roles import words_of
from clquatre_cli.base.tabular.sheets import Row, Sheet
from clquatre_cli.cvrp.model.units import unit_among
from clquatre_cli.cvrp.readers.checks import with_both_triangles
from clquatre_cli.cvrp.readers.road_labels import Roads, key_of, match_labels, match_positions
from clquatre_cli.cvrp.readers.stop_list import StopList

DISTANCE_ADVICE = "Give a distance, or inf for no way."
NO_WAY = ("", "-", "x", "na", "n/a", "nan", "null", "∞")
# By the value of --matrix-labels: the rows and the columns that labels take.
_SIDES = {"none": (0, 0), "both": (1, 1), "top": (1, 0), "left": (0, 1)}
_LOOKED_AT = 40  # rows and columns
_DETOUR = 1.05  # rounded distances may break the triangle inequality by this much


@dataclass(frozen=True)
class MatrixGrid:
    sheet: Sheet
    separator: str
    after: int  # the last line of its title
    title: str
    width: int  # of most rows
    is_ragged: bool = False  # each row ends at the diagonal, and `width` is that of the last

    def rows(self) -> Iterator[Row]:
        """Without remarks."""
        rows = self.sheet.rows(self.separator, self.after)
        rows = (row for row in rows if not _is_remark(row[1], self.width))
        if self.is_ragged:
            return ((line, cells + [""] * (self.width - len(cells))) for line, cells in rows)
        return rows


def _is_text(cell: str) -> bool:
    return cell.lower() not in NO_WAY and not looks_numeric(cell)


def _is_remark(cells: list[str], width: int) -> bool:
    is_sentence = width_of(cells) == 1 and (":" in cells[0] or len(cells[0].split()) > 3)
    return (len(cells) < width - 1 or is_sentence) and not any(map(looks_numeric, cells))


def matrix_grid(sheet: Sheet) -> MatrixGrid | None:
    for separator in sheet.separators:
        head = list(itertools.islice(sheet.rows(separator, strict=False), TITLE_LINES))
        numeric = [cells for _, cells in head if len(cells) > 1 and any(map(looks_numeric, cells))]
        if len(numeric) < 2:
            continue
        is_rising = all(len(b) == len(a) + 1 for a, b in itertools.pairwise(numeric))
        if is_rising and len(head) > 2 and width_of(numeric[-1]) > 2:
            width = max(len(cells) for _, cells in sheet.rows(separator, strict=False))
            lines = (
                n for n, cells in head if len(cells) >= width - 1 or any(map(looks_numeric, cells))
            )
            return MatrixGrid(sheet, separator, next(lines) - 1, "", width, is_ragged=True)
        width = sorted(map(len, numeric))[len(numeric) // 2]
        for k, (line, cells) in enumerate(head):
            filled = list(filter(None, cells))
            if len(cells) >= max(2, width - 1) and (filled[1:] or looks_numeric(filled[0])):
                title = " ".join(cell for _, above in head[:k] for cell in above)
                return MatrixGrid(sheet, separator, line - 1, title, width)
    return None


def distance_of(cell: str, number: NumberReader) -> float:
    distance = math.inf if cell.lower() in NO_WAY else number("a distance", cell)
    if distance < 0:
        raise InputError(f"a distance is {distance:g}. Give 0 or more, or inf for no way.")
    return distance


def read_matrix(grid: MatrixGrid, stops: StopList, labels: str | None) -> Roads:
    """With labels along its sides it may have any order, and more stops than the list."""
    place = grid.sheet.place
    firsts, widest, head = [], 0, list[list[str]]()
    for _, cells in grid.rows():
        firsts.append(cells[0])
        widest = max(widest, width_of(cells))
        head += [cells] if len(head) < _LOOKED_AT else []
    if len(head) < 2:
        raise InputError(f"{place}: give a row and a column for each stop.")
    if len(head[0]) == len(head[1]) - 1 == len(firsts) - 1:  # R writes no cell for the corner
        head[0] = ["", *head[0]]
    labels = labels or _labels_by_looks(place, head, firsts, widest)
    top, left = _SIDES[labels]
    size = len(firsts) - top
    starts, ends = (
        firsts[top:] if left else None,
        head[0][left : width_of(head[0])] if top else None,
    )
    if starts is None and ends is None:
        row_match = column_match = match_positions(place, stops, size)
    else:
        row_match = match_labels(place, stops, starts or ends or [])
        column_match = match_labels(place, stops, ends or starts or [])
    # In the file's order, in which a triangle shows.
    rows, columns = sorted(row_match.places), sorted(column_match.places)
    width = len(ends) if top and left and ends else size
    matrix = _distances(grid, top, left, width, rows, columns)
    row_order, column_order = (np.argsort(np.argsort(m.places)) for m in (row_match, column_match))
    if np.array_equal(row_order, column_order):
        matrix = with_both_triangles(matrix, place)
    sides = {"none": "no labels", "both": "labels on both sides"}.get(
        labels, f"labels at the {labels}"
    )
    return Roads(
        matrix[np.ix_(row_order, column_order)],
        unit_among(words_of(f"{head[0][0] if top and left else ''} {grid.title}")),
        f"{place} is read as a matrix with {sides}, {row_match.how}.",
        ["--matrix-labels", labels],
    )


def _labels_by_looks(place: str, head: list[list[str]], firsts: list[str], widest: int) -> str:
    """A value of --matrix-labels, by where words stand, by the shape, and by the diagonal."""
    has_top = any(map(_is_text, head[0][1:]))
    has_left = sum(map(_is_text, firsts[1:])) > len(firsts[1:]) // 2 or (
        _is_text(firsts[0]) and not has_top
    )
    if has_top and has_left:
        return "both"
    narrowest = min(map(len, head[1:]))
    fitting = [
        name
        for name, (top, left) in _SIDES.items()
        if top >= has_top
        and left >= has_left
        and widest <= len(firsts) - top + left <= narrowest
        and len(firsts) - top > 1
        and _are_labels(head[0][left : left + len(firsts) - top] if top else [])
        and _are_labels(firsts[top:] if left else [])
    ]
    if not fitting:
        raise InputError(
            f"{place} has {len(firsts)} rows of up to {widest} cells, and so is no square matrix, "
            "with or without labels."
        )
    sound = [name for name in fitting if _has_diagonal(head, *_SIDES[name])]
    if sound[:2] == ["none", "both"]:
        sound = _none_or_both(head, firsts)
    if len(sound) == 1:
        return sound[0]
    if "both" in fitting and not sound and (not head[0][0] or _is_text(head[0][0])):
        return "both"  # its two sides may be in different orders
    cause = "its first row and column may be labels" if sound else "its diagonal is not zero"
    raise refusal(
        place, f"{cause}.", *(Remedy(["--matrix-labels", name]) for name in sound or fitting)
    )


def _none_or_both(head: list[list[str]], firsts: list[str]) -> list[str]:
    """A symmetric matrix has the same numbers along its top and its left, as labels are."""
    starts, ends = list(map(key_of, firsts[1:])), list(map(key_of, head[0][1 : len(firsts)]))
    if starts != ends or not all(map(str.isdecimal, starts)):
        return ["none"]
    if head[0][0] != head[1][1]:  # the corner is no part of the diagonal
        return ["both"]
    if rough_number(head[0][0]):  # a diagonal of 9999
        return ["none"]
    if counts_up(starts):
        return ["none"] if _is_metric(head) and starts[0] != "0" else ["both"]
    return ["none"] if _is_metric(head) or starts != sorted(starts, key=int) else ["none", "both"]


def _are_labels(cells: list[str]) -> bool:
    return all(cells) and (len(set(cells)) == len(cells) or any(map(_is_text, cells)))


def _has_diagonal(head: list[list[str]], top: int, left: int) -> bool:
    """One value all along, such as 0, 9999 or nothing; or the least of each row."""
    rows = [cells[left:] for cells in head[top:]]
    diagonal = [rough_number(row[k]) if k < len(row) else None for k, row in enumerate(rows)]
    if len({value or 0 for value in diagonal}) == 1:
        return True
    others = [[n for n in map(rough_number, row[:_LOOKED_AT]) if n is not None] for row in rows]
    return all(
        not own or own <= min(row, default=own) for own, row in zip(diagonal, others, strict=True)
    )


def _is_metric(head: list[list[str]]) -> bool:
    """Whether the first row can hold distances, by the triangle inequality."""
    rows = [[rough_number(cell) or 0.0 for cell in cells[: len(head)]] for cells in head]
    square = np.array([row + [0.0] * (len(head) - len(row)) for row in rows])
    is_short = square <= _DETOUR * (square[:, :1] + square[0])
    is_long = (square == 0) | (square[0] <= _DETOUR * (square[0][:, None] + square))
    return bool((is_short & is_long).all())


def _distances(
    grid: MatrixGrid, top: int, left: int, width: int, rows: list[int], columns: list[int]
) -> Floats:
    """Those of these rows and columns, of a matrix that is `width` wide."""

    def wanted() -> Iterator[tuple[int, list[str]]]:
        chosen = set(rows)
        for k, (line, cells) in enumerate(itertools.islice(grid.rows(), top, None)):
            if k in chosen:
                if len(cells) < left + width or any(cells[left + width :]):
                    cause = f"it has {len(cells) - left} distances, in a matrix of {width} columns."
                    raise refusal(grid.sheet.at(line), cause)
                yield line, [cells[left + j] for j in columns]

    number = NumberReader((c for _, cells in wanted() for c in cells if "," in c), DISTANCE_ADVICE)
    matrix = np.empty((len(rows), len(columns)))
    for i, (line, cells) in enumerate(wanted()):
        with contextlib.suppress(ValueError):  # NumPy is fast, but cannot name a bad cell
            if not number.has_commas and ((row := np.array(cells, dtype=float)) >= 0).all():
                matrix[i] = row
                continue
        try:
            matrix[i] = [distance_of(cell, number) for cell in cells]
        except InputError as error:
            raise refusal(grid.sheet.at(line), str(error)) from None
    return matrix
