"""Route maps, as in the paper's Figures 5 and 6."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.system.files import replace_file
from clquatre_cli.cvrp.model.instance import Routes
from clquatre_cli.cvrp.model.plan import Plan
from clquatre_cli.cvrp.writers.text import unit_text
from clquatre_cli.reporting.figures.point_labels import label_points
from clquatre_cli.reporting.figures.style import (
    Drawing,
    house_style,
    line_style,
    page,
    rendered,
    wrapped,
)
from clquatre_cli.reporting.readers.stored import read_coordinates, read_plans
from clquatre_cli.reporting.results import Results

MOST_NUMBERED = 100  # customers; more numbers would hide the routes
MOST_IN_LEGEND = 12  # routes
_ARROWS = 3  # on each of so few routes


def draw_routes(axes: Axes, points: Floats, routes: Routes, scale: float = 0.75) -> None:
    size = min(3.5, max(0.6, 35 / len(points) ** 0.5)) * scale
    for number, route in enumerate(routes):
        style = line_style(number + 1, markersize=size, linewidth=min(1, size / 2))
        # With many routes, the legs to and from the depot would cover the map.
        legs = points[[route[0], 0, route[-1]]].T
        axes.plot(*legs, markevery=[], alpha=1 if len(routes) <= MOST_IN_LEGEND else 0.15, **style)
        axes.plot(*points[list(route)].T, **style)
    axes.plot(
        *points[0], marker="*", color="black", markerfacecolor="white", markersize=12, zorder=4
    )
    axes.set_aspect("equal", adjustable="datalim")


def _draw_directions(axes: Axes, points: Floats, routes: Routes) -> None:
    """An arrowhead halfway along each route's longest legs."""
    for number, route in enumerate(routes):
        stops = points[[0, *route, 0]]
        legs = np.diff(stops, axis=0)
        count = _ARROWS if len(routes) <= MOST_IN_LEGEND else 1
        for k in np.argsort(-np.hypot(*legs.T), kind="stable")[:count]:
            if legs[k].any():
                colour = line_style(number + 1)["color"]
                arrow = {"arrowstyle": "->", "color": colour, "shrinkA": 0, "shrinkB": 0, "lw": 1}
                tail, head = (tuple(stops[k] + share * legs[k]) for share in (0.5, 0.55))
                axes.annotate("", head, tail, arrowprops=arrow | {"mutation_scale": 13})


def write_route_plot(plan: Plan, path: Path) -> None:
    instance = plan.instance
    count = f"{len(plan.routes)} route{'s' * (len(plan.routes) != 1)}"
    title = f"{instance.name}: cost {plan.cost:.7g}{unit_text(instance)}, {count}"
    with house_style():
        figure, (axes,) = page(title, 1, [], panel_inches=3)
        names = instance.names or list(map(str, range(instance.nodes)))
        draw_routes(axes, instance.map_points, plan.routes, scale=1)
        _draw_directions(axes, instance.map_points, plan.routes)
        if instance.on_earth:  # a degree of longitude is shorter than one of latitude
            squeeze = math.cos(math.radians(instance.points[:, 0].mean()))
            axes.set_aspect(1 / max(squeeze, 0.01), adjustable="datalim")
            axes.set_ylabel("latitude")
        if instance.names and len(plan.routes) <= MOST_IN_LEGEND:
            handles = [Line2D([], [], **line_style(n + 1)) for n in range(len(plan.routes))]
            vehicles = [f"vehicle {n + 1}" for n in range(len(handles))]
            figure.legend(handles, vehicles, loc="outside lower center", ncols=6)
        matrix = "" if instance.matrix is None else " Costs come from the matrix, not the map."
        axes.set_xlabel(
            f"{'longitude. ' if instance.on_earth else ''}The star is the depot.{matrix}"
        )
        if instance.nodes <= MOST_NUMBERED + 1:
            label_points(axes, instance.map_points, names)
        replace_file(path, rendered(figure, path.suffix[1:].lower()))


def route_maps(results: Results) -> Iterator[Drawing]:
    if not (plans := read_plans(results)):
        return  # before opening the store, which checks all of it
    for problem, points in read_coordinates(results).items():
        if not (labels := [label for label in results.labels if (label, problem.name) in plans]):
            continue
        rounding = results.runs(labels[0], problem)[0].rounding or "nearest"
        figure, axes = page(f"{problem}: the best plan of each algorithm", len(labels), [], 2.3)
        for panel, label in zip(axes, labels, strict=True):
            best = min(plans[label, problem.name], key=lambda plan: plan.costs[rounding])
            cost = f"cost {best.costs[rounding]:.2f}".replace("cost inf", "no feasible plan")
            panel.set_title(f"{wrapped(label)}\n{cost}")
            draw_routes(panel, points, [route for route in best.routes if route])
        caption = f"Routes on {problem}, with rounding {rounding}. The star is the depot."
        yield Drawing(f"routes-{problem.name}", caption, figure)
