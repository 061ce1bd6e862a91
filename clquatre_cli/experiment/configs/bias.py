"""The runs of Kudela's centre-bias test (Nature Machine Intelligence 4, 2022)."""

from clquatre_cli.base.model.suite import OFFICIAL_ZERO
from clquatre_cli.experiment.configs.algorithms import AlgorithmSpec
from clquatre_cli.experiment.configs.experiment import Experiment
from clquatre_cli.suites.registry import CATALOGUES

PLAIN, SHIFTED = "classic", "classic-shifted"
RUNS, BUDGET = 20, 50_000


def bias_experiment(
    algorithms: list[AlgorithmSpec], runs: int, budget: int, seed: int = 1
) -> Experiment:
    members = CATALOGUES[SHIFTED].members([], [])
    problems = [CATALOGUES[name].spec_of(member) for name in (PLAIN, SHIFTED) for member in members]
    return Experiment("bias", PLAIN, problems, algorithms, runs, budget, seed, OFFICIAL_ZERO, [])
