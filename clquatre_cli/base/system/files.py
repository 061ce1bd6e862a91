"""Writing files so that a crash or a full disk never leaves half of one."""

import contextlib
import csv
import io
import os
import re
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from urllib.parse import quote

from clquatre_cli.base.errors import InputError, RunError

_LONGEST_NAME = 225  # bytes, of the 255 that file systems allow: the rest is for endings
PROTECTION_MARKER = ".clq-read-only"
# A spreadsheet would compute these. An apostrophe in front keeps them text. A sign alone is safe.
_FORMULA = re.compile(r"'*[=+@-].")


def protection_of(folder: Path) -> Path | None:
    """The marker file, in this folder or above it, that forbids writing results here."""
    resolved = folder.resolve()
    markers = (parent / PROTECTION_MARKER for parent in (resolved, *resolved.parents))
    return next((marker for marker in markers if os.path.exists(marker)), None)


def require_unprotected(folder: Path) -> None:
    if marker := protection_of(folder):
        raise InputError(f"{folder} is kept read-only by {marker}. Choose another with --out.")


def replace_file(path: Path, content: str | bytes) -> None:
    """Write a file atomically: readers see the old content or the new."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    except OSError as error:
        raise RunError(
            f"cannot write {path}: {error.strerror}. Close any program that holds it, check the "
            "folder's permissions and free space, and run the same command again."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV with floats at full precision, None as an empty cell, and no text as a formula."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return buffer.getvalue()


def unguarded(cell: str) -> str:
    """The text that `csv_text` was given."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def file_name_for(text: str) -> str:
    """Percent-encode what a file name cannot hold. `urllib.parse.unquote` gives the text back.

    A text that is too long for that keeps its start, and ends in a checksum.
    """
    name = "".join(char if char.isalnum() else quote(char, safe=" =+,()") for char in text)
    if len(whole := name.encode()) > _LONGEST_NAME:
        name = f"{whole[: _LONGEST_NAME - 9].decode(errors='ignore')}-{zlib.crc32(whole):08x}"
    return "%2E" + name[1:] if name.startswith(".") else name
