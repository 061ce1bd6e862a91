import numpy as np
import pytest
from scipy.optimize import differential_evolution

from clquatre_cli import get_optimizer, minimize

BOX = [(-5, 5)]


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_masked_value_never_wins(vectorized):
    def masked(x):
        return 2 + np.ma.sqrt(np.ma.masked_less(x[..., 0], 3) - 3)

    assert minimize(masked, BOX, budget=4000, seed=1, vectorized=vectorized).x[0] == pytest.approx(
        3, abs=0.01
    )


def test_tell_takes_none_as_a_failure_and_refuses_complex_numbers():
    optimizer = get_optimizer("de", BOX, seed=1)
    count = len(optimizer.ask())
    with pytest.raises(ValueError, match="real number"):
        optimizer.tell(np.full(count, 1j))
    optimizer.tell([None] * (count - 1) + [7])
    assert optimizer.best == 7


@pytest.mark.parametrize("search", [minimize, differential_evolution])
def test_callbacks_and_args_as_in_scipy(search):
    seen = []
    for callback in (
        lambda xk, convergence: seen.append(xk) or True,
        lambda xk, convergence=0: seen.append(xk) or True,
        lambda *both: seen.append(both[0]) or True,
        lambda *, intermediate_result: seen.append(intermediate_result.x) or True,
    ):
        assert not search(lambda x, a, b: a * x[0] + b, BOX, args=[1, 2], callback=callback).success
    assert [x.shape for x in seen] == [(1,)] * 4


@pytest.mark.parametrize(
    ("function", "bounds", "words"),
    [
        (sum, [(-1e308, 1e308)], "limit is"),
        (sum, [[-5, -5], [5, 5]], "fixes every variable"),
        (lambda x: 10**400, BOX, "largest float"),
        (lambda x: next(iter(())), BOX, "StopIteration"),
    ],
)
def test_messages_name_the_real_cause(function, bounds, words):
    with pytest.raises((ValueError, RuntimeError), match=words):
        minimize(function, bounds)
