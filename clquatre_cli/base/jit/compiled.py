"""The decorators that compile our numerical code with Numba.

Python calls a `kernel` or an `inplace` function, and their machine code is cached on disk. Only
compiled code calls a `helper`, an `inlined` or a `spliced` function.

Compiled code counts references to its arrays, which costs more than the work of a short function.
All but a `kernel` are compiled without that counting, and so they cannot create arrays.

None uses `fastmath`, so the order of operations, and with it the result, is as written.
"""

import contextlib
import functools
import gc
import importlib
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from clquatre_cli.base.jit.compile_cache import KernelCache
from clquatre_cli.base.jit.first_compilation import NOTICE

# Options that Numba does not promise to keep. Without them the code is slower, but the same.
_OPTIONS_FOR_SPEED = ("_nrt", "no_cpython_wrapper", "no_cfunc_wrapper", "forceinline")
_SPARE_COMPILER_LOCK = threading.RLock()
_CONFIG: Any = numba.config
_PIPELINE = "clquatre_cli.base.jit.pipeline"
_PIPELINE_TESTED_ON = ((0, 62), (0, 68))  # the oldest and the newest version of Numba
_USES_PIPELINE = (
    _PIPELINE_TESTED_ON[0] <= numba.version_info.short <= _PIPELINE_TESTED_ON[1]
    and not _CONFIG.DISABLE_JIT
)

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls and that may create arrays."""
    return cast(Function, _cached(_compile(function, "Kernel", _nrt=True)))


def inplace(function: Function) -> Function:
    """Compile a long-running function that creates no arrays. Other threads may run meanwhile."""
    return cast(Function, _cached(_compile(function, "Kernel", _nrt=False, nogil=True)))


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return _inner(function)


def cached_helper(function: Function) -> Function:
    """A large helper, which one process compiles for all that need it."""
    return cast(Function, _cached(helper(function)) if _USES_PIPELINE else helper(function))


def compile_for_arguments(function: Any, *arguments: object) -> None:
    """Put a `cached_helper` into the cache, for the types of these arguments."""
    if _USES_PIPELINE:
        function.compile(tuple(map(numba.typeof, arguments)))


def inlined(function: Function) -> Function:
    """A helper small enough to be copied into each caller."""
    return _inner(function, forceinline=True)


def spliced(function: Function) -> Function:
    """A helper that is copied in before typing, which lets it return a view of an array."""
    return _inner(function, inline="always")


def _inner(function: Function, **options: bool | str) -> Function:
    """Leaving out the wrappers through which Python and C would call it saves compile time."""
    return cast(
        Function, _compile(function, "Helper", _nrt=False, no_cpython_wrapper=True, **options)
    )


def _compile(function: Callable[..., Any], role: str, **options: Any) -> Any:
    """`role` names a class in `pipeline`."""
    # As in NumPy, a division by zero gives an infinity and raises nothing.
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True, "nopython": True}
    known = _private("numba.core.cpu", "CPUTargetOptions", None)
    for name in _OPTIONS_FOR_SPEED:
        if name in options and not hasattr(known, name):
            del options[name]
    dispatcher_class = _private(_PIPELINE, role, None) if _USES_PIPELINE else None
    if dispatcher_class is None:
        return numba.jit(**options)(function)
    return dispatcher_class(function, options)


def _private(module: str, name: str, substitute: Any) -> Any:
    """A name that Numba does not promise to keep, or that builds on such names."""
    try:
        return getattr(importlib.import_module(module), name)
    except (ImportError, AttributeError):
        return substitute


def _cached(dispatcher: Any) -> Any:
    if _CONFIG.DISABLE_JIT:
        return dispatcher
    cache = KernelCache(dispatcher.py_func)
    users_setting = _CONFIG.CACHE_DIR
    _CONFIG.CACHE_DIR = str(cache.folder)  # Numba reads it once, at the next line
    try:
        dispatcher.enable_caching()
    finally:
        _CONFIG.CACHE_DIR = users_setting
    dispatcher.compile = functools.partial(_load_or_compile, cache, dispatcher.compile)
    return dispatcher


def _load_or_compile(cache: KernelCache, numbas_compile: Callable[..., Any], signature: Any) -> Any:
    # Numba's own lock comes before the cache's, so that two threads never wait for each other.
    lock = _private("numba.core.compiler_lock", "global_compiler_lock", _SPARE_COMPILER_LOCK)
    with (
        lock,
        cache.in_use(),
        _garbage_collector_paused(),
        event.install_listener("numba:compile", NOTICE),
    ):
        try:
            return numbas_compile(signature)
        except OSError:  # a full disk: the code is compiled, and only its saving failed
            return numbas_compile(signature)


@contextlib.contextmanager
def _garbage_collector_paused() -> Iterator[None]:
    """Numba makes millions of objects that stay alive, and each collection would walk them all."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
