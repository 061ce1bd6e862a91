"""The runs of an experiment, their seeds and their identities."""

import hashlib
import json
from dataclasses import dataclass

from clquatre_cli.base.model.trace_points import checkpoints
from clquatre_cli.experiment.configs.algorithms import Entry
from clquatre_cli.experiment.configs.experiment import Experiment
from clquatre_cli.experiment.plugins.problem import Subject
from clquatre_cli.experiment.storage.manifest import AlgorithmRecord, Manifest, ProblemRecord


@dataclass(frozen=True)
class Cell:
    """One algorithm on one problem: a cell of the tables, which holds `runs` runs."""

    entry: Entry
    subject: Subject
    budget: int
    base_seed: int
    settings: str  # all that determines its runs, as JSON
    key: str  # the hash of that

    def seed(self, run: int) -> int:
        """The same for every algorithm. 48 bits, so that a spreadsheet keeps every digit."""
        subject = self.subject
        source = json.dumps([self.base_seed, subject.suite, subject.name, subject.dimension, run])
        return int.from_bytes(hashlib.sha256(source.encode()).digest()[:6])

    @property
    def runs_user_code(self) -> bool:
        return self.entry.code is not None or self.subject.is_users_code

    @property
    def checkpoints(self) -> list[int]:
        official = self.subject.rules.official_checkpoints(self.budget, self.subject.dimension)
        return sorted({*checkpoints(self.budget), *official})


def cell_of(experiment: Experiment, entry: Entry, subject: Subject) -> Cell:
    budget, seed = experiment.budget_for(subject), experiment.seed
    identity = {
        "search": entry.identity(),
        "on": subject.identity(),
        "budget": budget,
        "seed": seed,
    }
    settings = json.dumps(identity, sort_keys=True)
    key = hashlib.sha256(settings.encode()).hexdigest()[:24]
    return Cell(entry, subject, budget, seed, settings, key)


def cells_of(experiment: Experiment) -> list[Cell]:
    """In the order of `runs.csv`."""
    return [cell_of(experiment, e, s) for e in experiment.entries for s in experiment.subjects]


def manifest_of(experiment: Experiment) -> Manifest:
    algorithms = [
        AlgorithmRecord(
            entry.label,
            entry.algorithm,
            entry.parameters,
            source=entry.code.digest if entry.code else None,
            revision=entry.identity().get("revision", 1),
            refinement=entry.identity().get("refinement", 1),
            **entry.routing,
        )
        for entry in experiment.entries
    ]
    problems = [
        ProblemRecord(
            **subject.identity(),
            budget=experiment.budget_for(subject),
            optimum=subject.optimum,
            keys=[cell_of(experiment, entry, subject).key for entry in experiment.entries],
        )
        for subject in experiment.subjects
    ]
    return Manifest(
        experiment.name,
        experiment.suite,
        experiment.runs,
        experiment.seed,
        experiment.zero_below,
        algorithms,
        problems,
        experiment.comparisons,
    )
