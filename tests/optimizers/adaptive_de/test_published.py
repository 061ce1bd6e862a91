import pytest
from driving import clq, rows, small_config


@pytest.mark.parametrize("name", ["jade", "shade"])
def test_the_means_are_the_published_ones(name):
    config = small_config(dimension=30, functions="9, 12, 17, 18", budget=None, algorithms=name)
    clq("run", config, "--out", "r", "--jobs", 1)
    clq("compare", "r", "--published", name, "--alpha", 0.001)
    assert [row["sign"] for row in rows("r/comparison.csv")] == ["="] * 4
