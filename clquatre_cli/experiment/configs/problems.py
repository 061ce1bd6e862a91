"""The keys of a config that choose its problems."""

import glob
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.model.integers import IntegerVariables
from clquatre_cli.base.model.problem import MAX_DIMENSION, users_bounds
from clquatre_cli.base.model.suite import Catalogue, Suite
from clquatre_cli.base.values import as_flag, as_real, as_whole
from clquatre_cli.cvrp.model.options import as_fleet, as_rounding
from clquatre_cli.cvrp.readers.lookup import Terms, load_instance, names_matching
from clquatre_cli.experiment.configs.yaml_tree import as_list, as_text, at, settings, typed
from clquatre_cli.experiment.plugins.problem import CustomSubject, RoutingSubject, Subject
from clquatre_cli.experiment.plugins.user_code import snapshot
from clquatre_cli.suites.registry import ALL_SUITES, ROUTING

SUITE_KEYS = tuple(dict.fromkeys(key for suite in ALL_SUITES.values() for key in suite.keys))
_PROBLEM_KEYS = (
    *("function", "bounds", "name", "dimension", "optimum", "vectorized", "args"),
    *("constraints", "integrality"),
)


def read_subjects(suite: Suite, given: dict[str, Any], folder: Path) -> list[Subject]:
    for key in SUITE_KEYS:
        if key in given and key not in suite.keys:
            with at(given[key]):
                raise InputError(f"`{key}` does not apply to `suite: {suite.name}`. Remove it.")
    if isinstance(suite, Catalogue):
        return _members(suite, given)
    needed, is_routing = suite.keys[0], suite is ROUTING
    if not given.get(needed):
        example = "[A-n32-k5]" if is_routing else "[{function: ...}]"
        raise InputError(f"`{needed}` is missing. Add a line such as `{needed}: {example}`.")
    subjects = (_routing_subjects if is_routing else _custom_subjects)(given, folder)
    seen = set()
    for subject in subjects:
        if (name := (subject.name, not is_routing and subject.dimension)) in seen:
            with at(given[needed]):
                raise InputError(f"two problems have the name {shown(subject.name)}. Rename one.")
        seen.add(name)
    return subjects


def _words(node: Any) -> list[str]:
    """The items of a list, or of text such as `1-5, 8`."""
    text = ",".join(str(item) for item in as_list(node))
    return (
        re.sub(r" ?(-|–|\.\.|:) ?", "-", " ".join(text.split()))
        .replace(";", ",")
        .replace(",", " ")
        .split()
    )


def _members(suite: Catalogue, given: dict[str, Any]) -> list[Subject]:
    dimensions, node = _words(given.get("dimension", [])), given.get(key := suite.keys[-1])
    with at(given.get("dimension")):
        members = suite.members([], dimensions)
    if node is not None:
        with at(node, f"{key} is {shown(node)}"):
            if not (names := _words(node)):
                raise InputError("it names none. Leave it out for all.")
            members = suite.members(names, dimensions)
    return [Subject(suite.name, *member, suite.optimum(*member)) for member in members]


def _routing_subjects(given: dict[str, Any], folder: Path) -> list[Subject]:
    with at(given.get("rounding")):
        rounding = as_rounding(given.get("rounding"))
    with at(given.get("vehicles")):
        vehicles = as_fleet(given.get("vehicles"))
    loaded = []
    for node in as_list(given["instances"]):
        with at(node):
            for name in _instance_names(as_text("an instance", node), folder):
                instance = load_instance(name, Terms(rounding, vehicles), folder)
                instance.require_solvable()
                loaded.append((instance, Path(name).name.removesuffix(".vrp")))
    # Edited copies often keep the NAME of their original, so there the file's name serves.
    uses = Counter(instance.name for instance, _ in loaded)
    return [
        RoutingSubject("cvrp", stem if uses[i.name] > 1 else i.name, i.nodes, i.best_known, i)
        for i, stem in loaded
    ]


def _instance_names(text: str, folder: Path) -> list[str]:
    if (folder / text).is_file():
        return [text]
    if not glob.has_magic(text):
        return [name.strip() for name in text.split(",") if name.strip()] or [text]
    names = sorted(glob.glob(text, root_dir=folder, recursive=True)) or names_matching(text)
    if not names:
        raise InputError(f"no instance matches {shown(text)}. Give it relative to the config.")
    return names


def _custom_subjects(given: dict[str, Any], folder: Path) -> list[Subject]:
    subjects: list[Subject] = []
    for node in as_list(given["problems"]):
        with at(node):
            problem = settings(node, _PROBLEM_KEYS, "a problem")
            if missing := [key for key in ("function", "bounds") if key not in problem]:
                raise InputError(
                    f"a problem has no `{missing[0]}`. Give `function: file.py:name` and "
                    "`bounds: [[low, high], ...]`."
                )
            code = snapshot(as_text("function", problem["function"]), folder)
            name = as_text("name", problem.get("name", code.name))
            optimum = as_real("optimum", problem["optimum"]) if "optimum" in problem else None
            args = as_list(typed(problem.get("args", [])))
            vectorized = as_flag("vectorized", problem.get("vectorized", False))
            limits = problem.get("constraints")
            constraints = limits and snapshot(as_text("constraints", limits), folder)
            for bounds in _boxes(
                problem["bounds"], problem.get("dimension", given.get("dimension"))
            ):
                integers = IntegerVariables(np.array(bounds), typed(problem.get("integrality")))
                extras = constraints or None, integers.is_integer.tolist() if integers else None
                subjects.append(
                    CustomSubject(
                        "custom",
                        name,
                        len(bounds),
                        optimum,
                        code,
                        bounds,
                        args,
                        vectorized,
                        *extras,
                    )
                )
    return subjects


def _boxes(node: Any, dimension: Any) -> list[list[list[float]]]:
    """A pair for each variable, or one pair that `dimension` repeats."""
    pairs = typed(node)
    is_one_pair = isinstance(pairs, list) and not any(isinstance(pair, list) for pair in pairs)
    with at(node):
        box = users_bounds([pairs] if is_one_pair else pairs).tolist()
    if dimension is None and is_one_pair:
        raise InputError("bounds is a single pair. Add `dimension:`, or give a pair a variable.")
    sizes = [as_whole("dimension", word, 1, MAX_DIMENSION) for word in _words(dimension or [])]
    if len(box) > 1 and set(sizes) - {len(box)}:
        raise InputError(f"dimension is {shown(dimension)}, but bounds has {len(box)} pairs.")
    return [box * size for size in sizes] if len(box) == 1 and sizes else [box]
