"""Tables as terminal text."""

import textwrap
import unicodedata

from clquatre_cli.reporting.tables.table import Table


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def _padded(rows: list[list[str]], text_columns: int) -> list[list[str]]:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return [
        [
            cell + gap if i < text_columns else gap + cell
            for i, cell in enumerate(row)
            for gap in [" " * (widths[i] - _width(cell))]
        ]
        for row in rows
    ]


def as_text(tables: list[Table]) -> str:
    blocks = []
    for table in tables:
        header, *rows = _padded([table.flat_header, *table.rows], table.text_columns)
        rule = ["-" * _width(cell) for cell in header]
        lines = ["  ".join(row).rstrip() for row in (header, rule, *rows)]
        notes = [
            textwrap.fill(note, 88, break_on_hyphens=False, break_long_words=False)
            for note in table.notes
        ]
        blocks.append("\n".join([table.title, "", *lines, *([""] if notes else []), *notes]))
    return "\n\n".join(blocks) + "\n"
