"""A set of small numbers in fixed arrays, which is quick to add to, to walk and to empty."""

from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Indices, unsigned
from clquatre_cli.base.jit.compiled import inlined, spliced
from clquatre_cli.cvrp.search.network import Nodes


class IndexSet(NamedTuple):
    size: Indices  # one number, in an array so that compiled code can change it
    items: Nodes  # the first `size` are the members, in the order in which they were added
    contains: Nodes  # by number: 1 for a member


def empty_set(limit: int) -> IndexSet:
    """For the numbers below `limit`."""
    return IndexSet(np.zeros(1, np.int64), np.zeros(limit, np.uint16), np.zeros(limit, np.uint16))


@inlined
def add(numbers: IndexSet, number: int) -> None:
    if not numbers.contains[number]:
        numbers.contains[number] = 1
        numbers.items[unsigned(numbers.size[0])] = number
        numbers.size[0] += 1


@spliced
def members(numbers: IndexSet) -> Nodes:
    return numbers.items[: numbers.size[0]]


@inlined
def clear(numbers: IndexSet) -> None:
    for number in members(numbers):
        numbers.contains[number] = 0
    numbers.size[0] = 0
