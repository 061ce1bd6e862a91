"""The cells of an Excel workbook as text, with what the workbook hides or has not computed."""

import datetime
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import column_index_from_string

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.tabular.cells import UNCOMPUTED
from clquatre_cli.base.tabular.text import MEGABYTE, plain

MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_CELLS = 30_000_000  # of a sheet, from A1 to its last value
_WORKBOOK_PART = "xl/workbook.xml"
_CELL = rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,7})"'
_FILLED_CELL = re.compile(_CELL + rb"[^<>]*(?<!/)>")
_FORMULA_CELL = re.compile(
    _CELL + rb"([^<>]*)><(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)(?:<(?:\w+:)?v>([^<]*)<)?"
)
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d{1,7})"')
_SCIENTIFIC_FORMAT = re.compile(r"0\.(0+)E[+-]0+", re.IGNORECASE)
# Strict Open XML is the usual format under other names, which openpyxl does not know.
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAMES = {
    _STRICT + b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    _STRICT + b"officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
}


class WorkbookSheet(NamedTuple):
    name: str
    cells: list[list[str]]
    is_hidden: bool
    hidden_rows: frozenset[int]


def read_workbook(data: bytes, path: Path) -> list[WorkbookSheet]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that openpyxl drops
            return _sheets(_unpacked(data, path), path)
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged workbook fails in any of the zip, XML and Excel layers
        raise InputError(f"{path} is no .xlsx workbook, or is damaged. Save it as CSV.") from None


def _unpacked(data: bytes, path: Path) -> io.BytesIO:
    """The workbook, within the limit on its size and in the usual kind of Open XML."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{path} unpacks to more than the limit of 1 GB. Save it as CSV.")
        if _WORKBOOK_PART not in archive.namelist() or _STRICT not in archive.read(_WORKBOOK_PART):
            return io.BytesIO(data)
        converted = io.BytesIO()
        with zipfile.ZipFile(converted, "w") as target:
            for name in archive.namelist():
                content = archive.read(name)
                for strict, usual in _STRICT_NAMES.items():
                    content = content.replace(strict, usual)
                target.writestr(name, content)
    return converted


def _sheets(file: io.BytesIO, path: Path) -> list[WorkbookSheet]:
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    with zipfile.ZipFile(file) as archive:
        has_part = _WORKBOOK_PART in archive.namelist()
        awaits_computing = has_part and b'fullCalcOnLoad="1"' in archive.read(_WORKBOOK_PART)
    sheets = []
    for sheet in book.worksheets:
        # A read-only sheet tells neither formulas nor hidden rows, and a full one takes ten times
        # the memory. So those are found in its XML.
        with sheet._get_source() as source:
            xml = source.read()
        rows, columns = _checked_extent(xml, path)
        sheet.reset_dimensions()  # some programs state them wrongly
        filled = sheet.iter_rows(max_row=rows or None, max_col=columns or None)
        cells = [[_text(cell) for cell in row] for row in filled]
        width = max(map(len, cells), default=0)
        for row in cells:
            row += [""] * (width - len(row))
        for row_number, column in _uncomputed(xml, awaits_computing):
            cells[row_number - 1][column - 1] = UNCOMPUTED
        hidden_rows = frozenset(map(int, _HIDDEN_ROW.findall(xml)))
        sheets.append(
            WorkbookSheet(sheet.title, cells, sheet.sheet_state != "visible", hidden_rows)
        )
    return sheets


def _checked_extent(xml: bytes, path: Path) -> tuple[int, int]:
    """The last row and the last column that have a value."""
    letters, rows = set(), 0
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1].decode())
        rows = max(rows, int(cell[2]))
    columns = max(map(column_index_from_string, letters), default=0)
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{path} has a sheet that passes the limit of {MAX_CELLS:,} cells. Delete any stray "
            "cell far from the table, or save it as CSV."
        )
    return rows, columns


def _uncomputed(xml: bytes, awaits_computing: bool) -> list[tuple[int, int]]:
    """The rows and columns of formulas without a value.

    openpyxl stores none. XlsxWriter stores 0 for each, and asks that the workbook be computed
    when it is opened.
    """
    formulas = _FORMULA_CELL.findall(xml)
    all_zero = awaits_computing and all(value == b"0" for *_, value in formulas)
    return [
        (int(row), column_index_from_string(letters.decode()))
        for letters, row, attributes, value in formulas
        if all_zero or (not value and b't="str"' not in attributes)
    ]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return plain(value).strip()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # A figure that was typed as 1.20E+04 is known to three digits, which 12000 would not tell.
    scientific = _SCIENTIFIC_FORMAT.fullmatch(cell.number_format or "")
    if scientific and float(printed := f"{value:.{len(scientific[1])}E}") == value:
        return printed
    return str(int(value)) if float(value).is_integer() and abs(value) < 2**63 else str(value)


def cells_of(frame: Any) -> list[list[str]]:
    """Those of a DataFrame, without its header."""
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return [
        [plain(cell).strip() if isinstance(cell, str) else str(cell) for cell in row]
        for row in values
    ]
