"""The keys of a config that choose its problems."""

import glob
import re
from collections import Counter
from pathlib import Path
from typing import Any

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.problem import MAX_DIMENSION, users_bounds
from clquatre_cli.base.values import as_flag, as_real, as_whole
from clquatre_cli.cec.suites import SUITES, CecSuite
from clquatre_cli.cvrp.lookup import load_instance, names_matching
from clquatre_cli.cvrp.options import as_fleet, as_rounding
from clquatre_cli.experiment.subjects import CustomSubject, RoutingSubject, Subject, cec_subject
from clquatre_cli.experiment.user_code import snapshot
from clquatre_cli.experiment.yaml_tree import as_list, as_text, at, settings, typed

SUITE_KEYS = {
    **dict.fromkeys(SUITES, ("dimension", "functions")),
    "cvrp": ("instances", "rounding", "vehicles"),
    "custom": ("problems", "dimension"),
}
_PROBLEM_KEYS = ("function", "bounds", "name", "dimension", "optimum", "vectorized", "args")


def read_subjects(suite: str, given: dict[str, Any], folder: Path) -> list[Subject]:
    for key in {key for keys in SUITE_KEYS.values() for key in keys} - set(SUITE_KEYS[suite]):
        if key in given:
            with at(given[key]):
                raise InputError(f"`{key}` does not apply to `suite: {suite}`. Remove it.")
    needed = SUITE_KEYS[suite][0]
    if not given.get(needed):
        example = {"dimension": "30", "instances": "[A-n32-k5]"}.get(needed, "[{function: ...}]")
        raise InputError(f"`{needed}` is missing. Add a line such as `{needed}: {example}`.")
    if suite in SUITES:
        return _cec_subjects(SUITES[suite], given)
    subjects = (
        _routing_subjects(given, folder) if suite == "cvrp" else _custom_subjects(given, folder)
    )
    seen = set()
    for subject in subjects:
        if (name := (subject.name, suite == "custom" and subject.dimension)) in seen:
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


def _cec_subjects(suite: CecSuite, given: dict[str, Any]) -> list[Subject]:
    with at(given["dimension"]):
        words = _words(given["dimension"]) or [given["dimension"]]
        dimensions = dict.fromkeys(suite.check_dimension(str(word).strip("dD")) for word in words)
    with at(given.get("functions"), f"functions is {shown(given.get('functions'))}"):
        functions = _functions(suite, _words(given.get("functions", "all")))
    return [cec_subject(suite.name, f, dimension) for dimension in dimensions for f in functions]


def _functions(suite: CecSuite, words: list[str]) -> list[int]:
    if [word.lower() for word in words] == ["all"]:
        return suite.default_functions
    chosen: set[int] = set()
    for word in words:
        start, dash, end = word.partition("-")
        first, last = suite.check_function(start), suite.check_function(end if dash else start)
        if first > last:
            raise InputError(f"{word} runs backwards. Write {last}-{first}.")
        chosen.update(range(first, last + 1))
    if not chosen:
        raise InputError("it names none. Write, for example, 1-5,8.")
    return sorted(chosen)


def _routing_subjects(given: dict[str, Any], folder: Path) -> list[Subject]:
    with at(given.get("rounding")):
        rounding = as_rounding(given.get("rounding"))
    with at(given.get("vehicles")):
        vehicles = as_fleet(given.get("vehicles"))
    loaded = []
    for node in as_list(given["instances"]):
        with at(node):
            for name in _instance_names(as_text("an instance", node), folder):
                instance = load_instance(name, rounding, vehicles, folder)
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
            for bounds in _boxes(
                problem["bounds"], problem.get("dimension", given.get("dimension"))
            ):
                subjects.append(
                    CustomSubject(
                        "custom", name, len(bounds), optimum, code, bounds, args, vectorized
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
