"""A table that people read, apart from any format."""

from dataclasses import dataclass, field


class Bold(str):
    """A winning cell."""


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    spans: list[str] = field(default_factory=list)  # each stands over two columns, after the first
    text_columns: int = 1  # these lead, and are aligned left


def number(value: float) -> str:
    return f"{value:.3E}".replace("INF", "inf")
