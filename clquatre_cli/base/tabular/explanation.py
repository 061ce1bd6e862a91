"""What --explain prints: each layout as a small table, and then as the options that state it."""

import shlex
from collections.abc import Sequence

from clquatre_cli.base.errors import listed
from clquatre_cli.base.tabular.choices import as_spans
from clquatre_cli.base.tabular.layout import Layout

_MOST_COLUMNS = 40
_EXAMPLES, _LONGEST_EXAMPLE = 3, 24


def column_table(layout: Layout) -> str:
    grid = layout.grid
    rows = [["#", "Column", "Read as", "First cells"]]
    for i in range(min(grid.width, _MOST_COLUMNS)):
        examples = [cell[:_LONGEST_EXAMPLE] for cell in layout.cells(i)[:_EXAMPLES]]
        rows.append([str(i + 1), layout.names[i], layout.role_of_column(i), " | ".join(examples)])
    rows = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    header = as_spans(line for line, _ in grid.header)
    lines = [f"{grid.sheet.place}, with its header in {grid.sheet.row_word} {header}", ""]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if grid.width > _MOST_COLUMNS:
        lines.append(f"... and {grid.width - _MOST_COLUMNS:,} more columns")
    for reason, numbers in layout.rows_left_out().items():
        lines.append(f"Left out as {reason}: {grid.sheet.row_word} {listed(numbers)}")
    return "\n".join(lines)


def explanation(layouts: Sequence[Layout], more_options: Sequence[str] = ()) -> str:
    """Sheets that are laid out alike share one line of options."""
    by_columns: dict[tuple[tuple[str, str], ...], list[tuple[str, str]]] = {}
    for layout in layouts:
        options = layout.options()
        of_rows = [pair for pair in options if pair[0].endswith("-rows")]
        sheet = layout.grid.sheet
        own = [("--sheet", sheet.name)] if sheet.is_in_workbook else []
        shared = tuple(pair for pair in options if pair not in of_rows)
        by_columns.setdefault(shared, []).extend([*own, *of_rows])
    lines = [
        "As options: "
        + shlex.join([*(word for pair in (*shared, *own) for word in pair), *more_options])
        for shared, own in by_columns.items()
    ]
    return "\n\n".join([*map(column_table, layouts), "\n".join(lines)])
