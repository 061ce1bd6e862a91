"""Route maps, as in the paper's Figures 5 and 6."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.system.files import replace_file
from clquatre_cli.cvrp.model.instance import Routes
from clquatre_cli.cvrp.model.plan import Plan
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


def draw_routes(axes: Axes, points: Floats, routes: Routes, names: Sequence[str] = ()) -> None:
    size = min(3.5, max(0.6, 35 / len(points) ** 0.5)) * (1 if names else 0.75)
    for number, route in enumerate(routes):
        style = line_style(number + 1, markersize=size, linewidth=min(1, size / 2))
        # With many routes, the legs to and from the depot would cover the map.
        legs = points[[route[0], 0, route[-1]]].T
        axes.plot(*legs, markevery=[], alpha=1 if len(routes) <= 12 else 0.15, **style)
        axes.plot(*points[list(route)].T, **style)
    if len(points) <= MOST_NUMBERED + 1:
        for name, point in zip(names[1:], points[1:].tolist(), strict=False):
            axes.annotate(name[:30], point, (2, 2), textcoords="offset points", fontsize=6)
    axes.plot(
        *points[0], marker="*", color="black", markerfacecolor="white", markersize=12, zorder=4
    )
    axes.set_aspect("equal", adjustable="datalim")


def write_route_plot(plan: Plan, path: Path) -> None:
    instance = plan.instance
    title = f"{instance.name}: cost {plan.cost:.7g}, {len(plan.routes)} routes"
    with house_style():
        figure, (axes,) = page(title, 1, [], panel_inches=3)
        names = instance.names or list(map(str, range(instance.nodes)))
        draw_routes(axes, instance.map_points, plan.routes, names)
        if instance.on_earth:  # a degree of longitude is shorter than one of latitude
            squeeze = math.cos(math.radians(instance.points[:, 0].mean()))
            axes.set_aspect(1 / max(squeeze, 0.01), adjustable="datalim")
            axes.set_ylabel("latitude")
        if instance.names and len(plan.routes) <= 12:
            handles = [Line2D([], [], **line_style(n + 1)) for n in range(len(plan.routes))]
            vehicles = [f"vehicle {n + 1}" for n in range(len(handles))]
            figure.legend(handles, vehicles, loc="outside lower center", ncols=6)
        matrix = "" if instance.matrix is None else " Costs come from the matrix, not the map."
        axes.set_xlabel(
            f"{'longitude. ' if instance.on_earth else ''}The star is the depot.{matrix}"
        )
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
