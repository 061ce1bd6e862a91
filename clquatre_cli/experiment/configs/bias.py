"""The runs of Kudela's centre-bias test (Nature Machine Intelligence 4, 2022)."""

from clquatre_cli.base.model.suite import OFFICIAL_ZERO
from clquatre_cli.experiment.configs.algorithms import Entry
from clquatre_cli.experiment.configs.experiment import Experiment
from clquatre_cli.experiment.plugins.problem import Subject
from clquatre_cli.suites.registry import CATALOGUES

PLAIN, SHIFTED = "classic", "classic-shifted"
RUNS, BUDGET = 20, 50_000


def bias_experiment(entries: list[Entry], runs: int, budget: int, seed: int = 1) -> Experiment:
    subjects = [
        Subject(name, *member, CATALOGUES[name].optimum(*member))
        for name in (PLAIN, SHIFTED)
        for member in CATALOGUES[SHIFTED].members([], [])
    ]
    return Experiment("bias", PLAIN, subjects, entries, runs, budget, seed, OFFICIAL_ZERO, [])
