"""`clq list`."""

import textwrap

import click


@click.command("list", epilog="Set parameters in a config, as in `parameters: {F: 0.7}`.")
@click.argument("algorithm", required=False)
def list_command(algorithm: str | None) -> None:
    """Show the algorithms, their parameters and the suites.

    Name an ALGORITHM to see that one alone.
    """
    from clquatre_cli.optimizers.registry import ALGORITHMS, algorithm_name
    from clquatre_cli.reporting.readers.published import offered
    from clquatre_cli.suites.registry import ALL_SUITES

    for name in [algorithm_name(algorithm)] if algorithm else ALGORITHMS:
        kind = ALGORITHMS[name]
        click.echo(f"{name}: {kind.__doc__}")
        for key, parameter in kind.declared().items():
            setting = f"  {key} = {'(unset)' if parameter.default is None else parameter.default}"
            click.echo(_two_columns(setting, parameter.meaning))
        click.echo()
    if algorithm:
        return
    click.echo("Suites")
    for name, suite in ALL_SUITES.items():
        click.echo(_two_columns(f"  {name}", suite.contents(), 18))
    click.echo("\nPublished results, for `clq compare --published`, with their dimensions")
    for name, text in offered().items():
        click.echo(_two_columns(f"  {name}", text, 18))


def _two_columns(setting: str, meaning: str, column: int = 37) -> str:
    return textwrap.fill(
        meaning,
        100,
        initial_indent=f"{setting:{column}} ",
        subsequent_indent=" " * (column + 1),
        break_on_hyphens=False,
    )
