"""The checkpoint of `minimize`: every finished evaluation, from which the search is replayed.

The file is a line of JSON and then frames of numbers, so loading it runs no code. A frame has its
rows and columns, checksums of its points and of its numbers, and those as little-endian doubles.
"""

import json
import os
import struct
import time
import zlib
from collections import deque
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, RunError
from clquatre_cli.base.system.files import replace_file
from clquatre_cli.base.tabular.text import MEGABYTE, read_bytes

FORMAT = 1
MAX_BYTES = 4000 * MEGABYTE
SYNC_SECONDS = 1.0
_START = b'{"clq_checkpoint":'
_FRAME = struct.Struct("<4I")


class Header(msgspec.Struct, frozen=True):
    clq_checkpoint: int  # the format
    seed: str | None  # in digits, as it may pass 64 bits
    settings: dict[str, str]  # what must be the same, by name
    code: str  # a fingerprint of the user's functions


def _checksum(array: Floats) -> int:
    return zlib.crc32(array.astype("<f8").tobytes())


class Checkpoint:
    def __init__(self, path: Any) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint is {path!r}. Give a file's name.")
        self.path = Path(path)
        self.header: Header | None = None
        self._frames: deque[tuple[int, Floats]] = deque()
        self._end, self._synced = 0, time.monotonic()
        if self.path.exists() and (data := read_bytes(self.path, MAX_BYTES)):
            self._load(data)

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.path} {cause}. It is left as it is: name another checkpoint.")

    def _load(self, data: bytes) -> None:
        if not data.startswith(_START):
            raise self.refusal("is no checkpoint of clq")
        self._end = data.find(b"\n") + 1
        try:
            fields = json.loads(data[: self._end])
            is_newer = fields["clq_checkpoint"] > FORMAT
            self.header = None if is_newer else msgspec.convert(fields, Header)
        except (ValueError, TypeError, RecursionError, msgspec.ValidationError):
            raise self.refusal("is damaged") from None
        if is_newer:
            raise self.refusal("is from a newer release")
        while (start := self._end + _FRAME.size) <= len(data):
            rows, columns, points, numbers = _FRAME.unpack_from(data, self._end)
            body = data[start : (end := start + 8 * rows * columns)]
            if not body or end > len(data) or zlib.crc32(body) != numbers:
                # A crash can tear the last frame, or leave zeros. Other damage is not ours to cut.
                if data[end:].strip(b"\0"):
                    raise self.refusal("is damaged")
                return
            self._frames.append((points, np.frombuffer(body, "<f8").reshape(rows, columns)))
            self._end = end

    @property
    def first_results(self) -> Floats | None:
        return self._frames[0][1][0] if self._frames else None

    def begin(self, header: Header) -> None:
        """Make sure that the file is there and can be written."""
        try:
            if self.header is None:
                line = msgspec.json.encode(header) + b"\n"
                replace_file(self.path, line)
                self._end = len(line)
            self._file = self.path.open("r+b", buffering=0)
        except (OSError, RunError):
            raise InputError(f"cannot write the checkpoint {self.path}. Name another.") from None
        self._file.seek(self._end)
        self._is_cut = False

    def recall(self, X: Floats) -> list[Floats]:
        """The stored results of the first points of X."""
        parts, known = [], 0
        while self._frames and known < len(X):
            points, results = self._frames.popleft()
            if _checksum(X[known : known + len(results)]) != points:
                raise self.refusal("holds a search that this release or this CPU does not repeat")
            parts.append(results)
            known += len(results)
        return parts

    def add(self, X: Floats, results: Floats) -> None:
        if not self._is_cut:  # of any torn frame
            self._file.truncate()
            self._is_cut = True
        frame = _FRAME.pack(*results.shape, _checksum(X), _checksum(results))
        rest = memoryview(frame + results.astype("<f8").tobytes())
        while rest:
            rest = rest[self._file.write(rest) :]
        if time.monotonic() > self._synced + SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def close(self) -> None:
        with self._file:
            os.fsync(self._file.fileno())
