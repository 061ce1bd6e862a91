"""Tables as Markdown."""

import re

from clquatre_cli.reporting.tables.table import Bold, Table


def _escaped(text: str) -> str:
    plain = re.sub(r"([\\`*_\[\]|$~#])", r"\\\1", text)
    plain = plain.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f"**{plain}**" if isinstance(text, Bold) and text else plain


def markdown_grid(table: Table) -> str:
    header, *rows = ([_escaped(cell) for cell in row] for row in [table.flat_header, *table.rows])
    rule = [":--" if i < table.text_columns else "--:" for i in range(len(header))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def as_markdown(tables: list[Table]) -> str:
    blocks = []
    for table in tables:
        # A note may start with a label, which must not open a list.
        notes = [re.sub(r"^(\d*)([-+=.)])", r"\1\\\2", _escaped(note)) for note in table.notes]
        blocks += [f"### {_escaped(table.title)}", markdown_grid(table), *notes]
    return "\n\n".join(blocks) + "\n"
