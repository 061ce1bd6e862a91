import numba
import numpy as np
import pytest
from scipy import stats

from clquatre_cli.base.jit.gaussian import fill_gaussian


def test_normal_numbers():
    out = np.empty(2_000_000)
    numba.njit(lambda stream, out: fill_gaussian(stream, out))(np.ones(1, np.uint64), out)
    assert stats.kstest(out, "norm").pvalue > 0.001
    assert (np.abs(out) > 3.8).mean() == pytest.approx(2 * stats.norm.sf(3.8), rel=0.2)
