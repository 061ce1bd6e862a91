"""Every reader gives a result or a clear error, and refuses what is past its limits."""

import resource
from pathlib import Path

import pytest
from driving import INPUTS, clq, finish, small_config, spawn, write
from hypothesis import given
from hypothesis import strategies as st

CONFIG = b"""suite: cec2013
dimension: [5, 10]
functions: 1-3
runs: 2
algorithms:
  - de
  - {algorithm: quatre, label: Q, parameters: {F: 0.5}, sweep: {population: [4, 5]}}
comparisons: [{title: T, control: de, against: [Q population=4]}]
"""
RUNS = b"""algorithm,suite,problem,dimension,run,seed,evaluations,best,error
A,cec2013,1,10,1,5,100,3.5,0.5
A,cec2013,1,10,2,6,100,3.25,0.25
B,cec2013,1,10,1,5,100,4,1
B,cec2013,1,10,2,6,100,5,2
"""
SOLVE = ["cvrp", "{}", "--budget", 5, "--no-refine"]
READERS = {
    "x.yaml": (CONFIG, ["run", "{}", "--dry-run"]),
    "x.csv": (RUNS, ["compare", "{}"]),
    "A_1_10.txt": (b"3.5 2.5e-1 1\n" * 11, ["compare", "{}"]),
    "points.vrp": ((INPUTS / "clean.vrp").read_bytes(), SOLVE),
    "matrix.vrp": ((INPUTS / "upper-row.vrp").read_bytes(), SOLVE),
    "x.sol": (b"Route #1: 1 2\nRoute #2: 3\nCost 5.5\n", ["check", INPUTS / "clean.vrp", "{}"]),
}
TROUBLE = [*"\n\t ,;:\"'[]{}-#&*!.0", "1e999", "1e308", "nan", "inf", "-1", "²", "٣", "9" * 30, "~"]
pieces = st.sampled_from([each.encode() for each in TROUBLE]) | st.binary(max_size=4)
edits = st.lists(
    st.tuples(st.integers(0, 9999), st.integers(0, 12), pieces), min_size=1, max_size=3
)


@pytest.mark.parametrize("name", READERS)
@given(edits=edits, noise=st.none() | st.none() | st.none() | st.binary(max_size=60))
def test_a_result_or_a_clear_error(name, edits, noise):
    content, command = READERS[name]
    for place, cut, piece in edits:
        start = place % (len(content) + 1)
        content = content[:start] + piece + content[start + cut :]
    Path(name).write_bytes(content if noise is None else noise)
    result = clq(*(name if word == "{}" else word for word in command), status=None)
    assert result.exit_code in (0, 1, 2)
    if result.exit_code == 2:
        assert result.stderr.splitlines()[-1].startswith("Error: ")


def sparse(name, size):
    with Path(name).open("wb") as file:
        file.truncate(size)
    return name


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
PAST_A_LIMIT = {
    "config size": (lambda: ["run", sparse("x.yaml", 10**10)], "limit"),
    "csv size": (lambda: ["compare", sparse("x.csv", 10**10)], "limit"),
    "instance size": (lambda: ["cvrp", sparse("x.vrp", 10**10)], "limit"),
    "nesting": (lambda: ["run", write("x.yaml", "runs: " + "[" * 200_000)], "limit"),
    "aliases": (lambda: ["run", write("x.yaml", ALIASES)], "limit"),
    "functions": (lambda: ["run", small_config(functions="1-999999999")], "1 to 28"),
    "runs": (lambda: ["run", small_config(runs="1e12")], "10,000"),
    "dimension": (lambda: ["cvrp", write("x.vrp", "DIMENSION : 999999999")], "12,000"),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_limits_hold_under_a_cap_on_memory(case):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))

    arguments, word = PAST_A_LIMIT[case]
    assert word in finish(spawn(*arguments(), preexec_fn=cap), 2)[1]
