"""Notes and progress bars. They go to stderr, so that stdout holds results alone."""

import sys
from typing import Any


def note(message: str) -> None:
    from tqdm import tqdm

    tqdm.write(message, file=sys.stderr)


def progress_bar(total: float, description: str, *, visible: bool = True, **options: Any) -> Any:
    from tqdm import tqdm

    # A log file gets an occasional line where a terminal gets a moving bar.
    interval = 0.2 if sys.stderr.isatty() else 15.0
    return tqdm(
        total=total,
        desc=description,
        disable=not visible,
        mininterval=interval,
        maxinterval=60,
        dynamic_ncols=True,
        smoothing=0.02,
        **options,
    )
