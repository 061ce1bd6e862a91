"""Finding the header, the separator and the columns of a CSV file of runs."""

import csv
import itertools
import math
import re
from collections.abc import Iterator
from pathlib import Path

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.text import MEGABYTE, read_text
from clquatre_cli.base.values import folded

MAX_BYTES = 300 * MEGABYTE
_TITLE_LINES = 50
_SEPARATORS = ",;\t| "
# Each column's names. A later one counts only where no earlier one is present.
_NAMES = {
    "algorithm": ("algorithm", "algo", "alg", "optimizer", "optimiser", "method"),
    "problem": ("problem", "function", "func", "instance"),
    "error": ("error",),
    "best": ("best",),
    "run": ("run", "trial"),
    "seed": ("seed",),
    "suite": ("suite",),
    "dimension": ("dimension", "dimensions", "dim", "dims", "d"),
    "evaluations": ("evaluations", "budget", "evals", "nfev", "maxfes", "fes"),
    "rounding": ("rounding",),
}


class RunRows:
    """The rows under the header, which may follow a title."""

    def __init__(self, path: Path) -> None:
        self._path, self._text = path, read_text(path, MAX_BYTES)
        self.line = 0
        self._skipped, self._separator, self._header = self._find_header()
        self._columns = self._place_columns()
        self.may_have_commas = self._separator != "," or '"' in self._text

    def _lines(self) -> Iterator[str]:
        return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", self._text))

    def _find_header(self) -> tuple[int, str, list[str]]:
        needs = {"`algorithm`": ["algorithm"], "`problem`": ["problem"]}
        needs["`error` or `best`"] = ["error", "best"]
        lacking = list(needs)
        for number, line in enumerate(itertools.islice(self._lines(), _TITLE_LINES), 1):
            for separator in _SEPARATORS:
                cells = next(
                    csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True)
                )
                header = [folded(cell).lstrip("#%") for cell in cells]
                absent = [
                    need
                    for need, columns in needs.items()
                    if not any(name in header for column in columns for name in _NAMES[column])
                ]
                if not absent:
                    return number, separator, header
                lacking = min(lacking, absent, key=len)
        raise InputError(
            f"{self._path}: found no header with a column {', and none '.join(lacking)}. Start "
            "with `algorithm,problem,run,error`, and give one row for each run."
        )

    def _place_columns(self) -> dict[str, int]:
        columns = {}
        for column, names in _NAMES.items():
            present = [name for name in names if name in self._header]
            if present and (
                self._header.count(present[0]) > 1 or present[:2] == ["problem", "function"]
            ):
                raise InputError(
                    f"{self._path}, line {self._skipped}: two columns give `{column}`. Keep one."
                )
            if present:
                columns[column] = self._header.index(present[0])
        return columns

    def rows(self) -> Iterator[dict[str, str]]:
        lines = itertools.islice(self._lines(), self._skipped, None)
        reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True, strict=True)
        width = max(i for i, name in enumerate(self._header, 1) if name)
        columns = self._columns.items()
        # An unquoted decimal comma could push its digits into a last column that nobody reads.
        spills = self._separator == "," and width - 1 not in self._columns.values()
        most = len(self._header) if spills else math.inf
        try:
            for cells in reader:
                self.line = self._skipped + reader.line_num
                if not "".join(cells).strip():
                    continue
                if not width <= len(cells) <= most or "".join(cells[width:]).strip():
                    raise InputError(
                        f"{self._path}, line {self.line}: {shown(self._separator.join(cells))} has "
                        f"{len(cells)} cells under a header of {width}. Give one cell a column, "
                        f"and quote any that contains {self._separator!r}."
                    )
                row = {column: cells[i].strip() for column, i in columns}
                if not self._repeats_header(cells, row):
                    yield row
        except csv.Error as error:
            place = f"{self._path}, line {self._skipped + reader.line_num}"
            raise InputError(f"{place}: {error}. Check the quotation marks.") from None

    def _repeats_header(self, cells: list[str], row: dict[str, str]) -> bool:
        """As where two files were joined end to end."""
        return (
            row["problem"].lower() in _NAMES["problem"] and list(map(folded, cells)) == self._header
        )
