"""Tables as terminal text and as Markdown."""

import re
import textwrap
import unicodedata

from clquatre_cli.reporting.table import Bold, Table


def _flat_header(table: Table) -> list[str]:
    spans = ["", *(label for label in table.spans for _ in range(2))] if table.spans else []
    return [f"{spans[i]} {name}".strip() if spans else name for i, name in enumerate(table.header)]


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
        header, *rows = _padded([_flat_header(table), *table.rows], table.text_columns)
        rule = ["-" * _width(cell) for cell in header]
        lines = ["  ".join(row).rstrip() for row in (header, rule, *rows)]
        notes = [
            textwrap.fill(note, 88, break_on_hyphens=False, break_long_words=False)
            for note in table.notes
        ]
        blocks.append("\n".join([table.title, "", *lines, *([""] if notes else []), *notes]))
    return "\n\n".join(blocks) + "\n"


def _escaped(text: str) -> str:
    plain = re.sub(r"([\\`*_\[\]|$~#])", r"\\\1", text)
    plain = plain.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f"**{plain}**" if isinstance(text, Bold) and text else plain


def markdown_grid(table: Table) -> str:
    header, *rows = ([_escaped(cell) for cell in row] for row in [_flat_header(table), *table.rows])
    rule = [":--" if i < table.text_columns else "--:" for i in range(len(header))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def as_markdown(tables: list[Table]) -> str:
    blocks = []
    for table in tables:
        # A note may start with a label, which must not open a list.
        notes = [re.sub(r"^(\d*)([-+=.)])", r"\1\\\2", _escaped(note)) for note in table.notes]
        blocks += [f"### {_escaped(table.title)}", markdown_grid(table), *notes]
    return "\n\n".join(blocks) + "\n"
