"""What several commands share."""

from pathlib import Path

import click

from clquatre_cli.base.system.processes import MAX_WORKERS

PATH = click.Path(path_type=Path)
USUAL_ROPE = 0.01

jobs_option = click.option(
    "--jobs", type=click.IntRange(1, MAX_WORKERS), metavar="N", help="Workers [every core]."
)
