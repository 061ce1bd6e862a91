"""People's tables, from a CSV file or a workbook, as rows of text with their line numbers."""

import csv
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.tabular.text import MEGABYTE, ZIP_MARK, as_text, read_bytes

MAX_BYTES = 300 * MEGABYTE
MAX_COLUMNS = 16_384  # Excel's own limit
TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm")
_LONGEST_LINE = 130_000  # characters, within the csv module's limit on a cell
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"

Row = tuple[int, list[str]]


class Sheet(ABC):
    place: str  # for messages
    name: str
    row_word = "row"
    is_in_workbook = False
    is_hidden = False
    hidden_rows: frozenset[int] = frozenset()
    separators: tuple[str, ...] = ("",)  # those that it may have, the least doubtful first

    @abstractmethod
    def rows(self, separator: str, after: int = 0, strict: bool = True) -> Iterator[Row]:
        """The rows below line `after` that are not empty."""

    def at(self, line: int) -> str:
        return f"{self.place}, {self.row_word} {line}"


class CellSheet(Sheet):
    def __init__(self, place: str, name: str, cells: list[list[str]]) -> None:
        self.place, self.name, self._cells = place, name, cells

    def rows(self, separator: str, after: int = 0, strict: bool = True) -> Iterator[Row]:
        return (row for row in enumerate(self._cells[after:], after + 1) if any(row[1]))


class TextSheet(Sheet):
    row_word = "line"
    separators = ("\t", ";", "|", ",", " ")

    def __init__(self, path: Path, text: str) -> None:
        self.place, self.name, self._text = str(path), path.stem, text

    def rows(self, separator: str, after: int = 0, strict: bool = True) -> Iterator[Row]:
        lines = (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", self._text))
        for _ in range(after):
            next(lines, None)
        options = {"delimiter": separator, "skipinitialspace": True, "strict": strict}
        if not strict:  # each line by itself, as a title may hold a stray quotation mark
            for number, line in enumerate(lines, after + 1):
                if line.strip(f"{separator} \t\n"):
                    cells = next(csv.reader([line[:_LONGEST_LINE]], **options))  # type: ignore[arg-type]
                    yield number, [cell.strip() for cell in cells]
            return
        reader = csv.reader(lines, **options)  # type: ignore[arg-type]
        try:
            for cells in reader:
                if any(stripped := [cell.strip() for cell in cells]):
                    yield after + reader.line_num, stripped
        except csv.Error as error:
            place = self.at(after + reader.line_num)
            raise InputError(f"{place}: {error}. Check the quotation marks.") from None


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """The kind of file is told by its content, as endings are often wrong."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(_OLD_EXCEL_MARK):
        raise InputError(
            f"{path} is an old or password-protected Excel file. Save it as .xlsx or CSV."
        )
    if not data.startswith(ZIP_MARK):
        return [TextSheet(path, as_text(data, path, encoding, strict=True))]
    from clquatre_cli.base.tabular.workbooks import read_workbook

    sheets: list[Sheet] = []
    for own in read_workbook(data, path):
        sheet = CellSheet(f"{path}, sheet {own.name!r}", own.name, own.cells)
        sheet.is_in_workbook, sheet.is_hidden = True, own.is_hidden
        sheet.hidden_rows = own.hidden_rows
        sheets.append(sheet)
    if not sheets:
        raise InputError(f"{path} has no sheet of cells.")
    return sheets
