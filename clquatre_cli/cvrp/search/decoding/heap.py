"""A binary heap in two fixed arrays, for compiled code that may not allocate.

Entry 1 has the smallest key, and the children of entry i are 2i and 2i + 1.
"""

from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper


class Heap(NamedTuple):
    keys: Floats  # entries start at 1
    items: Indices
    size: Indices  # one number


def empty_heap(room: int) -> Heap:
    return Heap(np.zeros(room + 1), np.zeros(room + 1, dtype=np.int64), np.zeros(1, np.int64))


@helper
def push(heap: Heap, key: float, item: int) -> None:
    heap.size[0] += 1
    i = heap.size[0]
    while i > 1:
        parent = i >> 1
        if heap.keys[parent] <= key:
            break
        heap.keys[i], heap.items[i] = heap.keys[parent], heap.items[parent]
        i = parent
    heap.keys[i], heap.items[i] = key, item


@helper
def pop(heap: Heap) -> int:
    """Remove and return the item with the smallest key."""
    keys, items = heap.keys, heap.items
    smallest, last, i = items[1], heap.size[0], 1
    heap.size[0] -= 1
    while 2 * i < last:
        child = 2 * i + (keys[2 * i + 1] < keys[2 * i])
        if keys[last] <= keys[child]:
            break
        keys[i], items[i] = keys[child], items[child]
        i = child
    keys[i], items[i] = keys[last], items[last]
    return smallest
