"""What a release stored opens in this one. `fixtures/README.md` says what the files are."""

import pickle
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
from driving import FIXTURES, clq, rows
from scipy.optimize import rosen

from clquatre_cli import minimize

FORMAT_1 = FIXTURES / "format-1"
SEARCHES = runpy.run_path(str(FORMAT_1 / "searches.py"))
DE_ON_ROSENBROCK = {"bounds": [(-5, 5)] * 3, "algorithm": "de", "budget": 300, "seed": 1}


@pytest.mark.parametrize("name", ["functions", "routes", "designs", "refined"])
def test_an_experiment_needs_no_new_run_and_gives_the_same_tables(name):
    shutil.copytree(FORMAT_1, "old")
    folder = Path("old", name)
    tables = {path: rows(path) for path in folder.glob("*.csv")}
    for path in tables:
        path.unlink()
    assert ", 0 to compute" in clq("run", f"old/{name}.yaml", "--out", folder).stderr
    assert all(rows(path) == table for path, table in tables.items())
    clq("report", folder)
    assert (folder / "figures" / "convergence-1.png").is_file()


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("format-*/pickles/*")), ids=lambda p: f"{p.parts[-3]} {p.stem}"
)
def test_a_pickle_goes_on_as_an_optimizer_that_was_never_pickled(path):
    loaded, fresh = pickle.loads(path.read_bytes()), SEARCHES["optimizer_as_pickled"](path.stem)
    assert (type(loaded), loaded.evaluations) == (type(fresh), fresh.evaluations)
    while not fresh.done:
        assert np.array_equal(SEARCHES["tell_next"](loaded), SEARCHES["tell_next"](fresh))


def test_a_pickle_of_a_newer_format_is_refused():
    restore, (state,) = SEARCHES["optimizer_as_pickled"]("de").__reduce__()
    with pytest.raises(ValueError, match="newer release"):
        restore(state | {"format": 99})


def test_a_pickle_without_constraints_goes_on():
    optimizer = pickle.loads((FORMAT_1 / "de-on-rosenbrock.pickle").read_bytes())
    while not optimizer.done:
        optimizer.tell(rosen(optimizer.ask().T))
    assert optimizer.best == minimize(rosen, **DE_ON_ROSENBROCK).fun


def test_a_checkpoint_resumes():
    shutil.copy(FORMAT_1 / "de.ckpt", "c")
    calls = []
    resumed = minimize(lambda x: calls.append(1) or rosen(x), **DE_ON_ROSENBROCK, checkpoint="c")
    assert str(resumed) == str(minimize(rosen, **DE_ON_ROSENBROCK))
    assert len(calls) == 300 - 130 + 1  # one evaluation confirms a function that was edited


def test_the_checkpoint_of_an_unchanged_noisy_function_resumes():
    shutil.copy(FORMAT_1 / "noisy.ckpt", "c")
    function = SEARCHES["NoisyBowl"]()
    assert minimize(function, **SEARCHES["NOISY_SEARCH"], checkpoint="c").nfev == 60
    assert function.calls == 60 - 25
