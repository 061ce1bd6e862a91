"""Reading a CSV file of runs: ours, or one saved by Excel, pandas, MATLAB or R."""

import functools
import re
from pathlib import Path

from clquatre_cli.api.suites import suite_named
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.values import (
    MAX_ALGORITHMS,
    MAX_SEED,
    MAX_TOTAL_RUNS,
    as_whole,
    folded,
    parse_number,
)
from clquatre_cli.reporting.readers.csv_rows import RunRows
from clquatre_cli.reporting.readers.numbers import NumberReader
from clquatre_cli.reporting.results import ProblemId, Run, Samples

MAX_CELLS = 200_000  # algorithms times problems
_LONGEST_NAME = 1000
_TOTALS = ("total", "grandtotal", "sum", "mean", "average", "median", "std")
_FUNCTION_NUMBER = re.compile(r"(?:f(?:unc(?:tion)?)?[ _]?)?0*(\d{1,6})(?:[.,]0+)?", re.I | re.A)


def read_runs(path: Path) -> Samples:
    table = RunRows(path)
    number = (
        NumberReader(row.get(name, "") for row in table.rows() for name in ("error", "best"))
        if table.may_have_commas
        else NumberReader(())
    )
    samples: Samples = {}
    labels: dict[str, str] = {}  # each name in its first spelling
    names: dict[str, str] = {}
    seen: dict[tuple[str, ProblemId], set[int | None]] = {}
    for count, row in enumerate(table.rows()):
        try:
            label = labels.setdefault(row["algorithm"].casefold(), row["algorithm"])
            suite, name = row.get("suite", ""), row["problem"]
            if not suite_named(suite).case_sensitive:
                name = names.setdefault(name.casefold(), name)
            key = _name("algorithm", label), _problem(suite, row.get("dimension", ""), name)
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


@functools.lru_cache(maxsize=4096)
def _name(column: str, text: str) -> str:
    if not 0 < len(text) <= _LONGEST_NAME or not text.isprintable():
        raise InputError(f"{column} is {shown(text)}. Give a printable name on every row.")
    return text


@functools.lru_cache(maxsize=4096)
def _problem(suite: str, dimension: str, name: str) -> ProblemId:
    suite = suite and folded(_name("suite", suite))
    if suite_named(suite).numbered and (match := _FUNCTION_NUMBER.fullmatch(name)):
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
