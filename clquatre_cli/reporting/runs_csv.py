"""Reading a CSV file of runs: ours, or one saved by Excel, pandas, MATLAB or R."""

import csv
import functools
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.text import MEGABYTE, read_text
from clquatre_cli.base.values import (
    MAX_ALGORITHMS,
    MAX_SEED,
    MAX_TOTAL_RUNS,
    as_whole,
    folded,
    parse_number,
)
from clquatre_cli.reporting.numbers import NumberReader
from clquatre_cli.reporting.results import ProblemId, Run, Samples

MAX_BYTES = 300 * MEGABYTE
MAX_CELLS = 200_000  # algorithms times problems
_LONGEST_NAME = 1000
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
_TOTALS = ("total", "grandtotal", "sum", "mean", "average", "median", "std")
_FUNCTION_NUMBER = re.compile(r"(?:f(?:unc(?:tion)?)?[ _]?)?0*(\d{1,6})(?:[.,]0+)?", re.I | re.A)


def read_runs(path: Path) -> Samples:
    table = _Table(path)
    number = (
        NumberReader(row.get(name, "") for row in table.rows() for name in ("error", "best"))
        if table.may_have_commas
        else NumberReader(())
    )
    samples: Samples = {}
    labels: dict[str, str] = {}
    seen: dict[tuple[str, ProblemId], set[int | None]] = {}
    for count, row in enumerate(table.rows()):
        try:
            label = labels.setdefault(row["algorithm"].casefold(), row["algorithm"])
            key = (
                _name("algorithm", label),
                _problem(row.get("suite", ""), row.get("dimension", ""), row["problem"]),
            )
            run = _run(row, number)
            if run.number is not None and run.number in seen.setdefault(key, set()):
                raise InputError(
                    f"run {run.number} of {shown(label)} on {key[1]} appears twice. Remove one, or "
                    "tell them apart by `algorithm`, `suite` or `dimension`."
                )
            if count >= MAX_TOTAL_RUNS or len(labels) > MAX_ALGORITHMS or len(samples) > MAX_CELLS:
                raise InputError(
                    f"this passes the limit of {MAX_TOTAL_RUNS:,} runs, {MAX_ALGORITHMS:,} "
                    f"algorithms or {MAX_CELLS:,} pairs of algorithm and problem. Split the file."
                )
        except InputError as error:
            raise InputError(f"{path}, line {table.line}: {error}") from None
        seen.setdefault(key, set()).add(run.number)
        samples.setdefault(key, []).append(run)
    _refuse_totals(path, samples)
    return {key: sorted(runs, key=lambda run: run.number or 0) for key, runs in samples.items()}


def _refuse_totals(path: Path, samples: Samples) -> None:
    """A spreadsheet's summary row would otherwise count as a run."""
    if any(len(runs) > 1 for runs in samples.values()):
        for (label, problem), runs in samples.items():
            for name in (label, problem.name):
                if len(runs) == 1 and folded(name) in _TOTALS:
                    raise InputError(f"{path}: the row {shown(name)} is no run. Remove it.")


class _Table:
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
        needed, columns = max(self._columns.values()) + 1, self._columns.items()
        try:
            for cells in reader:
                self.line = self._skipped + reader.line_num
                if not "".join(cells).strip():
                    continue
                if len(cells) < needed or "".join(cells[width:]).strip():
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


@functools.lru_cache(maxsize=4096)
def _name(column: str, text: str) -> str:
    if not 0 < len(text) <= _LONGEST_NAME or not text.isprintable():
        raise InputError(f"{column} is {shown(text)}. Give a printable name on every row.")
    return text


@functools.lru_cache(maxsize=4096)
def _problem(suite: str, dimension: str, name: str) -> ProblemId:
    suite = suite and folded(_name("suite", suite))
    if suite not in ("custom", "cvrp") and (match := _FUNCTION_NUMBER.fullmatch(name)):
        name = match[1]
    size = _whole("dimension", dimension.strip("dD=") or dimension) if dimension else None
    return ProblemId(suite, size, _name("problem", name))


@functools.lru_cache(maxsize=16384)
def _whole(column: str, text: str) -> int:
    if re.fullmatch(r"[1-9]\d{0,2}([,. ']\d{3})+", text) and column == "evaluations":
        text = re.sub(r"\D", "", text)  # a count, so the mark can only part thousands
    return as_whole(column, text.replace(",", "."), 0, MAX_SEED)


def _run(row: dict[str, str], number: NumberReader) -> Run:
    error, best, seed = row.get("error"), row.get("best"), row.get("seed")
    if not error and not best:
        column = "error" if "error" in row else "best"
        raise InputError(f"{column} is empty. Give a number, or remove the row.")
    return Run(
        _whole("run", row["run"].lower().removeprefix("run")) if "run" in row else None,
        _seed(seed) if seed else None,
        _whole("evaluations", row["evaluations"]) if row.get("evaluations") else None,
        number("best", best) if best else None,
        number("error", error) if error and not (best and error in ("NaN", "NA")) else None,
        row.get("rounding", "").lower() or None,
    )


def _seed(text: str) -> float | str:
    number = parse_number(text)
    return text if number is None else number
