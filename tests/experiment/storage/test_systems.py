"""Machines that lack what a developer's has."""

import errno
import fcntl
import json
import sqlite3
from pathlib import Path, PureWindowsPath
from urllib.parse import urlsplit

import pytest
from driving import clq, finish, refusal, rows, small_config, spawn

from clquatre_cli.experiment.storage.store import folder_lock, sqlite_uri
from clquatre_cli.optimizers.registry import ALGORITHMS


def test_workers_end_without_pgrep(monkeypatch):
    monkeypatch.setenv("PATH", "")
    finish(spawn("run", small_config(), "--jobs", 2, "--out", "r"))
    assert len(rows("r/runs.csv")) == 24


def test_a_file_system_without_locks(monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    clq("run", small_config(), "--jobs", 1, "--out", "r")
    with folder_lock(Path("r")):
        assert "another `clq run`" in clq("run", "small.yaml", "--out", "r", status=1).stderr
    assert "0 to compute" in clq("run", "small.yaml", "--out", "r").stderr


def test_a_unc_path_has_no_authority(tmp_path):
    parts = urlsplit(sqlite_uri(PureWindowsPath(r"\\server\share\a b.sqlite")))
    assert (parts.netloc, parts.path) == ("", "//server/share/a%20b.sqlite")
    sqlite3.connect(sqlite_uri(tmp_path / "a?#%b"), uri=True).execute("CREATE TABLE t (x)")
    assert (tmp_path / "a?#%b").is_file()


@pytest.mark.parametrize(
    "damage",
    [
        lambda fields: fields["problems"][0].pop("keys"),
        lambda fields: fields["problems"][0]["keys"].pop(),
        lambda fields: fields.update(runs="six"),
        lambda fields: fields.update(algorithms=[{}]),
    ],
)
def test_a_damaged_manifest_is_named(damage):
    clq("run", small_config(), "--jobs", 1, "--out", "r")
    fields = json.loads(Path("r/experiment.json").read_text())
    damage(fields)
    Path("r/experiment.json").write_text(json.dumps(fields))
    assert "experiment.json is damaged" in refusal("report", "r")


def test_runs_of_an_earlier_revision_are_named_and_not_mixed_in(monkeypatch):
    clq("run", small_config(), "--jobs", 1)
    monkeypatch.setattr(ALGORITHMS["de"], "revision", 2)
    notes = clq("run", "small.yaml", "--jobs", 1).stderr
    assert "12 to compute" in notes
    assert "computes de differently" in notes
