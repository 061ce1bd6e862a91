"""Plans in words and as JSON fields."""

import math
from typing import Any

from clquatre_cli.cvrp.model.distances import GREAT_CIRCLE
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.options import ROUNDINGS
from clquatre_cli.cvrp.model.plan import Plan, violations
from clquatre_cli.cvrp.readers.solution import Solution
from clquatre_cli.cvrp.writers.solution import amount_text


def _number(value: float | None) -> float | None:
    """JSON has no infinity."""
    if value is None or value == math.inf:
        return None
    return int(value) if value == int(value) else value


def plan_fields(plan: Plan) -> dict[str, Any]:
    instance = plan.instance
    return {
        "instance": instance.name,
        "cost": _number(plan.cost),
        "search_cost": _number(plan.search_cost),
        "feasible": plan.feasible,
        "rounding": plan.rounding,
        "best_known": _number(plan.best_known),
        "gap": plan.gap,
        "vehicles": instance.vehicles,
        "routes": plan.routes,
        "loads": list(map(_number, plan.loads)),
        "distances": list(map(_number, plan.distances)),
        "stops": plan.stops,
        "node_ids": [[instance.node_ids[c] for c in route] for route in plan.routes],
    }


def _heading(instance: Instance) -> list[str]:
    fleet = f"at most {instance.vehicles} vehicles" if instance.vehicles else "a free fleet"
    limit = (
        f", routes up to {amount_text(instance.max_length)}"
        if instance.max_length < math.inf
        else ""
    )
    capacity = f"capacity {amount_text(instance.capacity)}"
    return [
        f"{instance.name}: {instance.nodes - 1} customers, {capacity}, {fleet}{limit}",
        f"Rounding: {instance.rounding_rule}",
    ]


def _record(plan: Plan) -> list[str]:
    if plan.best_known is None:
        return []
    known = f"Best known: {amount_text(plan.best_known)}"
    if plan.gap is None:
        return [
            f"{known}, with exactly {plan.instance.vehicles} routes. This plan has "
            f"{len(plan.routes)}, so it is no record."
        ]
    return [f"{known} (gap {round(plan.gap, 2) + 0:.2f}%)"]


def plan_text(plan: Plan, refined: bool) -> str:
    instance, lines = plan.instance, [*_heading(plan.instance), ""]
    unit = " km" if instance.metric == GREAT_CIRCLE else ""
    for number, route in enumerate(plan.routes, 1):
        load, distance = (
            amount_text(instance.load(route)),
            amount_text(instance.travel(route), 5 if instance.names else 8),
        )
        amounts = f"load {load}, distance {distance}"
        if instance.names:
            stops = [instance.names[node] for node in (0, *route, 0)]
            lines += [f"Vehicle {number}: {amounts}{unit}", f"  {' -> '.join(stops)}"]
        else:
            lines.append(f"Route #{number}: {' '.join(map(str, route))}  ({amounts})")
    before = amount_text(plan.search_cost) if plan.search_cost < math.inf else "no feasible plan"
    after = "after refinement" if refined else "no refinement"
    lines += [
        "",
        f"Search: {before} (before refinement)",
        f"Cost: {amount_text(plan.cost)}{unit} ({after})",
    ]
    return "\n".join(lines + _record(plan))


def audit(instance: Instance, solution: Solution) -> tuple[str, bool]:
    """What `clq check` prints, and whether the solution is sound."""
    routes = [route for route in solution.routes if route]
    cost, broken = instance.cost(routes), violations(instance, solution.routes)
    lines = [*_heading(instance), *(f"Infeasible: {each}" for each in broken)]
    if not broken:
        lines.append(f"Feasible: yes, with {len(routes)} routes")
    lines.append(f"Cost: {amount_text(cost)}")
    if not (agrees := solution.agrees_with(cost)):
        lines.append(f"Wrong cost: the file states {solution.stated_cost}.")
        for rounding in ROUNDINGS:
            if solution.agrees_with(instance.with_rounding(rounding).cost(routes)):
                lines.append(f"That is the cost with --rounding {rounding}.")
    if not broken:
        lines += _record(Plan(routes, cost, cost, instance))
    return "\n".join(lines), agrees and not broken
