"""`experiment.json`: the resolved config, with its format version and what computed it."""

import importlib.metadata
import json
import platform
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import clquatre_cli
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.files import replace_file
from clquatre_cli.base.text import MEGABYTE, read_text

MANIFEST_NAME = "experiment.json"
RUNS_NAME = "runs.csv"
PLANS_NAME = "plans.csv"
FORMAT = 1


@dataclass(frozen=True)
class Comparison:
    title: str
    control: str
    against: list[str]


@dataclass(frozen=True)
class Manifest:
    name: str
    suite: str
    runs: int
    seed: int
    zero_below: float
    algorithms: list[dict[str, Any]]  # label, algorithm, parameters and, for routing, more
    # problem, dimension, budget, optimum, and `keys`: each algorithm's key in the store
    problems: list[dict[str, Any]]
    comparisons: list[Comparison]
    versions: dict[str, str] = field(default_factory=lambda: _versions())

    @property
    def labels(self) -> list[str]:
        return [algorithm["label"] for algorithm in self.algorithms]

    def write(self, folder: Path) -> None:
        content = json.dumps({"format": FORMAT, **asdict(self)}, indent=1, ensure_ascii=False)
        replace_file(folder / MANIFEST_NAME, content + "\n")


def _versions() -> dict[str, str]:
    libraries = {name: importlib.metadata.version(name) for name in ("numpy", "numba", "scipy")}
    system = {
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
    }
    return {"clq": clquatre_cli.__version__, **libraries, **system}


def read_manifest(folder: Path) -> Manifest | None:
    path = folder / MANIFEST_NAME
    if not path.is_file():
        return None
    text = read_text(path, 500 * MEGABYTE)
    try:
        fields = json.loads(text)
        if (version := fields.pop("format")) <= FORMAT:
            fields["comparisons"] = [Comparison(**each) for each in fields["comparisons"]]
            manifest = Manifest(**fields)
            _check(manifest)
            return manifest
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is damaged. Remove it and run the experiment again.") from None
    raise InputError(f"{path} has format {version}, from a newer release. Upgrade clq to read it.")


def _check(manifest: Manifest) -> None:
    sound = manifest.runs >= 1 and manifest.zero_below >= 0 and len(manifest.labels) > 0
    needed = {"problem", "dimension", "budget", "optimum", "keys"}
    if not sound or any(needed - problem.keys() for problem in manifest.problems):
        raise ValueError
