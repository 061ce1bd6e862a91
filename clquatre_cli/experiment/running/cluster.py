"""Running jobs on a Dask cluster. Jobs carry their code and instances; only the client writes."""

import asyncio
import contextlib
import functools
import hashlib
import itertools
import logging
import multiprocessing
import pickle
import socket
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import clquatre_cli
from clquatre_cli.base.errors import InputError, RunError
from clquatre_cli.base.system.notes import note
from clquatre_cli.experiment.running.execute import Job, Outcome, failed
from clquatre_cli.experiment.running.local import Backend, local_workers

CONNECT_SECONDS = 5
JOBS_A_THREAD = 3  # queued, to cover the round trip

_THREAD = threading.local()


def build() -> str:
    """This release, with a hash of its source: two checkouts may share a version number."""
    return f"{clquatre_cli.__version__} ({_source_hash()})"


@functools.cache
def _source_hash() -> str:
    paths = sorted(Path(clquatre_cli.__file__).parent.rglob("*.py"))
    return hashlib.sha256("".join(p.read_text("utf-8") for p in paths).encode()).hexdigest()[:8]


def _remote_function() -> Callable[[str, bytes], Any]:
    # A nested function travels by value, so it also runs where clq is missing or different.
    def run_on_worker(expected: str, pickled_job: bytes) -> Any:
        try:
            from clquatre_cli.experiment.running import cluster

            found = f"clq version {cluster.build()}"
        except ImportError:
            found = "no usable clq version"
        if found != f"clq version {expected}":
            return found
        return cluster.run_apart(pickle.loads(pickled_job))

    return run_on_worker


def run_apart(job: Job) -> list[Outcome]:
    """On a Dask worker: run the job in a child process, as on the user's own machine.

    If a run killed the Dask worker itself, Dask would blame every task that waited there.
    """
    if not job:
        return []
    if not hasattr(_THREAD, "backend"):
        multiprocessing.current_process().daemon = False  # a nanny's worker may have no children
        _THREAD.workers = contextlib.ExitStack()  # the child exits with this process
        _THREAD.backend = _THREAD.workers.enter_context(local_workers(1))
    return [outcome for outcomes in _THREAD.backend(iter([job])) for outcome in outcomes]


def _checked(result: Any) -> list[Outcome]:
    if isinstance(result, str):
        raise InputError(
            f"a Dask worker has {result}, and this is {build()}. Install this one there."
        )
    return result  # type: ignore[no-any-return]


@contextlib.contextmanager
def dask_workers(address: str) -> Iterator[Backend]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. Run: pip install distributed") from None
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # we report failures ourselves
    try:
        with warnings.catch_warnings(action="ignore"):
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # between two versions, the handshake can fail in any way
        cause = str(error).partition("\n")[0] or type(error).__name__
        if _answers(address):
            raise InputError(
                f"{address} answers, but not as a scheduler of distributed version "
                f"{distributed.__version__} ({cause}). Install the same version on both."
            ) from None
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({cause}). "
            "Check the address, and that `dask scheduler` is running."
        ) from None
    try:
        _check_workers(client)
        yield functools.partial(_backend, client)
    except (CancelledError, asyncio.CancelledError, OSError, distributed.client.ClosedClientError):
        raise RunError(
            f"lost the Dask scheduler at {address}. Finished runs are kept; run the same command "
            "again once it is back."
        ) from None
    finally:
        with contextlib.suppress(OSError, CancelledError, asyncio.CancelledError):
            client.close(timeout=2)


def _answers(address: str) -> bool:
    try:
        place = urlsplit(address if "://" in address else f"tcp://{address}")
        socket.create_connection((place.hostname, place.port or 0), timeout=1).close()
    except (OSError, ValueError):
        return False
    return True


def _check_workers(client: Any) -> None:
    versions = client.get_versions()
    ours = versions["client"]["packages"]
    for address, theirs in {"the scheduler": versions["scheduler"], **versions["workers"]}.items():
        for name, parts in (("python", 2), ("distributed", 3)):
            version = theirs["packages"][name]
            if version.split(".")[:parts] != ours[name].split(".")[:parts]:
                raise InputError(
                    f"{address} has {name} version {version}, and this client {ours[name]}. "
                    "Install the same on both."
                )
    for result in client.run(
        _remote_function(), build(), pickle.dumps([]), on_error="ignore"
    ).values():
        _checked(result)
    if not versions["workers"]:
        note("The scheduler has no workers yet. Waiting for some.")


def _backend(client: Any, jobs: Iterator[Job]) -> Iterator[list[Outcome]]:
    import distributed

    function, finished = _remote_function(), distributed.as_completed(loop=client.loop)
    running: dict[Any, Job] = {}
    room, counted_at = 0, -float("inf")
    while True:
        if time.monotonic() > counted_at + 2:  # workers come and go
            room = JOBS_A_THREAD * max(2, sum(client.nthreads().values()))
            counted_at = time.monotonic()
        if fresh := list(itertools.islice(jobs, max(0, room - len(running)))):
            pickled = [pickle.dumps(job) for job in fresh]
            futures = client.map(function, [build()] * len(fresh), pickled, pure=False)
            running.update(zip(futures, fresh, strict=True))
            finished.update(futures)
        if not running:
            return
        if not (done := finished.next_batch(block=False)):
            time.sleep(0.005)
            continue
        sound = [future for future in done if future.status == "finished"]
        outcomes = [each for result in client.gather(sound) for each in _checked(result)]
        for future in set(done) - set(sound):
            try:
                outcomes += _checked(future.result())
            except distributed.KilledWorker as error:
                lost = f"the cluster lost its worker {error.allowed_failures + 1} times."
                outcomes += failed(running[future], f"{lost} Run the same command again.")
        for future in done:
            del running[future]
        yield outcomes
