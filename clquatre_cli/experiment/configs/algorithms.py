"""The `algorithms:` of a config: each entry is one column of the tables."""

import itertools
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.values import MAX_ALGORITHMS, as_choice, as_flag, label_key
from clquatre_cli.cvrp.model.options import DECODERS, DEFAULT_DECODER, REFINEMENT_REVISION
from clquatre_cli.experiment.configs.yaml_tree import as_list, as_text, at, settings, typed
from clquatre_cli.experiment.plugins.algorithm import check_plugin
from clquatre_cli.experiment.plugins.user_code import UserCode, snapshot
from clquatre_cli.optimizers.registry import ALGORITHMS, algorithm_name

ENTRY_KEYS = ("algorithm", "label", "parameters", "sweep", "decoder", "refine")
MAX_LABEL_LENGTH = 100


@dataclass(frozen=True)
class Entry:
    label: str
    algorithm: str
    parameters: dict[str, Any]
    code: UserCode | None = None
    routing: dict[str, Any] = field(default_factory=dict)  # decoder and refine

    def identity(self) -> dict[str, Any]:
        """All about the algorithm that determines a run. The label does not."""
        if self.code:
            source: dict[str, Any] = {"function": self.code.name, "source": self.code.digest}
        else:
            source = {"algorithm": self.algorithm, "revision": ALGORITHMS[self.algorithm].revision}
        if self.routing.get("refine"):
            source["refinement"] = REFINEMENT_REVISION
        return {**source, "parameters": self.parameters, **self.routing}


def read_entries(nodes: list[Any], folder: Path, routing: bool) -> list[Entry]:
    entries: dict[str, Entry] = {}
    for node in nodes:
        with at(node):
            for entry in _expand(node, folder, routing, MAX_ALGORITHMS - len(entries)):
                if label_key(entry.label) in entries:
                    raise InputError(
                        f"two algorithms have the label {shown(entry.label)}. "
                        "Give each its own `label:`."
                    )
                entries[label_key(entry.label)] = entry
    return list(entries.values())


def _expand(node: Any, folder: Path, routing: bool, room: int) -> list[Entry]:
    """One entry, or one for each combination in its sweep."""
    given = (
        {"algorithm": node} if isinstance(node, str) else settings(node, ENTRY_KEYS, "an algorithm")
    )
    if "algorithm" not in given:
        raise InputError("an entry has no `algorithm:`. Add one, such as `algorithm: cl-quatre`.")
    reference = as_text("algorithm", given["algorithm"])
    label = as_text("label", given.get("label", reference))
    if len(label) > MAX_LABEL_LENGTH:
        raise InputError(f"label is {shown(label)}. Give at most {MAX_LABEL_LENGTH} characters.")
    code = snapshot(reference, folder) if ":" in reference or reference.endswith(".py") else None
    name = reference if code else algorithm_name(reference)
    options = _routing_options(given, routing)

    fixed = _named_values("parameters", given)
    sweep = {key: as_list(values) for key, values in _named_values("sweep", given).items()}
    if not 1 <= (size := math.prod(map(len, sweep.values()))) <= room:
        raise InputError(f"the sweep gives {size:,} entries. Give 1 to {MAX_ALGORITHMS:,} in all.")
    entries = []
    for values in itertools.product(*sweep.values()):
        swept = dict(zip(sweep, values, strict=True))
        with at(node, label):
            parameters = _checked(name, code, fixed | swept)
        suffix = "".join(f" {key}={value}" for key, value in swept.items())
        entries.append(Entry(as_text("label", label + suffix), name, parameters, code, options))
    return entries


def _named_values(key: str, given: dict[str, Any]) -> dict[str, Any]:
    node = given.get(key, {})
    if not isinstance(node, dict):
        raise InputError(f"{key} is {shown(node)}. Write it as {{name: value}}.")
    return node


def _checked(name: str, code: UserCode | None, given: dict[str, Any]) -> dict[str, Any]:
    with at(given):
        if code is None:
            return ALGORITHMS[name].resolve(given)
        parameters: dict[str, Any] = typed(given)
        with code.loaded() as target:
            check_plugin(target, parameters)
        return parameters


def _routing_options(given: dict[str, Any], routing: bool) -> dict[str, Any]:
    if routing:
        decoder = as_choice("decoder", given.get("decoder", DEFAULT_DECODER), DECODERS)
        return {"decoder": decoder, "refine": as_flag("refine", given.get("refine", False))}
    if misplaced := [key for key in ("decoder", "refine") if key in given]:
        raise InputError(f"`{misplaced[0]}:` applies to `suite: cvrp` alone. Remove it.")
    return {}
