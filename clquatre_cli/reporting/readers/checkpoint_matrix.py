"""The numbers in one of the CEC organisers' files: a row a checkpoint, a column a run."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.tabular.cells import NumberReader
from clquatre_cli.base.tabular.text import MEGABYTE, as_text, lines_of, read_bytes
from clquatre_cli.reporting.readers.runs import ADVICE
from clquatre_cli.suites.cec.protocols import SUITES

MAX_BYTES = 10 * MEGABYTE
DENSE_ROWS = (1000, 1001)  # since 2024
_CHECKPOINTS = {suite.file_rows for suite in SUITES.values()} | {*DENSE_ROWS}
_MAY_END_IN_COUNTS = (17, 1001, 1002)
_NUMERIC = re.compile(r"[+-]?(?:[\d.,]+(?:[eE][+-]?\d+)?|inf|infinity|nan)", re.IGNORECASE)
_LABEL = re.compile(r"(?![+-]?(?:inf|nan)\b)(?:[^,;\t]*[^\W\deE][^,;\t]*)?[,;\t]\s*", re.I)


class Matrix(NamedTuple):
    errors: Floats
    counts: Floats | None  # the evaluations that each run used, if a last row gives them


def read_matrix(path: Path, encoding: str | None) -> Matrix:
    table = _numbers(path, as_text(read_bytes(path, MAX_BYTES), path, encoding))
    forms = [table]
    if table.shape[1] > 1 and len(table) > 1 and (np.diff(table[:, 0]) > 0).all():
        forms.append(table[:, 1:])  # the first column may number the rows
    forms += [form[1:] for form in forms if _counts_up(form[0])]
    # Errors never rise along a run, which shows whether the file was saved transposed.
    upright = [m for form in forms if (m := _as_matrix(form))]
    turned = [m for form in forms if (m := _as_matrix(form.T)) and (upright or not _rises(m))]
    if not upright + turned:
        raise InputError(
            f"{path}: it has {len(table)} rows. Give one for each checkpoint: 11 for CEC2013, 14 "
            "for CEC2014 and CEC2017, 16 or 17 for CEC2020 and CEC2022, or 1000 or 1001. For "
            "final errors alone, use a CSV file with a header."
        )
    return min(upright + turned, key=_rises)


def _counts_up(row: Floats) -> bool:
    return len(row) > 2 and row[0] in (0, 1) and bool((np.diff(row) == 1).all())


def _as_matrix(rows: Floats) -> Matrix | None:
    if len(rows) in _MAY_END_IN_COUNTS and (rows[-1] % 1 == 0).all():
        # Only a rise tells counts from errors where the number of rows allows both.
        is_sure = len(rows) not in _CHECKPOINTS or (rows[-1] > rows[-2]).any()
        if is_sure:
            return Matrix(rows[:-1], rows[-1])
    return Matrix(rows, None) if len(rows) in _CHECKPOINTS else None


def _rises(matrix: Matrix) -> int:
    return int((matrix.errors[1:] > matrix.errors[:-1]).sum())


def _numbers(path: Path, text: str) -> Floats:
    lines = [
        (n, line[label.end() :] if (label := _LABEL.match(line)) else line)
        for n, line in lines_of(text.replace('"', ""))
    ]
    body = "\n".join(line for _, line in lines[-5:])
    commas_part = ("." in body or not re.search(r"\d[ \t;]+[\d+-]", body)) and ";" not in body
    cut = re.compile(r"[ \t]*,[ \t]*|\s+" if commas_part else r"\s*;\s*|\s+")
    rows = [(n, cut.split(line.rstrip(" \t,;"))) for n, line in lines if line.strip(" \t,;")]
    first = 0  # what precedes the numbers is a title or a header
    while first < len(rows) and _is_title(rows[first][1], len(rows[-1][1])):
        first += 1
    rows, table = rows[first:], []
    number = NumberReader((word for _, words in rows for word in words), ADVICE)
    for line, words in rows:
        try:
            if len(words) != len(rows[0][1]):
                raise InputError(f"it has {len(words)} runs, and the first row {len(rows[0][1])}.")
            table.append([number("an error", word) for word in words])
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    return np.array(table, ndmin=2)


def _is_title(words: list[str], width: int) -> bool:
    return not _NUMERIC.fullmatch(words[0]) or 2 * len(words) < width
