"""Pickling an optimizer.

A search is a generator, which cannot be pickled. But it repeats if it is told the same values, so
a pickle holds the optimizer's arguments and its history, and loading it replays the search.

Pickles name `restore` by its module, so it cannot move without an entry in `aliases`. They name
nothing else of ours.
"""

import copy
import zlib
from array import array
from typing import TYPE_CHECKING, Any

from clquatre_cli.base.errors import InputError
from clquatre_cli.optimizers.core.history import History
from clquatre_cli.optimizers.registry import ALGORITHMS, name_of

if TYPE_CHECKING:
    from clquatre_cli.optimizers.core.optimizer import Optimizer

FORMAT = 2


def saved_state(optimizer: "Optimizer") -> dict[str, Any]:
    return {
        "format": FORMAT,
        "algorithm": name_of(type(optimizer)),
        "revision": optimizer.revision,
        "arguments": {
            "bounds": optimizer.bounds,
            "budget": optimizer.budget,
            "rng": optimizer.first_rng,
            "parameters": optimizer.parameters,
            "x0": optimizer.x0,
            "integrality": optimizer.integers.is_integer,
        },
        "history": (optimizer.history.shapes, optimizer.history.numbers),
        "awaits_values": optimizer.awaits_values,
        "batch_checksum": _batch_checksum(optimizer),
    }


def restore(state: dict[str, Any]) -> "Optimizer":
    if state["format"] > FORMAT:
        raise InputError("this optimizer was pickled by a newer release. Upgrade clq.")
    arguments = state["arguments"] | {"rng": copy.deepcopy(state["arguments"]["rng"])}
    optimizer = ALGORITHMS[state["algorithm"]](**arguments)
    for f, G in History(*state["history"]):
        if optimizer.done or len(optimizer.ask()) != len(f):
            break
        optimizer.tell(f, G)
    is_same_revision = state["revision"] == optimizer.revision
    if not is_same_revision or state["batch_checksum"] != _batch_checksum(optimizer):
        raise InputError(
            "this optimizer cannot go on exactly as it would have. Load it with the release of "
            "clq, and on the kind of CPU, that pickled it."
        )
    optimizer.awaits_values = state["awaits_values"]
    return optimizer


def _batch_checksum(optimizer: "Optimizer") -> int:
    """If a replay ends with the same next batch, it has repeated the search."""
    return zlib.crc32(optimizer.batch.tobytes())


class HistoryOfFormat1:
    """A pickle of format 1 fills in these attributes."""

    shapes: "array[int]"
    numbers: "array[float]"


def restore_format_1(
    kind: "type[Optimizer]",
    arguments: tuple[Any, ...],
    history: HistoryOfFormat1,
    awaits_values: bool,
    revision_and_checksum: tuple[int, int],
) -> "Optimizer":
    names = ("bounds", "budget", "rng", "parameters", "x0", "integrality")
    revision, checksum = revision_and_checksum
    return restore(
        {
            "format": FORMAT,
            "algorithm": name_of(kind),
            "revision": revision,
            "arguments": dict(zip(names, arguments, strict=True)),
            "history": (history.shapes, history.numbers),
            "awaits_values": awaits_values,
            "batch_checksum": checksum,
        }
    )
