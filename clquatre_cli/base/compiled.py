"""Compile settings, and a cache of compiled code that is safe to share.

Numba's own cache notices neither an edit to a function that another file calls nor a second
writer. So each version of the source gets its own folder, and a file lock admits one compiler.
Numba keeps the code for different CPUs apart by itself.
"""

import contextlib
import functools
import hashlib
import importlib
import inspect
import re
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import filelock
import numba
from numba.core import event

from clquatre_cli.base.cache import cache_folder
from clquatre_cli.base.errors import RunError
from clquatre_cli.base.locks import lock_at
from clquatre_cli.base.notes import note

LONGEST_WAIT_SECONDS = 600
_FOR_SPEED_ALONE = ("_nrt", "no_cpython_wrapper", "no_cfunc_wrapper", "forceinline")
_ONE_THREAD = threading.RLock()
_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from clquatre_cli\.([\w.]+) import ([\w, ]*)", re.MULTILINE)

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls and that may create arrays."""
    return _cached(function, _nrt=True)


def inplace(function: Function) -> Function:
    """Compile a long-running function that creates no arrays. Other threads may run meanwhile."""
    return _cached(function, _nrt=False, nogil=True)


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls, without counting array references."""
    return _inner(function)


def inlined(function: Function) -> Function:
    """A helper small enough to be copied into each caller."""
    return _inner(function, forceinline=True)


def spliced(function: Function) -> Function:
    """A helper that is copied in before typing, which lets it return a view of an array."""
    return _inner(function, inline="always")


def _inner(function: Function, **options: bool | str) -> Function:
    return cast(
        Function,
        _compile(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, **options),
    )


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    known = _private("numba.core.cpu", "CPUTargetOptions", None)
    for name in _FOR_SPEED_ALONE:
        if name in options and not hasattr(known, name):
            del options[name]
    return numba.njit(error_model="numpy", **options)(function)


def _private(module: str, name: str, substitute: Any) -> Any:
    """A name that Numba does not promise to keep."""
    try:
        return getattr(importlib.import_module(module), name)
    except (ImportError, AttributeError):
        return substitute


def _cached(function: Function, **options: bool) -> Function:
    config: Any = numba.config
    users_setting = config.CACHE_DIR
    config.CACHE_DIR = str(folder := _folder_for(Path(inspect.getfile(function))))
    try:
        dispatcher = _compile(function, cache=True, no_cfunc_wrapper=True, **options)
    finally:
        config.CACHE_DIR = users_setting
    if not config.DISABLE_JIT:
        dispatcher.compile = functools.partial(_compile_alone, folder, dispatcher.compile)
    return cast(Function, dispatcher)


@functools.cache
def _folder_for(module: Path) -> Path:
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
    for path in sorted(sources_of(module)):
        digest.update(_source(path))
    return cache_folder() / "compiled" / f"{module.stem}-{digest.hexdigest()[:16]}"


def sources_of(module: Path) -> set[Path]:
    """This file and all of ours that it imports, however indirectly: all that it can compile in."""
    found, pending = set(), [module]
    while pending:
        if (path := pending.pop()) not in found and path.is_file():
            found.add(path)
            for dotted, names in _IMPORT.findall(_source(path).decode()):
                base = _PACKAGE.joinpath(*dotted.split("."))
                pending += [base.with_suffix(".py"), *(base / f"{n}.py" for n in names.split(", "))]
    return found


@functools.cache
def _source(path: Path) -> bytes:
    return path.read_bytes()


@functools.cache
def _lock(folder: Path) -> filelock.BaseFileLock:
    """One for each module. They nest as imports do, so no two processes wait for each other."""
    folder.mkdir(parents=True, exist_ok=True)
    return lock_at(folder / "compile.lock", LONGEST_WAIT_SECONDS)


def _compile_alone(folder: Path, compile_signature: Callable[[Any], Any], signature: Any) -> Any:
    # Numba's own lock comes first, so that two threads never wait for each other.
    numbas_lock = _private("numba.core.compiler_lock", "global_compiler_lock", _ONE_THREAD)
    with numbas_lock, contextlib.ExitStack() as stack:
        try:
            stack.enter_context(_lock(folder))
        except filelock.Timeout as timeout:
            raise RunError(
                f"another process has held {timeout.lock_file} for {LONGEST_WAIT_SECONDS} s. If no "
                "clq is running, delete that file."
            ) from None
        stack.enter_context(event.install_listener("numba:compile", _NOTICE))
        try:
            return compile_signature(signature)
        except OSError:  # a full disk: the code is compiled, and only its saving failed
            return compile_signature(signature)


class _Notice(event.Listener):
    """Explains the pause, once, when code is compiled rather than loaded."""

    wanted = False

    def on_start(self, _: object) -> None:
        if self.wanted:
            self.wanted = False
            note("Compiling for this machine. This happens once and takes under half a minute.")

    def on_end(self, _: object) -> None:
        pass


_NOTICE = _Notice()


def announce_compilation() -> None:
    """Ask for a note on stderr if this process has to compile."""
    _NOTICE.wanted = True
