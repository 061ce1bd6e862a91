"""Where compiled code and downloaded instances are kept."""

import atexit
import functools
import os
import shutil
import tempfile
import uuid
from pathlib import Path

import platformdirs


@functools.cache
def cache_folder() -> Path:
    """`CLQ_CACHE_DIR` or the user's cache; a temporary folder if that cannot be written."""
    folder = Path(os.environ.get("CLQ_CACHE_DIR") or platformdirs.user_cache_dir("clq"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not tempfile, which on Windows tries billions of names here (CPython issue 66305).
        probe = folder / f".{uuid.uuid4().hex}"
        probe.touch()
        probe.unlink()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="clq-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        os.environ["CLQ_CACHE_DIR"] = str(folder)  # so that workers share it
    return folder
