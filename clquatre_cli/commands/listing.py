"""`clq list`."""

import textwrap

import click

from clquatre_cli.cvrp.options import DECODERS


@click.command("list", epilog="Set parameters in a config, as in `parameters: {F: 0.7}`.")
@click.argument("algorithm", required=False)
def list_command(algorithm: str | None) -> None:
    """Show the algorithms, their parameters and the suites.

    Name an ALGORITHM to see that one alone.
    """
    from clquatre_cli.cec.suites import SUITES
    from clquatre_cli.optimizers.registry import ALGORITHMS, algorithm_name

    for name in [algorithm_name(algorithm)] if algorithm else ALGORITHMS:
        kind = ALGORITHMS[name]
        click.echo(f"{name}: {kind.__doc__}")
        for key, parameter in kind.declared().items():
            setting = f"  {key} = {'(unset)' if parameter.default is None else parameter.default}"
            click.echo(_beside(setting, parameter.meaning))
        click.echo()
    if algorithm:
        return
    click.echo("Suites")
    for suite in SUITES.values():
        withdrawn = "".join(f" (f{function} only on request)" for function in suite.withdrawn)
        dimensions = ", ".join(map(str, suite.dimensions))
        click.echo(
            f"  {suite.name:9}functions 1-{len(suite.optima)}{withdrawn}; dimensions {dimensions}"
        )
    click.echo(f"  cvrp     vehicle routing; decoders {', '.join(DECODERS)}")
    click.echo("  custom   your own functions")


def _beside(setting: str, meaning: str) -> str:
    return textwrap.fill(
        meaning,
        100,
        initial_indent=f"{setting:37} ",
        subsequent_indent=" " * 38,
        break_on_hyphens=False,
    )
