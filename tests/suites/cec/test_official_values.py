import os
import subprocess
import sys

import numpy as np
import pytest
from driving import FIXTURES, reference_data

from clquatre_cli import get_problem
from clquatre_cli.suites.cec.protocols import SUITES


def check(suite, points, values, tolerance):
    for f in range(len(points)):
        if (f + 1, points.shape[2]) in SUITES[suite].absent:
            continue
        problem = get_problem(suite, f + 1, points.shape[2])
        batch = problem(points[f])
        assert (np.abs(batch - values[f]) <= tolerance[f]).all(), f"f{f + 1}"
        assert [problem(x) for x in points[f]] == batch.tolist(), f"f{f + 1}"


@pytest.mark.parametrize("suite", SUITES)
def test_a_sample_of_official_values(suite):
    data = np.load(FIXTURES / "cec-sample.npz")
    check(suite, *(data[f"{suite}_{part}"] for part in ("points", "values", "tolerance")))


@pytest.mark.parametrize("suite", SUITES)
def test_every_official_value(suite):
    data = np.load(reference_data(f"cec-reference/{suite}.npz"))
    for D in SUITES[suite].dimensions:
        # The organisers' C and MATLAB programs have different data there, and ours is MATLAB's.
        own = (
            np.load(reference_data("cec-reference/cec2020-matlab-d5.npz"))
            if (suite, D) == ("cec2020", 5)
            else data
        )
        check(suite, *(own[f"{part}_d{D}"] for part in ("points", "values", "tolerance")))


@pytest.mark.skipif(bool(os.environ.get("NUMBA_CPU_NAME")), reason="this is the inner run")
def test_official_values_without_vector_instructions():
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", __file__]
    result = subprocess.run(
        command, env=os.environ | {"NUMBA_CPU_NAME": "generic"}, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout


@pytest.mark.skipif(bool(os.environ.get("NUMBA_CPU_NAME")), reason="this is the inner run")
def test_the_rotation_for_the_other_kind_of_cpu_gives_the_same_bits(tmp_path):
    values = "[get_problem('cec2013', 12, D)(range(D)) for D in (2, 5, 10, 30)]"
    code = (
        "from clquatre_cli import get_problem; from clquatre_cli.suites.cec import lanes; "
        f"lanes.HAS_WIDE_REGISTERS ^= True; print({values})"
    )
    environment = os.environ | {"CLQ_CACHE_DIR": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.strip() == str(eval(values))


def test_ackley_has_no_false_plateau():
    problem = get_problem("cec2013", 8, 30)
    errors = problem(np.random.default_rng(0).uniform(-100, 100, (20_000, 30))) - problem.optimum
    # As the organisers' program gives.
    assert errors.mean() == pytest.approx(21.71, abs=0.02)
    assert errors.std() == pytest.approx(0.13, abs=0.02)
    assert errors.min() > 20.8


def test_withdrawn_function_is_callable_but_not_a_default():
    assert get_problem("CEC 2017", 2, 10).optimum == 200
    assert len(SUITES["cec2017"].default_functions) == 29


@pytest.mark.parametrize(
    ("arguments", "word"),
    [(("gallery", 1, 10), "cec2013"), (("cec2013", 29, 10), "29"), (("cec2014", 1, 2), "10, 20")],
)
def test_an_unknown_problem_is_refused(arguments, word):
    with pytest.raises(ValueError, match=word):
        get_problem(*arguments)


def test_a_transposed_batch_is_refused():
    with pytest.raises(ValueError, match="one point a row"):
        get_problem("cec2013", 1, 10)(np.zeros((10, 3)))
