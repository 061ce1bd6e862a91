"""A plan as CVRPLIB's .sol text."""

import math

from clquatre_cli.cvrp.model.instance import Routes


def amount_text(value: float, digits: int = 8) -> str:
    return f"{value:.0f}" if value < math.inf and value == int(value) else f"{value:.{digits}g}"


def solution_text(routes: Routes, cost: float) -> str:
    lines = [f"Route #{n}: {' '.join(map(str, route))}" for n, route in enumerate(routes, 1)]
    return "\n".join([*lines, f"Cost {amount_text(cost, 12)}", ""])
