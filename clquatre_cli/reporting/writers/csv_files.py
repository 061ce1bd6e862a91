"""The tables as CSV files."""

from pathlib import Path

from clquatre_cli.base.files import csv_text, replace_file
from clquatre_cli.reporting.stats.analysis import Analysis
from clquatre_cli.reporting.tables.for_programs import TABLES, plain_tables


def counts_csv(analyses: list[Analysis]) -> str:
    tables = [plain_tables(analysis)["wilcoxon"] for analysis in analyses]
    return csv_text(tables[0][0], (row for _, rows in tables for row in rows))


def write_tables(analysis: Analysis, folder: Path) -> None:
    for name, (header, rows) in plain_tables(analysis).items():
        replace_file(folder / f"{name}.csv", csv_text(header, rows))


def holds_other_tables(folder: Path) -> bool:
    """Whether a file there has a table's name, but was not written by clq."""
    for name, (header, _) in TABLES.items():
        if (path := folder / f"{name}.csv").is_file():
            with path.open("rb") as file:
                if file.read(len(header)) != header.encode():
                    return True
    return False
