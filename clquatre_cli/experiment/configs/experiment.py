"""Reading and checking a whole config before anything runs."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.model.suite import OFFICIAL_ZERO
from clquatre_cli.base.values import (
    MAX_BUDGET,
    MAX_RUNS,
    MAX_SEED,
    MAX_TOTAL_RUNS,
    as_choice,
    as_real,
    as_whole,
    folded,
    label_key,
)
from clquatre_cli.experiment.configs.algorithms import ENTRY_KEYS, Entry, read_entries
from clquatre_cli.experiment.configs.problems import SUITE_KEYS, read_subjects
from clquatre_cli.experiment.configs.yaml_tree import (
    PlacedError,
    as_list,
    as_text,
    at,
    read_yaml,
    settings,
)
from clquatre_cli.experiment.plugins.problem import Subject
from clquatre_cli.experiment.storage.manifest import Comparison
from clquatre_cli.optimizers.registry import ALGORITHMS
from clquatre_cli.suites.registry import ALL_SUITES, ROUTING

KEYS = (
    *("name", "suite", "runs", "budget", "seed", "zero_below", "algorithms", "comparisons"),
    *SUITE_KEYS,
    *ENTRY_KEYS,
)
Value = TypeVar("Value")


@dataclass(frozen=True)
class Experiment:
    name: str
    suite: str
    subjects: list[Subject]
    entries: list[Entry]
    runs: int
    budget: int | None  # None: each problem's usual budget
    seed: int
    zero_below: float
    comparisons: list[Comparison]

    def budget_for(self, subject: Subject) -> int:
        return self.budget or subject.rules.budget(subject.dimension)


@contextlib.contextmanager
def config_tree(path: Path) -> Iterator[Any]:
    """The file's YAML. An error inside the block gets the file's name and its line."""
    try:
        root = read_yaml(path)
        if root is None:
            raise PlacedError("the file is empty. `clq init` writes a config to start from.", 0)
        with at(None):
            yield root
    except PlacedError as error:
        place = f"{path}, line {error.line}" if error.line else path
        raise InputError(f"{place}: {error}") from None


def read_config(path: Path, overrides: Mapping[str, str] | None = None) -> Experiment:
    """`overrides` are command-line options, which take the place of the keys of the same name."""
    with config_tree(path) as root:
        return experiment_from(settings(root, KEYS, "the config"), dict(overrides or {}), path)


def experiment_from(given: dict[str, Any], overrides: dict[str, str], path: Path) -> Experiment:
    selection = overrides.pop("algorithms", None)
    given |= overrides

    def setting(key: str, default: Value, convert: Callable[..., Value], *limits: Any) -> Value:
        with at(given.get(key)):
            return convert(key, given[key], *limits) if key in given else default

    suite = setting("suite", "", as_choice, ALL_SUITES)
    if not suite:
        raise InputError(f"`suite` is missing. Add one of: {', '.join(ALL_SUITES)}.")
    name = setting("name", path.stem, as_text)
    runs = setting("runs", ALL_SUITES[suite].runs, as_whole, 1, MAX_RUNS)
    budget = setting("budget", 0, as_whole, 1, MAX_BUDGET) or None
    seed = setting("seed", 1, as_whole, 0, MAX_SEED)
    zero_below = setting("zero_below", OFFICIAL_ZERO, as_real, 0)

    routing = ALL_SUITES[suite] is ROUTING
    entries = read_entries(_algorithm_nodes(given), path.parent, routing)
    comparisons = _comparisons(given.get("comparisons", []), [entry.label for entry in entries])
    if selection is not None:
        entries = _selected(entries, selection, path.parent, routing)
        comparisons = _among(comparisons, [entry.label for entry in entries])
    subjects = read_subjects(ALL_SUITES[suite], given, path.parent)
    if (total := runs * len(entries) * len(subjects)) > MAX_TOTAL_RUNS:
        raise InputError(
            f"this makes {total:,} runs, past the limit of {MAX_TOTAL_RUNS:,}. Split it."
        )
    return Experiment(name, suite, subjects, entries, runs, budget, seed, zero_below, comparisons)


def _algorithm_nodes(given: dict[str, Any]) -> list[Any]:
    single = {key: given[key] for key in ENTRY_KEYS if key in given}
    listed = given.get("algorithms")
    if listed and single:
        key = next(iter(single))
        with at(single[key]):
            raise InputError(f"`{key}` stands beside `algorithms`. Move it into an entry there.")
    if not listed and not single:
        raise InputError(
            "`algorithms` is missing. Add a line such as `algorithms: [cl-quatre, de]`."
        )
    if isinstance(listed, str) and "," in listed:
        return listed.split(",")
    return as_list(listed or single)


def _comparisons(node: Any, labels: list[str]) -> list[Comparison]:
    known = {label_key(label): label for label in labels}

    def label(name: Any) -> str:
        with at(name):
            text = as_text("a label", name)
            if label_key(text) not in known:
                raise InputError(
                    f"no algorithm has the label {shown(text)}. {suggestion(text, labels)}"
                )
            return known[label_key(text)]

    comparisons: list[Comparison] = []
    for number, item in enumerate(as_list(node), 1):
        with at(item, "comparisons"):
            given = settings(item, ("title", "control", "against"), "a comparison")
            control = label(given.get("control", labels[0]))
            rivals = dict.fromkeys(map(label, as_list(given.get("against", labels))))
            rivals.pop(control, None)
            if not rivals:
                raise InputError(f"{shown(control)} has no rival. List some under `against`.")
            title = as_text("title", given.get("title", f"Comparison {number}"))
            if title in (earlier.title for earlier in comparisons):
                raise InputError(f"the title {shown(title)} is repeated. Give each its own.")
            comparisons.append(Comparison(title, control, list(rivals)))
    return comparisons


def _selected(entries: list[Entry], selection: str, folder: Path, routing: bool) -> list[Entry]:
    """The entries with these labels or algorithms. A built-in that the config lacks is added."""
    chosen: dict[str, Entry] = {}
    for word in map(str.strip, selection.split(",")):
        matches = [entry for entry in entries if label_key(entry.label) == label_key(word)]
        matches = matches or [entry for entry in entries if folded(entry.algorithm) == folded(word)]
        if not matches and folded(word) not in map(folded, ALGORITHMS) and ":" not in word:
            names = [*(entry.label for entry in entries), *ALGORITHMS]
            raise InputError(f"--algorithms names {shown(word)}. {suggestion(word, names)}")
        chosen |= {entry.label: entry for entry in matches or read_entries([word], folder, routing)}
    return list(chosen.values())


def _among(comparisons: list[Comparison], labels: list[str]) -> list[Comparison]:
    """The comparisons cut down to these labels; none if they would leave a label out."""
    cut = [
        Comparison(each.title, each.control, [rival for rival in each.against if rival in labels])
        for each in comparisons
        if each.control in labels
    ]
    kept = [each for each in cut if each.against]
    covered = {label for each in kept for label in (each.control, *each.against)}
    return kept if covered == set(labels) else []
