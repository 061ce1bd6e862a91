"""A matrix of road distances: a row for each start, and a column for each end."""

import contextlib
import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.system.files import unguarded
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.tabular.cells import NumberReader, looks_numeric
from clquatre_cli.base.tabular.grid import TITLE_LINES, width_of
from clquatre_cli.base.tabular.sheets import Row, Sheet, read_sheets
from clquatre_cli.base.values import label_key
from clquatre_cli.cvrp.readers.checks import with_forbidden_arcs

_NO_WAY = ("", "-", "x", "na", "n/a", "nan", "∞")


def read_road_matrix(path: Path, names: list[str], encoding: str | None) -> Floats:
    """In the order of `names`. With names along its sides it may have any order, and more stops."""
    sheet, separator, after = _find_table(path, len(names), encoding)

    def rows() -> Iterator[Row]:
        return sheet.rows(separator, after)

    header, count = next(rows())[1], sum(1 for _ in rows())
    has_header = count > len(names)
    has_labels = any(width_of(cells) > count - has_header for _, cells in rows())
    first = int(has_labels)
    labels = (
        [cells[0] for _, cells in itertools.islice(rows(), has_header, None)]
        if has_labels
        else None
    )
    ends = header[width_of(header) - (count - 1) : width_of(header)] if has_header else labels
    number = NumberReader(
        (c for _, cells in rows() for c in cells[first:] if "," in c),
        "Give a distance, or inf for no way.",
    )
    size = count - has_header
    matrix = np.empty((size, size))
    for i, (line, cells) in enumerate(itertools.islice(rows(), has_header, None)):
        try:
            if len(cells) < first + size or any(cells[first + size :]):
                raise InputError(
                    f"it has {len(cells) - first} distances, in a matrix of {size} rows."
                )
            matrix[i] = _distances(cells[first : first + size], number)
        except InputError as error:
            raise InputError(f"{sheet.at(line)}: {error}") from None
    upper = np.triu(np.ones(matrix.shape, bool), 1)
    if size > 2 and (np.isinf(matrix[upper]).all() or np.isinf(matrix[upper.T]).all()):
        note(f"{path} fills one triangle, so it is read as symmetric.")
        matrix = np.minimum(matrix, matrix.T)
    starts, columns = (_places(path, side, names, size) for side in (labels or ends, ends))
    return with_forbidden_arcs(matrix[np.ix_(starts, columns)], str(path))


def _find_table(path: Path, stops: int, encoding: str | None) -> tuple[Sheet, str, int]:
    """Its sheet, its separator, and the number of title lines."""
    found = []
    for sheet in read_sheets(path, encoding):
        for separator in sheet.separators:
            head = list(itertools.islice(sheet.rows(separator, strict=False), TITLE_LINES))
            if head and all(len(cells) >= min(stops, 1000) for _, cells in head[-2:]):
                line = next((n for n, cells in head if _starts_table(cells, stops)), 1)
                found.append((sheet, separator, line - 1))
                break
    if len(found) != 1:
        what = f"{len(found)} sheets hold one" if found else "found none"
        raise InputError(
            f"{path}: give one matrix, with a row and a column for each of the {stops} stops; "
            f"{what}."
        )
    return found[0]


def _starts_table(cells: list[str], stops: int) -> bool:
    filled = [cell for cell in cells if cell]
    return len(cells) >= min(stops, 1000) and (len(filled) > 1 or looks_numeric(filled[0]))


def _distances(cells: list[str], number: NumberReader) -> Floats:
    with contextlib.suppress(ValueError):  # NumPy is fast, but cannot name a bad cell
        if not number.has_commas and ((row := np.array(cells, dtype=float)) >= 0).all():
            return row
    row = np.array([np.inf if c.lower() in _NO_WAY else number("a distance", c) for c in cells])
    if row.min() < 0:
        raise InputError(f"a distance is {row.min():g}. Give 0 or more, or inf for no way.")
    return row


def _places(path: Path, side: list[str] | None, names: list[str], size: int) -> list[int]:
    keys = [label_key(" ".join(unguarded(cell).split())) for cell in side or ()]
    wanted = list(map(label_key, names))
    if keys == wanted:
        return list(range(size))
    is_numbered = keys in ([str(i + base) for i in range(size)] for base in (0, 1))
    if not side or (is_numbered and not set(wanted) <= set(keys)):
        if size != len(names):
            raise InputError(f"{path} has {size} rows, for {len(names)} stops with the depot.")
        return list(range(size))
    places = {key: i for i, key in enumerate(keys)}
    if len(places) < len(keys) or len(set(wanted)) < len(wanted):
        raise InputError(f"{path}: two stops have one name, so their rows cannot be told apart.")
    for name, key in zip(names, wanted, strict=True):
        if key not in places:
            raise InputError(
                f"{path} has no row and column for {shown(name)}. Name them as the stops."
            )
    return [places[key] for key in wanted]
