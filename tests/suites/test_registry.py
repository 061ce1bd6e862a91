import pytest
from driving import refusal, small_config


@pytest.mark.parametrize(
    ("keys", "word"),
    [
        (
            {"suite": "engineering", "problems": "spring/x", "functions": None, "dimension": None},
            "spring/standard",
        ),
        ({"suite": "cec2022", "dimension": 30}, "2, 10, 20"),
        ({"suite": "cec2020", "functions": 7}, "10, 15, 20"),
    ],
)
def test_refusals_list_what_there_is(keys, word):
    assert word in refusal("run", small_config(**keys))
