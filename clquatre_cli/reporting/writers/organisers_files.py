"""Writing the CEC organisers' `Name_function_D.txt` files: a row a checkpoint, a column a run."""

import re
from pathlib import Path

import numpy as np

from clquatre_cli.base.model.suite import OFFICIAL_ZERO
from clquatre_cli.base.system.files import file_name_for, replace_file
from clquatre_cli.reporting.readers.stored import read_traces
from clquatre_cli.reporting.results import Results


def write_organisers(results: Results, folder: Path) -> int:
    """Returns the number of files."""
    written = 0
    for (label, problem), traces in read_traces(results).items():
        record = results.stored[label, problem].problem
        counts = problem.rules.official_checkpoints(record.budget, record.dimension)
        errors = traces.best[:, np.searchsorted(traces.checkpoints, counts)].T - (
            record.optimum or 0
        )
        errors[np.abs(errors) < OFFICIAL_ZERO] = OFFICIAL_ZERO if problem.rules.stops_at_zero else 0
        if problem.rules.stops_at_zero:
            used = [run.solved_at or record.budget for run in results.runs(label, problem)]
            errors = np.vstack((errors, used))
        text = "".join(" ".join(f"{error:.16e}" for error in row) + "\n" for row in errors)
        stem = re.sub("_$", "%5F", file_name_for(label))  # or it would be read as a slip
        name = f"{stem}_{problem.name}_{problem.dimension}.txt"
        replace_file(folder / name, text)
        written += 1
    return written
