"""The runs of Kudela's centre-bias test (Nature Machine Intelligence 4, 2022)."""

from clquatre_cli.api.suites import CATALOGUES
from clquatre_cli.base.suite import OFFICIAL_ZERO
from clquatre_cli.experiment.config import Experiment
from clquatre_cli.experiment.entries import Entry
from clquatre_cli.experiment.subjects import Subject

PLAIN, SHIFTED = "classic", "classic-shifted"
RUNS, BUDGET = 20, 50_000


def bias_experiment(entries: list[Entry], runs: int, budget: int, seed: int = 1) -> Experiment:
    subjects = [
        Subject(name, *member, CATALOGUES[name].optimum(*member))
        for name in (PLAIN, SHIFTED)
        for member in CATALOGUES[SHIFTED].members([], [])
    ]
    return Experiment("bias", PLAIN, subjects, entries, runs, budget, seed, OFFICIAL_ZERO, [])
