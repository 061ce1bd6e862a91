"""`clq cvrp` and `clq check`."""

import json
import os
import sys
from pathlib import Path
from typing import Any

import click

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.files import replace_file
from clquatre_cli.commands.options import PATH
from clquatre_cli.cvrp import options

PLOT_KINDS = (".png", ".pdf", ".svg")

_vehicles = click.option(
    "--vehicles", metavar="N|free", help="The most routes [the instance's own rule]."
)
_rounding = click.option(
    "--rounding", metavar="nearest|none", help="Of each distance [the instance's own rule]."
)


@click.command(
    epilog="Try `clq cvrp bakery`, an example that ships with clq, or `clq cvrp A-n32-k5`."
)
@click.argument("instance")
@click.option(
    "--time-limit", metavar="S", help="Seconds for all runs. Without it a seed fixes the result."
)
@_vehicles
@_rounding
@click.option(
    "--refine/--no-refine", default=True, help="Improve the plan by ruin and recreate [on]."
)
@click.option("--algorithm", metavar="NAME", help="The optimizer of the search [cl-quatre].")
@click.option("--decoder", metavar="|".join(options.DECODERS), help=f"[{options.DEFAULT_DECODER}]")
@click.option("--budget", metavar="N", help=f"Evaluations of a search [{options.DEFAULT_BUDGET}].")
@click.option("--population", metavar="N", help=f"[{options.DEFAULT_POPULATION}]")
@click.option("--runs", metavar="N", help="Keep the best of this many runs [1].")
@click.option("--seed", metavar="N", help="[1]")
@click.option("--jobs", metavar="N", help="Runs at a time [every core].")
@click.option("--out", type=PATH, metavar="X.sol", help="Write the plan in CVRPLIB's format.")
@click.option("--plot", type=PATH, metavar="X.png", help="Draw the routes, as PNG, PDF or SVG.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def cvrp(instance: str, out: Path | None, plot: Path | None, as_json: bool, **given: Any) -> None:
    """Plan vehicle routes for one instance.

    INSTANCE is a .vrp file or a CVRPLIB name. Ctrl-C prints the best plan so far.
    """
    from clquatre_cli.api.routing import Interrupted, solve_cvrp
    from clquatre_cli.base.compiled import announce_compilation
    from clquatre_cli.cvrp.account import plan_fields, plan_text
    from clquatre_cli.cvrp.solution import solution_text

    _check_outputs(out, plot)
    announce_compilation()
    status, chosen = 0, {key: value for key, value in given.items() if value is not None}
    try:
        plan = solve_cvrp(instance, progress=True, **chosen)
    except Interrupted as interruption:
        if not interruption.plan.feasible:
            raise
        plan, status = interruption.plan, 130
        click.echo("Interrupted. This is the best plan so far.", err=True)
    click.echo(json.dumps(plan_fields(plan)) if as_json else plan_text(plan, given["refine"]))
    if out:
        replace_file(out, solution_text(plan.routes, plan.cost))
    if plot:
        from clquatre_cli.reporting.figures.routes import write_route_plot

        write_route_plot(plan, plot)
    sys.exit(status)


def _check_outputs(out: Path | None, plot: Path | None) -> None:
    """Before the search, so that a slip does not cost its time."""
    if out and out.suffix.lower() == ".vrp":
        raise InputError(f"--out is {out}, an instance's name. Give one that ends in .sol.")
    if plot and plot.suffix.lower() not in PLOT_KINDS:
        raise InputError(f"--plot is {plot}. Give a name that ends in {', '.join(PLOT_KINDS)}.")
    for path in filter(None, (out, plot)):
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
            raise InputError(f"cannot write {path}. Give a file's name in a writable folder.")


@click.command(epilog="The exit status is 1 if the plan is infeasible or its stated cost is wrong.")
@click.argument("instance")
@click.argument("solution", type=PATH)
@_vehicles
@_rounding
def check(instance: str, solution: Path, vehicles: str | None, rounding: str | None) -> None:
    """Recompute a plan's feasibility and cost.

    INSTANCE is as for `clq cvrp`. SOLUTION has lines such as `Route #1: 21 31 19`.
    """
    from clquatre_cli.cvrp.account import audit
    from clquatre_cli.cvrp.lookup import load_instance
    from clquatre_cli.cvrp.solution import read_solution

    loaded = load_instance(instance, options.as_rounding(rounding), options.as_fleet(vehicles))
    text, sound = audit(loaded, read_solution(solution, loaded.nodes - 1))
    click.echo(text)
    sys.exit(0 if sound else 1)
