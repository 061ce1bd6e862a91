"""However known data is saved, we give the true answer or we stop. After a stop, options give it.

For a long run with counts: `python tests/layouts/test_layouts.py FIRST_SEED COUNT`.
"""

import os
import random
import sys
import tempfile
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from saved_results import results_case
from saved_stops import stops_case
from saving import ADVISED, STATED, UNAIDED, outcome

KINDS = {"results": results_case, "stops": stops_case}


@pytest.mark.parametrize("kind", KINDS)
@settings(
    max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(seed=st.integers(0, 2**32))
def test_the_true_answer_or_a_stop(kind, seed):
    case = KINDS[kind](random.Random(seed))
    assert outcome(case) in ([UNAIDED] if case.is_ordinary else [UNAIDED, ADVISED, STATED])


def count_outcomes(first, count):
    for kind, new_case in KINDS.items():
        seeds = {}
        for seed in range(first, first + count):
            case = new_case(random.Random(seed))
            try:
                result = outcome(case)
            except Exception as error:  # a long run goes on, and counts it
                result = type(error).__name__
            seeds.setdefault(("ordinary" if case.is_ordinary else "other", result), []).append(seed)
        for (group, result), own in sorted(seeds.items()):
            print(kind, group, result, len(own), "such as", own[:12])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        count_outcomes(*map(int, sys.argv[1:]))
