"""The tables and the runs as an Excel workbook, in which text is never a formula."""

import io
import itertools
import math
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from clquatre_cli.base.system.files import replace_file
from clquatre_cli.reporting.stats.analysis import Analysis
from clquatre_cli.reporting.stats.caveats import caveats
from clquatre_cli.reporting.tables.for_people import legend
from clquatre_cli.reporting.tables.for_programs import plain_tables

ROWS_A_SHEET = 1_000_000  # just under Excel's limit


def write_workbook(analysis: Analysis, path: Path) -> None:
    runs = (
        [
            label,
            problem.suite,
            problem.name,
            problem.dimension,
            run.number,
            run.seed,
            run.evaluations,
            run.best,
            run.error,
        ]
        for (label, problem), sample in analysis.results.samples.items()
        for run in sample
    )
    notes = (
        [section.heading, note]
        for section in analysis.sections
        for note in [legend(analysis, section), *caveats(analysis, section)]
    )
    run_columns = "algorithm,suite,problem,dimension,run,seed,evaluations,best,error"
    sheets = plain_tables(analysis)
    sheets |= {"runs": (run_columns.split(","), runs), "notes": (["comparison", "note"], notes)}
    book = Workbook(write_only=True)
    for name, (header, rows) in sheets.items():
        while part := list(itertools.islice(rows, ROWS_A_SHEET)):
            _fill(book.create_sheet(name), header, part)
    buffer = io.BytesIO()
    book.save(buffer)
    replace_file(path, buffer.getvalue())


def _fill(sheet: Any, header: list[str], rows: list[list[Any]]) -> None:
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(header, *rows[:2000], strict=True), 1):
        longest = max(len(value) if isinstance(value, str) else 12 for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 3, 120)
    titles = [_cell(sheet, name) for name in header]
    for title in titles:
        title.font = Font(bold=True)
    sheet.append(titles)
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: Any) -> Any:
    # Excel has no infinity, and keeps 15 digits of a whole number.
    if (isinstance(value, float) and not math.isfinite(value)) or (
        isinstance(value, int) and abs(value) >= 10**15
    ):
        value = str(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, "".join(filter(str.isprintable, value)))
    cell.data_type = "s"
    return cell
