"""The folders that IOHprofiler's and COCO's loggers write. Each run's best value counts.

IOHprofiler keeps it in a JSON file for each function. COCO, and IOHprofiler before version 0.3.3,
list their runs in `.info` files. Both log a value minus the optimum where that is known.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.text import MEGABYTE, lines_of, read_text
from clquatre_cli.reporting.readers.hints import Hints
from clquatre_cli.reporting.readers.names import Names
from clquatre_cli.reporting.results import Results, Run

MAX_BYTES = 300 * MEGABYTE
DATA_ENDINGS = (".dat", ".tdat", ".mdat", ".rdat", ".cdat", ".idat", ".adat")
_SETTING = re.compile(r"""(\w+)\s*=\s*(?:'([^']*)'|"([^"]*)"|([^,]*))""")
_INFO_RUN = re.compile(r"\d+:(\d+)\|([^,\s]+)")
_COCO_ERROR_COLUMN = 2


class _Sample(NamedTuple):
    """The runs of one algorithm on one function in one dimension."""

    cells: dict[str, str]  # by role
    maximize: bool
    runs: list[tuple[float, int]]  # each one's best value, and its evaluations


def is_log_index(path: Path) -> bool:
    if path.suffix.lower() not in (".json", ".info") or not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(4000)
    return b"funcId" in head or (b'"function_id"' in head and b'"algorithm"' in head)


def read_logs(name: str, paths: list[Path], hints: Hints) -> Results:
    samples = [(path, sample) for path in paths for sample in _samples(path)]
    directions = {sample.maximize for _, sample in samples}
    if len(directions | {hints.maximize} - {None}) > 1:
        raise InputError(
            f"{name}: its logs say which way is better, and disagree with each other or with the "
            "options. Compare those that are maximised by themselves."
        )
    maximize = True in directions
    results, names = Results(name, {}, maximize=maximize), Names([], hints)
    for path, sample in samples:
        try:
            own = results.samples.setdefault(names.key(sample.cells), [])
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        for value, evaluations in sample.runs:
            run = Run(len(own) + 1, evaluations=evaluations)
            own.append(run._replace(best=value) if maximize else run._replace(error=value))
    for key in [key for key, own in results.samples.items() if not own]:
        del results.samples[key]
    if not results.samples:
        raise InputError(f"{name}: its logs hold no finished run.")
    count = sum(map(len, results.samples.values()))
    what = "value, and higher is better" if maximize else "error"
    results.notes.append(
        f"{name} is read as the logs of IOHprofiler or COCO: {count:,} runs, "
        f"each with its best {what}."
    )
    return results


def _samples(path: Path) -> list[_Sample]:
    text = read_text(path, MAX_BYTES)
    try:
        return list(_of_json(text) if path.suffix.lower() == ".json" else _of_info(text, path))
    except InputError:
        raise
    except (
        KeyError,
        IndexError,
        TypeError,
        ValueError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise InputError(
            f"{path} seems to be a log of IOHprofiler or COCO, but is damaged or unfinished "
            f"({shown(str(error))}). Move it away to read the others."
        ) from None


def _finite_or_failed(value: object) -> float:
    number = float(str(value))
    return number if abs(number) < float("inf") else float("inf")


def _of_json(text: str) -> Iterator[_Sample]:
    log = json.loads(text)
    for scenario in log["scenarios"]:
        cells = {
            "algorithm": str(log["algorithm"]["name"]),
            "problem": str(log["function_id"]),
            "dimension": str(scenario["dimension"]),
            "suite": ""
            if log.get("suite", "unknown_suite") == "unknown_suite"
            else str(log["suite"]),
        }
        runs = [
            (_finite_or_failed(run["best"]["y"]), int(run["evals"])) for run in scenario["runs"]
        ]
        yield _Sample(cells, log.get("maximization") in (True, "true", "T"), runs)


def _of_info(text: str, path: Path) -> Iterator[_Sample]:
    """A line of settings, a comment, and then the data file's name with an entry for each run."""
    settings: dict[str, str] = {}
    for _, line in lines_of(text):
        if "funcId" in line:
            settings = {key: "".join(values).strip() for key, *values in _SETTING.findall(line)}
        elif not line.startswith("%"):
            runs = [
                (_finite_or_failed(best), int(count)) for count, best in _INFO_RUN.findall(line)
            ]
            if "maximization" not in settings:  # COCO's, whose entries have only two digits
                data = path.parent / line.partition(",")[0].strip().replace("\\", "/")
                errors = _coco_errors(data, len(runs))
                runs = [(error, count) for error, (_, count) in zip(errors, runs, strict=True)]
            cells = {
                "algorithm": settings["algId"] or path.parent.name,
                "problem": settings["funcId"],
                "dimension": settings["DIM"],
                "suite": settings.get("suite", "").replace("unknown_suite", ""),
            }
            yield _Sample(cells, settings.get("maximization") == "T", runs)


def _coco_errors(data: Path, runs: int) -> list[float]:
    """The .dat file has a line at each target, and the .tdat file one at each run's end."""
    files = [path for path in (data, data.with_suffix(".tdat")) if path.is_file()]
    if not files:
        raise InputError(
            f"{data} is missing, and COCO's .info file has only two digits of each run."
        )
    best = [float("inf")] * runs
    for path in files:
        run = -1
        for _, line in lines_of(read_text(path, MAX_BYTES)):
            if line.startswith("%"):
                run += 1
            elif 0 <= run < runs:  # a run that was cut short has lines, but no entry
                best[run] = min(best[run], float(line.split()[_COCO_ERROR_COLUMN]))
        if run + 1 < runs:
            raise ValueError(f"{path.name} has fewer runs")
    return best
