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
        **({"durations": plan.durations} if plan.durations else {}),
    }


def _heading(instance: Instance) -> list[str]:
    fleet = f"at most {instance.vehicles} vehicles" if instance.vehicles else "a free fleet"
    limit = (
        f", routes up to {amount_text(instance.max_length)}"
        if instance.max_length < math.inf
        else ""
    )
    if instance.max_duration < math.inf:
        limit += f", at most {amount_text(instance.max_duration)} minutes a route"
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


def unit_text(instance: Instance) -> str:
    """To follow a distance."""
    unit = instance.unit or ("km" if instance.metric == GREAT_CIRCLE else "")
    return unit and f" {unit}"


def plan_text(plan: Plan, refined: bool) -> str:
    instance, lines = plan.instance, [*_heading(plan.instance), ""]
    unit = unit_text(instance)
    for number, route in enumerate(plan.routes, 1):
        load, distance = (
            amount_text(instance.load(route)),
            amount_text(instance.travel(route), 5 if instance.names else 8),
        )
        amounts = f"load {load}, distance {distance}{unit}"
        if instance.speed is not None:
            amounts += f", {amount_text(instance.duration(route), 4)} minutes"
        elif instance.max_length < math.inf and instance.service_times.any() and instance.names:
            amounts += f", length with service {amount_text(instance.length(route), 5)}"
        if instance.names:
            stops = [instance.names[node] for node in (0, *route, 0)]
            lines += [f"Vehicle {number}: {amounts}", f"  {' -> '.join(stops)}"]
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
        lines.append(f"Feasible: yes, with {len(routes)} route{'s' * (len(routes) != 1)}")
    lines.append(f"Cost: {amount_text(cost)}{unit_text(instance)}")
    agrees = solution.agrees_with(cost)
    if not agrees and solution.is_close_to(cost):
        lines.append(f"The file states {solution.stated_cost}, which differs in its last digits.")
        agrees = True
    elif not agrees:
        lines.append(f"Wrong cost: the file states {solution.stated_cost}.")
        for rounding in ROUNDINGS:
            if solution.agrees_with(instance.with_rounding(rounding).cost(routes)):
                lines.append(f"That is the cost with --rounding {rounding}.")
    if not broken:
        lines += _record(Plan(routes, cost, cost, instance))
    return "\n".join(lines), agrees and not broken
