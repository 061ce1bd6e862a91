import subprocess
import sys
from pathlib import Path

import pytest
from driving import write
from scipy.optimize import NonlinearConstraint, rosen

from clquatre_cli import minimize

SEARCH = {"bounds": [(-5, 5)] * 3, "algorithm": "relay", "budget": 900, "seed": 1}


def counting(calls, fails_at=None, error=RuntimeError):
    def function(x):
        if len(calls) == fails_at:
            raise error
        calls.append(rosen(x))
        return calls[-1]

    return function


@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
@pytest.mark.parametrize("constraints", [None, NonlinearConstraint(sum, 0, 2)])
def test_it_ends_where_an_unbroken_run_would(error, constraints):
    calls, options = [], SEARCH | {"constraints": constraints}
    with pytest.raises(error):
        minimize(counting(calls, 505, error), **options, checkpoint="c")
    resumed = minimize(counting(calls), **options | {"seed": None}, checkpoint="c")
    assert str(resumed) == str(minimize(rosen, **options))
    assert len(calls) == 900 + 1  # one evaluation confirms a function that was edited


def test_kill_9_and_a_torn_end():
    code = f"""
    import os, sys
    from scipy.optimize import rosen
    from clquatre_cli import minimize
    calls = []
    def f(x):
        if str(len(calls)) in sys.argv:
            os.kill(os.getpid(), 9)
        calls.append(1)
        return rosen(x)
    print(minimize(f, **{SEARCH}, checkpoint="c").fun, len(calls))
    """
    command = [sys.executable, write("fit.py", code)]
    assert subprocess.run([*command, "333"]).returncode == -9
    Path("c").write_bytes(Path("c").read_bytes()[:-3])
    printed = subprocess.run(command, capture_output=True, text=True).stdout
    assert printed == f"{minimize(rosen, **SEARCH).fun} {900 - 332}\n"


def test_ctrl_c_keeps_the_best_point():
    calls = []
    with pytest.raises(KeyboardInterrupt) as caught:
        minimize(counting(calls, 7, KeyboardInterrupt), **SEARCH)
    result = caught.value.result
    assert (result.fun, rosen(result.x), result.nfev) == (min(calls), min(calls), 7)


@pytest.mark.parametrize(
    ("change", "word"),
    [
        ({"bounds": [(-5, 6)] * 3}, "bounds"),
        ({"seed": 2}, "seed"),
        ({"algorithm": "de"}, "algorithm"),
        ({"fun": lambda x: rosen(x) + 1}, "values differ"),
    ],
)
def test_another_problem_is_refused(change, word):
    minimize(rosen, **SEARCH, checkpoint="c")
    before = Path("c").read_bytes()
    with pytest.raises(ValueError, match=word):
        minimize(**{"fun": rosen} | SEARCH | change, checkpoint="c")
    assert Path("c").read_bytes() == before


def test_a_file_that_is_damaged_newer_or_another_is_left_alone():
    minimize(rosen, **SEARCH, checkpoint="c")
    sound = Path("c").read_bytes()
    for content, word in (
        (sound[:2000] + b"????????" + sound[2008:], "damaged"),
        (sound.replace(b'point":1', b'point":2'), "newer"),
        (b"my notes", "no checkpoint"),
    ):
        Path("c").write_bytes(content)
        with pytest.raises(ValueError, match=word):
            minimize(rosen, **SEARCH, checkpoint="c")
        assert Path("c").read_bytes() == content
