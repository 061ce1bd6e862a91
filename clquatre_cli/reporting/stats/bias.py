"""Whether an algorithm does worse once the optimum is moved from the centre of the box."""

from typing import NamedTuple

import numpy as np

from clquatre_cli.base.errors import RunError
from clquatre_cli.base.model.suite import OFFICIAL_ZERO
from clquatre_cli.experiment.configs.bias import PLAIN, SHIFTED
from clquatre_cli.reporting.results import Results

THRESHOLD = 10


class Bias(NamedTuple):
    label: str
    errors: dict[str, tuple[float, float]]  # the mean on each function, as it is and shifted

    @property
    def ratios(self) -> dict[str, float]:
        return {name: shifted / plain for name, (plain, shifted) in self.errors.items()}

    @property
    def ratio(self) -> float:
        return float(np.exp(np.log(list(self.ratios.values())).mean()))

    @property
    def is_biased(self) -> bool:
        return self.ratio > THRESHOLD


def bias_of(results: Results, label: str) -> Bias:
    errors = {}
    for problem in results.groups()[PLAIN, results.problems[0].dimension]:
        samples = [
            results.values(label, problem._replace(suite=suite)) for suite in (PLAIN, SHIFTED)
        ]
        if not all(len(values) and np.isfinite(values).all() for values in samples):
            raise RunError(f"{label} has failed runs on {problem}, so its bias cannot be told.")
        plain, shifted = (float(np.maximum(values, OFFICIAL_ZERO).mean()) for values in samples)
        errors[str(problem)] = plain, shifted
    return Bias(label, errors)
