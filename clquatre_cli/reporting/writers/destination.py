"""Where the files that are derived from some results go."""

from pathlib import Path

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.system.files import file_name_for, protection_of, require_unprotected
from clquatre_cli.reporting.results import Results
from clquatre_cli.reporting.writers.csv_files import holds_other_tables


def is_protected(results: Results) -> bool:
    return results.folder is not None and protection_of(results.folder) is not None


def destinations(found: list[Results], out: Path | None) -> list[Path]:
    """`out`, or else each experiment's own folder. Other people's folders are left as they are."""
    folders: list[Path] = []
    for results in found:
        name = file_name_for(results.name)
        if out is not None:
            folder = out if len(found) == 1 else out / name
        elif results.folder and not is_protected(results) and _is_ours(results, results.folder):
            folder = results.folder
        else:
            folder = Path("results", f"{name}-comparison")
        if folder in folders:  # two files of one name
            folder = folder.with_name(f"{folder.name}-{len(folders) + 1}")
        require_unprotected(folder)
        folders.append(folder)
    return folders


def _is_ours(results: Results, folder: Path) -> bool:
    return results.manifest is not None or not holds_other_tables(folder)


def require_room_for_tables(results: Results, folder: Path) -> None:
    if folder != results.folder and holds_other_tables(folder):
        raise InputError(f"{folder} holds tables that clq did not write. Choose another --out.")
