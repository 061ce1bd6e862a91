"""Relay against the field: functions won minus lost, by the rank-sum test at 0.05.

held-out: suites that Relay was not tuned on. tuned: those that it was. stages: each one left out.
The runs are kept in build/field, so this resumes. It takes about 75 minutes on two cores.
"""

import argparse
import json
from pathlib import Path

from harness import clq, header, row

from clquatre_cli import compare, load_results

HERE = Path(__file__).parent
STORES, RUNS = HERE.parent / "build" / "field", 25


def plug_in(label: str, reference: str, **parameters: object) -> dict:
    return {"label": label, "algorithm": str(HERE / "field" / reference), "parameters": parameters}


DE = ["l-srtde", "jso", "l-shade"]
RDEX, ARRDE = (plug_in(name, "minion.py:solve", algo=name) for name in ("RDEX", "ARRDE"))
BIPOP = plug_in("BIPOP", "pycma.py:bipop")
CORE = {"label": "our cma-es", "algorithm": "cma-es"}
STAGES = [
    {"label": "no drift", "algorithm": "relay", "parameters": {"drift": 0}},
    *(
        {"label": f"no {stage}", "algorithm": "relay", "parameters": {"without": stage}}
        for stage in ("descent", "polish", "sweep", "restarts")
    ),
]
# The suite, the dimension, the evaluations for each dimension, and the rivals.
PARTS = {
    "held-out": [
        *((suite, 30, n, [*DE, RDEX]) for n in (10_000, 1000) for suite in ("cec2013", "cec2014")),
        *((suite, 10, 10_000, [*DE, RDEX, ARRDE]) for suite in ("cec2013", "cec2014")),
        ("bbob", 20, 2000, [BIPOP, CORE]),
        ("cec2013", 5, 300, DE),
        ("cec2014", 20, 3000, DE),
        ("cec2013", 50, 200, DE),
    ],
    "tuned": [
        ("bbob", 10, 2000, [BIPOP, CORE]),
        ("cec2017", 10, 10_000, DE),
        ("cec2017", 30, 1000, DE),
    ],
    "stages": [
        ("bbob", 10, 2000, STAGES),
        ("cec2017", 10, 10_000, STAGES),
        ("cec2017", 30, 1000, STAGES),
    ],
}
# Functions that are not rotated, or only in part, where a sweep along the axes can help.
UNROTATED = {
    "cec2013": {1, 5, 11, 14, 17, 22},
    "cec2014": {8, 10},
    "cec2017": {6},
    "bbob": {1, 2, 3, 4, 5, 8, 20},
}


def race(suite: str, D: int, effort: int, rivals: list) -> None:
    folder = STORES / f"{suite}-d{D}-{effort}"
    folder.mkdir(parents=True, exist_ok=True)
    keys = {"suite": suite, "dimension": D, "budget": effort * D, "runs": RUNS}
    (config := folder / "race.yaml").write_text(
        json.dumps(keys | {"algorithms": ["relay", *rivals]})
    )
    clq("run", config, "--out", folder)
    signs = compare(load_results(folder), test="rank-sum").comparison
    for rival, own in signs.groupby("algorithm", sort=False):
        won, lost = (set(own.problem[own.sign == sign]) for sign in "-+")
        rotated = len(won - UNROTATED[suite]) - len(lost - UNROTATED[suite])
        counts = f"{len(won)}/{len(own) - len(won) - len(lost)}/{len(lost)}"
        setting = f"{suite}, D = {D}, {effort:,} D"
        row(
            setting,
            rival,
            counts,
            f"{len(won) - len(lost):+}",
            f"{rotated:+}",
            " ".join(map(str, sorted(lost))),
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    for part in parser.parse_args().parts:
        header(part, "Rival", "Won/tied/lost", "Net", "Rotated alone", "Lost on")
        for setting in PARTS[part]:
            race(*setting)
