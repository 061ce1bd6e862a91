"""Saving known data as people do, and trying a reader on the file."""

import csv
import io
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import openpyxl

UNAIDED, ADVISED, STATED, MISREAD, STUCK = "unaided", "advised", "stated", "misread", "stuck"
MOST_STOPS = 4  # in a row, that a user would follow


class StoppedError(Exception):
    """The reader refused, with this message."""


@dataclass
class Case:
    """`read` takes options. It says whether they give the truth, or raises StoppedError."""

    read: Callable[[list[str]], bool]
    explain: Callable[[list[str]], str]
    stated: list[str]  # the options that state the layout
    is_ordinary: bool  # its names are the usual ones, and nothing in it has two readings
    given: tuple[str, ...] = ()  # what no reader could know, such as --maximize


def save(rng, stem, sheets):
    """`sheets` has rows of cells by name. One sheet is saved as text two times in three."""
    if len(sheets) > 1 or rng.random() < 1 / 3:
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append([None if cell == "" else cell for cell in row])
        book.save(f"{stem}.xlsx")
        return f"{stem}.xlsx"
    (rows,) = sheets.values()
    separator, mark = rng.choice([(",", "."), (",", "."), (";", ","), (";", "."), ("\t", ".")])
    width = max(map(len, rows)) * rng.choice([0, 1])  # a spreadsheet pads every row
    text = io.StringIO()
    for row in rows:
        cells = [
            f"{cell:.4f}".replace(".", mark) if isinstance(cell, float) else cell for cell in row
        ]
        csv.writer(text, delimiter=separator).writerow(cells + [""] * (width - len(cells)))
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    Path(f"{stem}.csv").write_bytes(text.getvalue().encode(encoding))
    return f"{stem}.csv"


def with_surroundings(rng, rows, header_rows=1):
    """A title above and a remark below. Returns the rows, and the header's lines for --header."""
    title = rng.choice([[], [], [["Saved on Monday"]], [["Table 3: all of it, in full"], []]])
    remark = rng.choice([[], [], [], [[], ["Note: checked twice, by two of us"]]])
    lines = f"{len(title) + 1}-{len(title) + header_rows}"
    return [*title, *rows, *remark], lines


def advice_in(message):
    return [shlex.split(text) for text in re.findall(r"`(--[^`]+)`", message)]


def advice_leads_to_truth(case, options, message, depth=MOST_STOPS):
    """Each piece of advice must also get past the stop that gave it."""
    found = False
    for advice in advice_in(message):
        try:
            found |= case.read([*options, *advice])
        except StoppedError as stop:
            assert str(stop) != message, f"{advice} does not get past: {message}"
            if depth > 1 and not found:
                found = advice_leads_to_truth(case, [*options, *advice], str(stop), depth - 1)
    return found


def outcome(case):
    """How the truth is reached. What --explain prints must then give it too."""
    options = list(case.given)
    try:
        if not case.read(options):
            return MISREAD
        result = UNAIDED
    except StoppedError as stop:
        result = ADVISED if advice_leads_to_truth(case, options, str(stop)) else STATED
    try:
        if not case.read([*options, *case.stated]):
            return MISREAD
        shown = case.explain(options if result == UNAIDED else [*options, *case.stated])
        lines = re.findall(r"^As options: (.*)", shown, re.MULTILINE)
        return result if len(lines) > 1 or case.read(shlex.split(lines[0])) else MISREAD
    except StoppedError:
        return STUCK
