import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from clquatre_cli.reporting.stats.rank_tests import a12, friedman, holm, rank_sum, signed_rank

few_values = st.integers(0, 4).map(float)  # so that ties and zeros are common


def midranks(values):
    return [sum(v < x for v in values) + (sum(v == x for v in values) + 1) / 2 for x in values]


def two_sided(outcomes, observed):
    tail = min(sum(o <= observed for o in outcomes), sum(o >= observed for o in outcomes))
    return min(1, 2 * tail / len(outcomes))


@given(st.lists(st.tuples(few_values, few_values), min_size=1, max_size=9))
def test_signed_rank_by_enumeration(pairs):
    gains = [a - b for a, b in pairs if a != b]
    ranks = midranks([abs(gain) for gain in gains])
    sums = [np.dot(ranks, chosen) for chosen in itertools.product((0, 1), repeat=len(ranks))]
    observed = sum(rank for rank, gain in zip(ranks, gains, strict=True) if gain > 0)
    test = signed_rank(*np.transpose(pairs))
    assert test.p == pytest.approx(two_sided(sums, observed))
    assert test.effect == pytest.approx(2 * observed / sum(ranks) - 1 if ranks else 0)


@given(*[st.lists(few_values, min_size=1, max_size=6)] * 2)
def test_rank_sum_by_enumeration(control, rival):
    ranks = midranks(control + rival)
    sums = [sum(chosen) for chosen in itertools.combinations(ranks, len(control))]
    wins = np.mean([(r < c) + (r == c) / 2 for c in control for r in rival])
    test = rank_sum(np.array(control), np.array(rival))
    assert test.p == pytest.approx(two_sided(sums, sum(ranks[: len(control)])))
    assert a12(np.array(control), np.array(rival)) == pytest.approx(wins)
    assert test.effect == pytest.approx(2 * wins - 1)


@pytest.mark.parametrize("runs", [9, 14, 25, 51])
@pytest.mark.parametrize("digits", [0, 9])
def test_both_agree_with_scipy(runs, digits):
    a, b = np.random.default_rng(runs).normal([[0], [1]], 2, (2, runs)).round(digits)
    differ = a != b  # equal pairs would push SciPy to its normal approximation
    assert signed_rank(a, b).p == pytest.approx(stats.wilcoxon(a[differ], b[differ]).pvalue)
    assert rank_sum(a, b).p == pytest.approx(stats.mannwhitneyu(a, b).pvalue)


@pytest.mark.parametrize("test", [signed_rank, rank_sum])
class TestEdges:
    @pytest.mark.parametrize("sample", [[0.0] * 51, [1.0, 2, 3], [np.inf] * 20, [4.0]])
    def test_identical_samples_are_equal(self, test, sample):
        assert test(np.array(sample), np.array(sample)) == (1, 0)

    def test_the_direction_comes_from_the_ranks(self, test):
        control = np.linspace(10, 11, 20)
        rival = np.append(control[1:] - 5, 1e9)
        assert rival.mean() > control.mean()
        assert test(control, rival).sign(0.05) == "+"

    def test_failed_runs_lose(self, test):
        assert test(np.arange(20.0), np.full(20, np.inf)).sign(0.05) == "-"


def test_friedman():
    ranks, p = friedman(np.array([[1.0, 2, 3], [10, 20, 30], [5, 9, 7], [0, 1, 2]]))
    assert ranks.tolist() == [1, 2.25, 2.75]
    assert p == pytest.approx(np.exp(-6.5 / 2))  # χ² = 6.5 on two degrees of freedom
    assert friedman(np.ones((4, 3)))[1] == 1


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
