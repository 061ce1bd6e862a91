"""Bringing coordinates back into the box [low, high]. Each function changes U."""

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import inlined, kernel
from clquatre_cli.base.jit.random import Stream, draw

REPAIRS = ("midpoint", "clip", "reflect", "redraw")


def repair(
    method: str, stream: Stream, U: Floats, low: Floats, high: Floats, X: Floats, target: Indices
) -> Floats:
    """The trials U are (N, D), and X[target[k]] is the parent of row k."""
    match method:
        case "midpoint":
            midpoint(U, low, high, X, target)
        case "clip":
            clip(U, low, high)
        case "reflect":
            reflect(U, low, high)
        case _:
            redraw(stream, U, low, high, 1.0)
    return U


@inlined
def clipped(value: float, low: float, high: float) -> float:
    value = value if value > low else low
    return value if value < high else high


@inlined
def _leaves(u: Floats, low: Floats, high: Floats) -> bool:
    """Most points are inside. This loop has no early exit, so it vectorises and is quick."""
    outside = False
    for j in range(len(u)):
        outside |= (u[j] < low[j]) | (u[j] > high[j])
    return outside


@kernel
def midpoint(U: Floats, low: Floats, high: Floats, X: Floats, target: Indices) -> None:
    """Halfway between the violated bound and the parent X[target]."""
    for k in range(len(U)):
        u, parent = U[k], X[target[k]]
        if _leaves(u, low, high):
            for j in range(len(u)):
                bound = clipped(u[j], low[j], high[j])
                u[j] = bound if bound == u[j] else 0.5 * (bound + parent[j])


@kernel
def clip(U: Floats, low: Floats, high: Floats) -> Floats:
    for u in U:
        for j in range(len(u)):
            u[j] = clipped(u[j], low[j], high[j])
    return U


@kernel
def reflect(U: Floats, low: Floats, high: Floats) -> None:
    """Mirrored in the violated bound, and clipped if that crosses the other one."""
    for u in U:
        for j in range(len(u)):
            bound = clipped(u[j], low[j], high[j])
            u[j] = clipped(bound + (bound - u[j]), low[j], high[j])


@kernel
def redraw(stream: Stream, U: Floats, low: Floats, high: Floats, share: float) -> Floats:
    """Uniform in the share of the range that lies next to the violated bound."""
    for u in U:
        if _leaves(u, low, high):
            for j in range(len(u)):
                if u[j] < low[j] or u[j] > high[j]:
                    depth = draw(stream) * share * (high[j] - low[j])
                    fresh = low[j] + depth if u[j] < low[j] else high[j] - depth
                    u[j] = clipped(fresh, low[j], high[j])
    return U
