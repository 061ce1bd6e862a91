"""No result changes unless its revision does. `pinned.py` has the searches."""

import json

import pytest
from pinned import PINS, TOLERANCE, searches

SEARCHES = searches()


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_gives_its_pinned_result(name):
    revision, search = SEARCHES[name]
    pin = json.loads(PINS.read_text()).get(name, {})
    assert pin.get("revision") == revision, "Pin the new revision: python tests/pinned.py"
    assert search() == pytest.approx(pin["result"], rel=0, abs=TOLERANCE), (
        "The results have changed. If that is meant, raise the revision and run tests/pinned.py."
    )
