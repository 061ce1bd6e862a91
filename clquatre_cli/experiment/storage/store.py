"""`store.sqlite`: every finished run with its traces, under the hash of its settings."""

import contextlib
import json
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PurePath
from typing import Any, NamedTuple
from urllib.parse import quote

import filelock
import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, RunError
from clquatre_cli.base.system.locks import lock_at, supports_locks

STORE_NAME = "store.sqlite"
FORMAT = 1
_APPLICATION = int.from_bytes(b"CLQ1")

# Traces have their own table, so that resuming and writing tables need not read them.
_SCHEMA = f"""
BEGIN;
CREATE TABLE cells (key TEXT PRIMARY KEY, settings TEXT, checkpoints TEXT, coordinates BLOB);
CREATE TABLE runs (
    key TEXT, run INTEGER, seed INTEGER, evaluations INTEGER, best REAL, seconds REAL,
    details TEXT, PRIMARY KEY (key, run)
) WITHOUT ROWID;
CREATE TABLE traces (key TEXT, run INTEGER, best BLOB, diversity BLOB, PRIMARY KEY (key, run));
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class FinishedRun(NamedTuple):
    key: str
    run: int
    seed: int
    evaluations: int
    best: float
    seconds: float
    details: dict[str, Any]  # what the problem adds, such as a design or routes
    best_trace: bytes = b""
    diversity_trace: bytes = b""


class Traces(NamedTuple):
    checkpoints: Floats
    best: Floats  # a row for each run, a column for each checkpoint
    diversity: Floats


def pack_trace(values: Any) -> bytes:
    return np.asarray(values, dtype="<f8").tobytes()


def _unpack(blobs: Sequence[bytes], columns: int) -> Floats:
    return np.frombuffer(b"".join(blobs), dtype="<f8").reshape(-1, columns)


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def describe(self, cells: Iterable[tuple[str, str, str, bytes | None]]) -> None:
        with self._db:
            self._db.executemany("INSERT OR IGNORE INTO cells VALUES (?, ?, ?, ?)", cells)

    def add(self, runs: Sequence[FinishedRun]) -> None:
        """One transaction: after a crash, a run is either whole or absent."""
        rows = [(*run[:6], json.dumps(run.details) if run.details else None) for run in runs]
        traces = [(run.key, run.run, run.best_trace, run.diversity_trace) for run in runs]
        with self._db:
            self._db.executemany("INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
            self._db.executemany("INSERT OR IGNORE INTO traces VALUES (?, ?, ?, ?)", traces)

    def settings_with_runs(self) -> dict[str, str]:
        query = "SELECT key, settings FROM cells WHERE key IN (SELECT key FROM runs)"
        return dict(self._db.execute(query))

    def finished(self, key: str) -> set[int]:
        return {run for (run,) in self._db.execute("SELECT run FROM runs WHERE key = ?", (key,))}

    def runs(self, key: str, limit: int, *, traced: bool = False) -> list[FinishedRun]:
        """The stored runs among 1 to `limit`, in order."""
        source = "runs JOIN traces USING (key, run)" if traced else "runs"
        query = f"SELECT * FROM {source} WHERE key = ? AND run <= ? ORDER BY run"
        return [
            FinishedRun(*row[:6], json.loads(row[6]) if row[6] else {}, *row[7:])  # type: ignore[call-arg]
            for row in self._db.execute(query, (key, limit))
        ]

    def traces(self, key: str, limit: int) -> Traces | None:
        if not (runs := self.runs(key, limit, traced=True)):
            return None
        checkpoints = np.array(json.loads(self._cell(key)[0]), dtype=float)
        best = _unpack([run.best_trace for run in runs], len(checkpoints))
        diversity = _unpack([run.diversity_trace for run in runs], len(checkpoints))
        return Traces(checkpoints, best, diversity)

    def coordinates(self, key: str) -> Floats | None:
        """The nodes of a routing cell's instance, the depot first."""
        blob = self._cell(key)[1]
        return _unpack([blob], 2) if blob else None

    def _cell(self, key: str) -> Any:
        query = "SELECT checkpoints, coordinates FROM cells WHERE key = ?"
        return self._db.execute(query, (key,)).fetchone() or (None, None)


@contextlib.contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    lock = lock_at(folder / ".lock", 0)
    try:
        lock.acquire()
    except filelock.Timeout:
        stale = f", or if none is, delete {lock.lock_file}" if not supports_locks(folder) else ""
        raise RunError(
            f"another `clq run` is using {folder}. Wait for it, or use --out{stale}."
        ) from None
    try:
        yield
    finally:
        lock.release()


def sqlite_uri(path: PurePath) -> str:
    """Not `as_uri`, which makes a UNC path's server the URI's authority. SQLite allows none."""
    text = path.as_posix()
    return "file://" + quote(os.fsencode(text if text.startswith("/") else f"/{text}"), safe="/:")


@contextlib.contextmanager
def open_store(folder: Path, *, create: bool = False) -> Iterator[Store]:
    """Nothing is written to a store that is damaged or from a newer release.

    Whoever may `create` it holds the folder's lock. Where SQLite cannot lock, readers take it too.
    """
    path, can_lock = folder / STORE_NAME, supports_locks(folder)
    # Even a reader needs `rw`, to roll back a transaction that a crash cut short.
    options = f"mode={'rwc' if create else 'rw'}&nolock={int(not can_lock)}"
    address = f"{sqlite_uri(path.absolute())}?{options}"
    try:
        with (
            contextlib.nullcontext() if create or can_lock else folder_lock(folder),
            contextlib.closing(sqlite3.connect(address, uri=True, timeout=60)) as db,
        ):
            if db.execute("PRAGMA page_count").fetchone()[0] == 0 and create:
                db.executescript(_SCHEMA)
            _check(db, path)
            db.execute("PRAGMA journal_mode = TRUNCATE")  # no file is created for each commit
            # With a rollback journal, NORMAL lets a power failure corrupt the whole file.
            db.execute("PRAGMA synchronous = FULL")
            yield Store(db)
            db.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.DatabaseError as error:
        if isinstance(error, sqlite3.OperationalError) and "no such" not in str(error):
            raise RunError(
                f"cannot use {path}: {error}. Finished runs are kept. Check the folder's free "
                "space and permissions, then run the same command again."
            ) from None
        raise _damaged(path, str(error)) from None


def _check(db: sqlite3.Connection, path: Path) -> None:
    if db.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
        raise _damaged(path, "it is not a clq store")
    if (version := db.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
        raise InputError(
            f"{path} has format {version}, from a newer release, and was left untouched. "
            "Upgrade clq, or choose another folder with --out."
        )
    if (verdict := db.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise _damaged(path, verdict.splitlines()[-1])


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(
        f"{path} is damaged ({cause}) and was left untouched. Restore it from a backup, or move "
        "it away to compute the runs again."
    )
