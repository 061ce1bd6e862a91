"""The CEC organisers' `Name_function_D.txt` files: a row a checkpoint, a column a run."""

import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.text import MEGABYTE, lines_of, read_text
from clquatre_cli.cec.suites import SUITES
from clquatre_cli.reporting.readers.numbers import NumberReader
from clquatre_cli.reporting.results import ProblemId, Results, Run, Samples

FILE_NAME = re.compile(r"(.+)_f?(\d{1,3})_d?(\d{1,4})d?\.txt", re.IGNORECASE | re.ASCII)
MAX_BYTES = 10 * MEGABYTE
_ROW_COUNTS = {len(suite.official_percents) for suite in SUITES.values()}


def read_organisers(name: str, paths: list[Path]) -> Results:
    samples: Samples = {}
    origins: dict[tuple[str, ProblemId], Path] = {}
    layouts: dict[int, Path] = {}
    labels: dict[str, str] = {}
    for path in paths:
        label, function, dimension = FILE_NAME.findall(path.name)[0]
        label = labels.setdefault(unquote(label).casefold(), unquote(label))
        if not label.isprintable():
            raise InputError(f"{path}: the algorithm's name is not printable. Rename the file.")
        key = label, ProblemId("", int(dimension), str(int(function)))
        if origins.setdefault(key, path) != path:
            raise InputError(f"{origins[key]} and {path} hold the same runs. Keep one.")
        errors = _errors(path)
        layouts.setdefault(len(errors), path)
        samples[key] = [Run(n, error=error) for n, error in enumerate(errors[-1].tolist(), 1)]
    if len(layouts) > 1:
        files = " and ".join(f"{path} has {rows}" for rows, path in layouts.items())
        raise InputError(f"{files} checkpoints, so their suites differ. Give each its own folder.")
    suites = tuple(s.name for s in SUITES.values() if len(s.official_percents) in layouts)
    return Results(name, samples, possible_suites=suites)


def _errors(path: Path) -> Floats:
    text = read_text(path, MAX_BYTES)
    commas_part = "." in text or not re.search(r"\d[ \t;]+[\d+-]", text)
    cut = re.compile(r"[ \t]*[,;][ \t]*|\s+" if commas_part and ";" not in text else r"\s*;\s*|\s+")
    rows = [
        (n, cut.split(line.rstrip(" \t,;"))) for n, line in lines_of(text) if line.strip(" \t,;")
    ]
    while rows and not re.fullmatch(r"[\d.,eE+-]+|inf|nan", rows[0][1][0], re.IGNORECASE):
        rows.pop(0)  # a title
    number, table = NumberReader(word for _, words in rows for word in words), []
    for line, words in rows:
        try:
            if len(words) != len(rows[0][1]):
                raise InputError(f"it has {len(words)} runs, and the first row {len(rows[0][1])}.")
            table.append([number("an error", word) for word in words])
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    errors = np.array(table, ndmin=2)
    layouts = [layout for layout in (errors, errors.T) if len(layout) in _ROW_COUNTS]
    if not layouts:
        raise InputError(
            f"{path}: it has {len(table)} rows. Give one for each checkpoint: 11 for CEC2013, 14 "
            "for CEC2014 and CEC2017. For final errors alone, use a CSV file."
        )
    # Errors never rise along a run, which shows whether the file was saved transposed.
    if len(layouts) == 1 and layouts[0] is not errors and _rises(layouts[0]):
        raise InputError(f"{path}: it has {len(table)} rows. Give 11 or 14, one a checkpoint.")
    return min(layouts, key=_rises)


def _rises(errors: Floats) -> int:
    return int((errors[1:] > errors[:-1]).sum())
