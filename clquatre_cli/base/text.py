"""The one place where users' files become text."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.notes import note

MEGABYTE = 1_000_000

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {"\r\n": "\n", "\r": "\n", "\ufeff": "", "\u200b": "", "\xa0": " ", "\u2212": "-"}


def read_text(path: Path, limit: int) -> str:
    """Read a file of at most `limit` bytes, whatever its encoding and line endings."""
    try:
        too_large = path.stat().st_size > limit
        with path.open("rb") as file:
            # A pipe has no size, so the read is bounded too.
            data = b"" if too_large else file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the path of a readable file.") from None
    if too_large or len(data) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit // MEGABYTE} MB.")
    text, is_guess = _decode(data)
    if "\0" in text or data.startswith(b"PK\x03\x04"):
        raise InputError(f"{path}: this is not a text file. Save it as plain text or CSV (UTF-8).")
    if is_guess:
        note(f"{path} is not UTF-8, so it is read as Windows-1252. If names look wrong, resave it.")
    text = text.rstrip("\x1a")
    for lookalike, plain in _LOOKALIKES.items():
        text = text.replace(lookalike, plain)
    return text


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not empty, with their numbers, without a second copy of the text."""
    number, position = 1, 0
    for match in re.finditer(r"\S[^\n]*", text):
        number += text.count("\n", position, match.start())
        position = match.end()
        yield number, match[0]


def _decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its code page had to be guessed."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    head = data[:400]
    if not encodings and head.count(0) > len(head) // 3:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in [*encodings, "utf-8", "cp1252"]:
        try:
            return data.decode(encoding), encoding == "cp1252"
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1"), True
