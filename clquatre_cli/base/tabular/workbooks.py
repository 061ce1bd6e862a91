"""The cells of an Excel workbook, or of a DataFrame, as text."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl.utils import column_index_from_string

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.tabular.text import MEGABYTE, plain

MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_CELLS = 30_000_000  # of a sheet, from A1 to its last value
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)>')
_UNCOMPUTED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


def cells_by_sheet(data: bytes, path: Path) -> dict[str, list[list[str]]]:
    try:
        _check_size(data, path)
        with warnings.catch_warnings(action="ignore"):  # of styles that openpyxl drops
            frames = pd.read_excel(
                io.BytesIO(data),
                None,
                header=None,
                dtype=object,
                na_filter=False,
                engine="openpyxl",
            )
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged workbook fails in any of the zip, XML and Excel layers
        raise InputError(f"{path} is no .xlsx workbook, or is damaged. Save it as CSV.") from None
    # With no filter, only an error such as #DIV/0! comes out as NaN.
    return {str(name): cells_of(frame, missing="#ERROR") for name, frame in frames.items()}


def cells_of(frame: Any, missing: str) -> list[list[str]]:
    values = frame.astype(object).where(frame.notna(), missing).to_numpy().tolist()
    return [
        [plain(cell).strip() if isinstance(cell, str) else str(cell) for cell in row]
        for row in values
    ]


def _check_size(data: bytes, path: Path) -> None:
    """Before pandas fills the whole rectangle up to a stray cell."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{path} unpacks to more than the limit of 1 GB. Save it as CSV.")
        for name in archive.namelist():
            if "worksheets/" not in name or not name.endswith(".xml"):
                continue
            xml, letters, rows = archive.read(name), set(), 0
            for cell in _FILLED_CELL.finditer(xml):
                letters.add(cell[1].decode())
                rows = max(rows, int(cell[2]))
            if rows * max(map(column_index_from_string, letters), default=0) > MAX_CELLS:
                raise InputError(
                    f"{path} has a sheet that passes the limit of {MAX_CELLS:,} cells. Delete any "
                    "stray cell far from the table, or save it as CSV."
                )
            if b't="str"' not in xml and _UNCOMPUTED.search(xml):
                raise InputError(
                    f"{path} has formulas without their values. Open it in a spreadsheet program "
                    "and save it, or write the values."
                )
