"""Locks that also work where the file system has none, as NFS and Lustre may not."""

import errno
import sys
import tempfile
from pathlib import Path

import filelock

_UNSUPPORTED = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP}


def supports_locks(folder: Path) -> bool:
    """Of both kinds: ours, and SQLite's."""
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            for lock in (fcntl.flock, fcntl.lockf):
                lock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
                lock(probe, fcntl.LOCK_UN)
    except OSError as error:
        return error.errno not in _UNSUPPORTED
    return True


def lock_at(path: Path, seconds: float) -> filelock.BaseFileLock:
    """A lock that raises `filelock.Timeout` after this long.

    Without the system's locks it is a marker file, which a dead process on this host forfeits.
    """
    if supports_locks(path.parent):
        return filelock.FileLock(path, timeout=seconds)
    return filelock.SoftFileLock(f"{path}.held", timeout=seconds)
