"""Compile settings, and a cache of compiled code that is safe to share.

Numba's own cache notices neither an edit to a function that another file calls nor a second
writer. So each version of the source gets its own folder, and a file lock admits one compiler.
Numba keeps the code for different CPUs apart by itself.
"""

import contextlib
import functools
import hashlib
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import filelock
import numba
from numba.core import config, event
from numba.core.compiler_lock import global_compiler_lock

from clquatre_cli.base.cache import cache_folder
from clquatre_cli.base.errors import RunError
from clquatre_cli.base.locks import lock_at
from clquatre_cli.base.notes import note

LONGEST_WAIT_SECONDS = 600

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
    return cast(Function, _compile(function, _nrt=False, no_cpython_wrapper=True, **options))


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    return numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)(function)


def _cached(function: Function, **options: bool) -> Function:
    users_setting = config.CACHE_DIR
    config.CACHE_DIR = str(_folder_for(Path(inspect.getfile(function)).parent))
    try:
        dispatcher = _compile(function, cache=True, **options)
    finally:
        config.CACHE_DIR = users_setting
    if not config.DISABLE_JIT:
        dispatcher.compile = functools.partial(_compile_alone, dispatcher.compile)
        dispatcher._cache.save_overload = functools.partial(_save, dispatcher._cache.save_overload)
    return cast(Function, dispatcher)


@functools.cache
def _folder_for(package: Path) -> Path:
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
    for path in sorted({*package.rglob("*.py"), *Path(__file__).parent.glob("*.py")}):
        source = path.read_bytes()
        if b"base.compiled import" in source or b"numba" in source:
            digest.update(source)
    return cache_folder() / "compiled" / f"{package.name}-{digest.hexdigest()[:16]}"


@functools.cache
def _lock() -> filelock.BaseFileLock:
    return lock_at(cache_folder() / "compile.lock", LONGEST_WAIT_SECONDS)


def _compile_alone(compile_signature: Callable[[Any], Any], signature: Any) -> Any:
    with global_compiler_lock, contextlib.ExitStack() as stack:
        try:
            stack.enter_context(_lock())
        except filelock.Timeout as timeout:
            raise RunError(
                f"another process has held {timeout.lock_file} for {LONGEST_WAIT_SECONDS} s. If no "
                "clq is running, delete that file."
            ) from None
        stack.enter_context(event.install_listener("numba:compile", _NOTICE))
        return compile_signature(signature)


def _save(save_overload: Callable[..., None], *arguments: Any) -> None:
    # A full disk costs a second compilation, not the run.
    with contextlib.suppress(OSError):
        save_overload(*arguments)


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
