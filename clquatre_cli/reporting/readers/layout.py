"""The layout of a table of results: long, with a row for each result, or wide."""

from dataclasses import dataclass, field

from clquatre_cli.base.errors import listed
from clquatre_cli.base.tabular.layout import Layout


@dataclass
class ResultsLayout(Layout):
    constants: dict[str, str] = field(default_factory=dict)  # by role: what the sheet's name says
    # Of a wide table: each column of results, and what its header says, by role.
    spread: dict[int, dict[str, str]] = field(default_factory=dict)
    heading_options: dict[str, str] = field(default_factory=dict)  # --columns for that
    measure: str = "error"  # what a number is, where no column's name says: `error` or `best`
    maximize: bool = False

    @property
    def across(self) -> list[str]:
        """The roles that the header gives."""
        return list(next(iter(self.spread.values()), ()))

    @property
    def roles(self) -> set[str]:
        return {*self.columns, *self.constants, *self.across}

    def used(self) -> set[int]:
        return super().used() | self.spread.keys()

    def reading(self) -> list[str]:
        parts = [*super().reading(), *(f"{role} from its name" for role in self.constants)]
        for role in self.across:
            labels = list(dict.fromkeys(heading[role] for heading in self.spread.values()))
            parts.append(f"a column for each {role} ({listed(labels)})")
        return parts

    def role_of_column(self, i: int) -> str:
        heading = self.spread.get(i, {})
        return ", ".join(map(" ".join, heading.items())) or super().role_of_column(i)

    def stated_columns(self) -> dict[str, str]:
        return super().stated_columns() | self.heading_options
