"""Worker processes that use one thread each and never outlive their parent."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Iterator
from typing import Any

MAX_WORKERS = 1024

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def core_count() -> int:
    """The cores that this process may use, within any affinity mask or container limit."""
    import loky

    return int(loky.cpu_count())


def start_pool(workers: int) -> Any:
    """A loky executor, with its workers starting. End it with `shutdown(kill_workers=True)`."""
    import loky

    pool = loky.ProcessPoolExecutor(
        workers, initializer=_become_worker, initargs=(os.getpid(),), env=ONE_THREAD
    )
    with _interrupts_held():
        pool.submit(int)
    return pool


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers inherit the mask, so Ctrl-C during their start prints no traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _become_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C does
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    """Not by `getppid`, which on Windows keeps naming a dead parent."""
    import psutil

    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)
