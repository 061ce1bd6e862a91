"""`clq init`."""

from pathlib import Path

import click

from clquatre_cli.commands.options import PATH


def starter_files() -> list[Path]:
    """A wheel carries the checkout's `configs/` inside the package."""
    package = Path(__file__).parents[1]
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return sorted(path for path in folder.iterdir() if path.suffix in (".yaml", ".py", ".csv"))


@click.command(epilog="Next: `clq run quick.yaml`, or edit my_idea.py and `clq run study.yaml`.")
@click.argument("folder", type=PATH, default=".")
def init(folder: Path) -> None:
    """Write starter configs, a plug-in and a file of stops.

    They go into FOLDER, or the current one. No file is overwritten.
    """
    folder.mkdir(parents=True, exist_ok=True)
    for source in starter_files():
        target = folder / source.name
        try:
            with target.open("xb") as file:
                file.write(source.read_bytes())
            click.echo(f"wrote {target}")
        except FileExistsError:
            click.echo(f"kept  {target}, which exists")
    click.echo(f"Next: clq run {folder / 'quick.yaml'}", err=True)
