"""The decorators that compile our numerical code with Numba.

Python calls a `kernel` or an `inplace` function, and their machine code is cached on disk. Only
compiled code calls a `helper`, an `inlined` or a `spliced` function.

Compiled code counts references to its arrays, which costs more than the work of a short function.
All but a `kernel` are compiled without that counting, and so they cannot create arrays.

None uses `fastmath`, so the order of operations, and with it the result, is as written.
"""

import functools
import importlib
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from clquatre_cli.base.jit.compile_cache import KernelCache
from clquatre_cli.base.system.notes import note

# Options that Numba does not promise to keep. Without them the code is slower, but the same.
_OPTIONS_FOR_SPEED = ("_nrt", "no_cpython_wrapper", "no_cfunc_wrapper", "forceinline")
_SPARE_COMPILER_LOCK = threading.RLock()

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls and that may create arrays."""
    return _cached(function, _nrt=True)


def inplace(function: Function) -> Function:
    """Compile a long-running function that creates no arrays. Other threads may run meanwhile."""
    return _cached(function, _nrt=False, nogil=True)


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return _inner(function)


def inlined(function: Function) -> Function:
    """A helper small enough to be copied into each caller."""
    return _inner(function, forceinline=True)


def spliced(function: Function) -> Function:
    """A helper that is copied in before typing, which lets it return a view of an array."""
    return _inner(function, inline="always")


def _inner(function: Function, **options: bool | str) -> Function:
    """Leaving out the wrappers through which Python and C would call it saves compile time."""
    return cast(
        Function,
        _compile(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, **options),
    )


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    known = _private("numba.core.cpu", "CPUTargetOptions", None)
    for name in _OPTIONS_FOR_SPEED:
        if name in options and not hasattr(known, name):
            del options[name]
    # As in NumPy, a division by zero gives an infinity and raises nothing.
    return numba.njit(error_model="numpy", **options)(function)


def _private(module: str, name: str, substitute: Any) -> Any:
    """A name that Numba does not promise to keep."""
    try:
        return getattr(importlib.import_module(module), name)
    except (ImportError, AttributeError):
        return substitute


def _cached(function: Function, **options: bool) -> Function:
    cache = KernelCache(function)
    config: Any = numba.config
    users_setting = config.CACHE_DIR
    config.CACHE_DIR = str(cache.folder)  # Numba reads it once, as it wraps the function
    try:
        dispatcher = _compile(function, cache=True, no_cfunc_wrapper=True, **options)
    finally:
        config.CACHE_DIR = users_setting
    if not config.DISABLE_JIT:
        dispatcher.compile = functools.partial(_load_or_compile, cache, dispatcher.compile)
    return cast(Function, dispatcher)


def _load_or_compile(cache: KernelCache, numbas_compile: Callable[..., Any], signature: Any) -> Any:
    # Numba's own lock comes before the cache's, so that two threads never wait for each other.
    lock = _private("numba.core.compiler_lock", "global_compiler_lock", _SPARE_COMPILER_LOCK)
    with lock, cache.in_use(), event.install_listener("numba:compile", _NOTICE):
        try:
            return numbas_compile(signature)
        except OSError:  # a full disk: the code is compiled, and only its saving failed
            return numbas_compile(signature)


class _CompileNotice(event.Listener):
    """Explains the pause, once, when code is compiled rather than loaded."""

    wanted = False

    def on_start(self, _: object) -> None:
        if self.wanted:
            self.wanted = False
            note("Compiling for this machine. This happens once and takes under half a minute.")

    def on_end(self, _: object) -> None:
        pass


_NOTICE = _CompileNotice()


def announce_compilation() -> None:
    """Ask for a note on stderr if this process has to compile."""
    _NOTICE.wanted = True
