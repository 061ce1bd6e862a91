"""Finding results at the paths that a user names."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from clquatre_cli.base.errors import InputError
from clquatre_cli.experiment.manifest import RUNS_NAME, read_manifest
from clquatre_cli.experiment.store import STORE_NAME
from clquatre_cli.reporting.file_names import TABLE_FILES
from clquatre_cli.reporting.readers.organisers import FILE_NAME, read_organisers
from clquatre_cli.reporting.readers.runs import read_runs
from clquatre_cli.reporting.results import Results


def find_results(paths: Sequence[Path]) -> list[Results]:
    """One for each experiment, CSV file and folder of the organisers' files."""
    distinct = list({path.resolve(): path for path in paths}.values())
    loose = [path for path in distinct if FILE_NAME.fullmatch(path.name)]
    found: list[Results] = []
    for path in distinct:
        if path in loose[:1]:
            found.append(read_organisers(path.resolve().parent.name, loose))
        elif path not in loose:
            found += _in_folder(path) if path.is_dir() else [read_file(path)]
    return found


def read_file(path: Path) -> Results:
    samples = read_runs(path)
    folder = path.parent if path.name == RUNS_NAME else None
    if folder and (manifest := read_manifest(folder)):
        return Results(manifest.name, samples, folder, manifest, manifest.zero_below)
    if not samples:
        raise InputError(f"{path}: it has a header but no runs. Give one row for each run.")
    return Results(folder.resolve().name if folder else path.stem, samples, folder)


def _in_folder(root: Path) -> list[Results]:
    files = list(_files(root))
    found = [read_file(path) for path in files if path.name == RUNS_NAME]
    if theirs := [path for path in files if FILE_NAME.fullmatch(path.name)]:
        found.append(read_organisers(root.resolve().name, theirs))
    tables = [p for p in files if p.suffix.lower() == ".csv" and p.name not in TABLE_FILES]
    beside = [path for path in tables if path.parent == root and path.name != RUNS_NAME]
    if found and beside:
        found[0].notes.append(f"To compare {beside[0]} too, name it on the command line.")
    if found := found or [read_file(path) for path in beside]:
        return found
    if any(path.name == STORE_NAME for path in files):
        raise InputError(f"{root} holds an unfinished experiment. Run it again to finish it.")
    raise InputError(
        f"{root} holds no {RUNS_NAME}, CSV file or Name_function_D.txt file. Start with `clq run`."
    )


def _files(root: Path) -> Iterator[Path]:
    """Of an experiment's folder, `runs.csv` alone: the rest is derived from it."""
    for folder, folders, names in os.walk(root):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        if RUNS_NAME in names:
            names = [RUNS_NAME]
            folders[:] = [name for name in folders if Path(folder, name, RUNS_NAME).is_file()]
        yield from (Path(folder, name) for name in sorted(names) if not name.startswith("."))
