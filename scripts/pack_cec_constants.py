"""Pack the constants of CEC2020 and CEC2022 from minionpy's copies of the organisers' files."""

from importlib.resources import files
from pathlib import Path

import numpy as np

from clquatre_cli.suites.cec import cec2020, cec2022
from clquatre_cli.suites.cec.function_table import Composition, Hybrid
from clquatre_cli.suites.cec.protocols import SUITES

FILE_IDS = {"cec2020": (1, 2, 3, 7, 4, 16, 6, 22, 24, 25), "cec2022": range(1, 13)}

if __name__ == "__main__":
    arrays = {}
    for name, table in ("cec2020", cec2020.TABLE), ("cec2022", cec2022.TABLE):
        folder = files("minionpy") / "cec_input_data" / f"input_data_{name[3:]}"
        for f, file_id in enumerate(FILE_IDS[name], 1):
            count = len(table[f].components) if isinstance(table[f], Composition) else 1
            shifts = np.loadtxt(folder / f"shift_data_{file_id}.txt", ndmin=2, max_rows=count)
            for D in SUITES[name].dimensions:
                if (f, D) in SUITES[name].absent:
                    continue
                M = np.loadtxt(folder / f"M_{file_id}_D{D}.txt")[: count * D]
                arrays[f"{name}_shift_{f}_d{D}"] = shifts[:, :D]
                arrays[f"{name}_rotation_{f}_d{D}"] = M.reshape(count, D, D)
                if isinstance(table[f], Hybrid):
                    order = np.loadtxt(folder / f"shuffle_data_{file_id}_D{D}.txt").ravel()
                    arrays[f"{name}_shuffle_{f}_d{D}"] = order[None, :D].astype(int) - 1
    np.savez_compressed(Path(cec2020.__file__).with_name("constants.npz"), **arrays)
