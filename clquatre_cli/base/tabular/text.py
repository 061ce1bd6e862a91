"""The one place where users' files become text."""

import codecs
import contextlib
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.tabular.code_pages import (
    code_pages_of_symbols,
    decoded,
    foreign_words,
    likely_code_pages,
)

MEGABYTE = 1_000_000
ZIP_MARK = b"PK\x03\x04"  # a workbook starts with it
_SUPERSETS = {"shift_jis": "cp932", "big5": "cp950", "euc_kr": "cp949", "gb2312": "gb18030"}

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {
    "\r\n": "\n",
    "\r": "\n",
    "\ufeff": "",
    "\u200b": "",
    "\u200d": "",
    "\xa0": " ",
    "\u2212": "-",
}


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        too_large = path.stat().st_size > limit
        with path.open("rb") as file:
            # A pipe has no size, so the read is bounded too.
            data = b"" if too_large else _read_at_most(file, limit + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the path of a readable file.") from None
    if too_large or len(data) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit // MEGABYTE} MB.")
    return data


def _read_at_most(file: BinaryIO, count: int) -> bytes:
    """In pieces, as one `read` would reserve memory for all of `count`."""
    buffer = io.BytesIO()
    while buffer.tell() < count and (piece := file.read(min(MEGABYTE, count - buffer.tell()))):
        buffer.write(piece)
    return buffer.getvalue()


def read_text(path: Path, limit: int) -> str:
    """Read a file of at most `limit` bytes, whatever its encoding and line endings."""
    return as_text(read_bytes(path, limit), path)


def as_text(data: bytes, path: Path, encoding: str | None = None, strict: bool = False) -> str:
    """`strict` refuses a doubtful code page, for commands that have --encoding to settle it."""
    text = _unicode(data)
    if "\0" in (data.decode("latin-1") if text is None else text) or data.startswith(ZIP_MARK):
        raise InputError(f"{path}: this is not a text file. Save it as plain text or CSV (UTF-8).")
    if text is None:
        text = _in_named(data, path, encoding) if encoding else _in_guessed(data, path, strict)
    return plain(text.rstrip("\x1a"))


def plain(text: str) -> str:
    for lookalike, usual in _LOOKALIKES.items():
        text = text.replace(lookalike, usual)
    return text


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not empty, with their numbers, without a second copy of the text."""
    number, position = 1, 0
    for match in re.finditer(r"\S[^\n]*", text):
        number += text.count("\n", position, match.start())
        position = match.end()
        yield number, match[0]


def _unicode(data: bytes) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    head = data[:400]
    if not encodings and head.count(0) > len(head) // 3:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in [*encodings, "utf-8"]:
        with contextlib.suppress(UnicodeDecodeError):
            return data.decode(encoding)
    return None


def _in_named(data: bytes, path: Path, encoding: str) -> str:
    try:
        return data.decode(_SUPERSETS.get(codecs.lookup(encoding).name, encoding))
    except (LookupError, ValueError):
        raise InputError(
            f"{path} cannot be read with --encoding {shown(encoding)}. Name its code page, such as "
            "gbk, big5, shift-jis, cp949 or windows-1251."
        ) from None


def _in_guessed(data: bytes, path: Path, strict: bool) -> str:
    lenient = data.decode("utf-8", "replace")
    # Text in a code page seldom passes for accented Latin letters in UTF-8.
    if len(re.findall("[À-ž]", lenient)) >= lenient.count("\ufffd"):
        line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        raise InputError(
            f"{path}, line {line}: a character is not UTF-8, as the rest is. Retype it."
        )
    words = foreign_words(data)
    names = likely_code_pages(words, code_pages_of_symbols(data))
    readings = [f"{name} ({shown(decoded(b' '.join(words[:3]), name))})" for name in names]
    if strict and len(names) > 1:
        raise InputError(
            f"{path} is not UTF-8, and may be {' or '.join(readings)}. Choose with --encoding, as "
            f"in --encoding {names[0]}, or save it as UTF-8."
        )
    remedy = "give --encoding" if strict else "save it as UTF-8"
    note(f"{path} is not UTF-8, so it is read as {readings[0]}. If that is wrong, {remedy}.")
    return decoded(data, names[0])
