"""Route maps, as in the paper's Figures 5 and 6."""

from collections.abc import Iterator
from pathlib import Path

from matplotlib.axes import Axes

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.files import replace_file
from clquatre_cli.cvrp.instance import Routes
from clquatre_cli.cvrp.plan import Plan
from clquatre_cli.reporting.figures.style import Drawing, house_style, look, page, rendered, wrapped
from clquatre_cli.reporting.readers.stored import read_coordinates, read_plans
from clquatre_cli.reporting.results import Results

MOST_NUMBERED = 100  # customers; more numbers would hide the routes


def draw_routes(axes: Axes, points: Floats, routes: Routes, numbered: bool = False) -> None:
    size = min(3.5, max(0.6, 35 / len(points) ** 0.5)) * (1 if numbered else 0.75)
    for number, route in enumerate(routes):
        style = look(number + 1, markersize=size, linewidth=min(1, size / 2))
        # With many routes, the legs to and from the depot would cover the map.
        legs = points[[route[0], 0, route[-1]]].T
        axes.plot(*legs, markevery=[], alpha=1 if len(routes) <= 12 else 0.15, **style)
        axes.plot(*points[list(route)].T, **style)
    if numbered and len(points) <= MOST_NUMBERED + 1:
        for customer, point in enumerate(points[1:].tolist(), 1):
            axes.annotate(str(customer), point, (2, 2), textcoords="offset points", fontsize=6)
    axes.plot(
        *points[0], marker="*", color="black", markerfacecolor="white", markersize=12, zorder=4
    )
    axes.set_aspect("equal", adjustable="datalim")


def write_route_plot(plan: Plan, path: Path) -> None:
    instance = plan.instance
    title = f"{instance.name}: cost {plan.cost:.7g}, {len(plan.routes)} routes"
    with house_style():
        figure, (axes,) = page(title, 1, [], panel_inches=3)
        draw_routes(axes, instance.points, plan.routes, numbered=True)
        matrix = " Costs come from the matrix, not the map." * (instance.matrix is not None)
        axes.set_xlabel(f"The star is the depot.{matrix}")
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
