"""Plain, hybrid and composition functions, built from a table as all since CEC2014 are."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from clquatre_cli.suites.cec.formulas import Formula
from clquatre_cli.suites.cec.steps import Step, add, compose, linear, shift, signs


@dataclass(frozen=True)
class Unrotated:
    formula: Formula


@dataclass(frozen=True)
class Hybrid:
    parts: Sequence[Formula]
    shares: Sequence[float] | Mapping[int, Sequence[int]]  # or the parts' sizes by dimension

    def sizes(self, D: int) -> Sequence[int]:
        if isinstance(self.shares, Mapping):
            return self.shares[D]
        sizes = [math.ceil(share * D) for share in self.shares[:-1]]
        return [*sizes, D - sum(sizes)]


Component = Formula | Unrotated | Hybrid


@dataclass(frozen=True)
class Composition:
    components: Sequence[Component]
    factors: Sequence[float]
    sigmas: Sequence[float]
    offsets: Sequence[float] = ()  # 0, 100, 200, ... if not given


Table = Mapping[int, Component | Composition]
# Gives "shift", "rotation" or "shuffle" for component k, or for a whole function if k is None.
Constants = Callable[[str, int | None], Any]


def steps_of(row: Component | Composition, constants: Constants) -> list[Step]:
    if not isinstance(row, Composition):
        return _component(row, constants, None)
    components = (_component(part, constants, k) for k, part in enumerate(row.components))
    return compose(components, row.factors, row.sigmas, row.offsets)


def _component(row: Component, constants: Constants, k: int | None) -> list[Step]:
    o = constants("shift", k)
    D = len(o)
    if isinstance(row, Unrotated):
        return [shift(o), linear(row.formula.scale * np.eye(D)), add(row.formula, D)]
    M = constants("rotation", k)
    if isinstance(row, Hybrid):
        return _hybrid(row, o, M[constants("shuffle", k)])
    if row is Formula.LUNACEK:
        mirrored = linear(np.diag(row.scale * signs(o)))
        return [shift(o), mirrored, add(row, D), linear(M), add(Formula.RIPPLES, D)]
    return [shift(o), linear(row.scale * M), add(row, D)]


def _hybrid(hybrid: Hybrid, o: Any, shuffled: Any) -> list[Step]:
    """One matrix does the rotation, the shuffle and each part's scaling."""
    rows, terms, start = [], [], 0
    for formula, size in zip(hybrid.parts, hybrid.sizes(len(o)), strict=True):
        part = formula.scale * shuffled[start : start + size]
        terms.append(add(formula, size, start))
        # The organisers' program reads from the start of a vector in both of these cases.
        if formula is Formula.SCHAFFER7:
            part = shuffled[:size]
        elif formula is Formula.LUNACEK:
            part = part * signs(o[:size])[:, None]
            terms.append(add(Formula.RIPPLES, size, start))
        rows.append(part)
        start += size
    return [shift(o), linear(np.vstack(rows)), *terms]
