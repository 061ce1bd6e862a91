"""How a table is read: its header, what each column is, and which rows are left out.

A layout is a value. A guesser only proposes one, the user's options can state all of it, and
`explanation` prints it. Where something in a table is unexplained and could change the answer, a
reader raises `stop`, with options that settle it.
"""

import fnmatch
import functools
import itertools
import re
import shlex
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from clquatre_cli.base.errors import InputError, listed, shown
from clquatre_cli.base.tabular.cells import ABSENT, looks_numeric, rough_number
from clquatre_cli.base.tabular.choices import Choices, RowSpan, as_spans
from clquatre_cli.base.tabular.grid import Grid, width_of
from clquatre_cli.base.tabular.sheets import MAX_COLUMNS, Row
from clquatre_cli.base.values import folded, label_key

SAMPLE_CELLS = 100_000  # from which a guess is made; what it finds is then checked on all rows
_FEWEST_SAMPLE_ROWS = 20
_MOST_REMEDIES = 8
# A lone cell that reads as a sentence or a footnote, and not as the name of a row.
_REMARK = re.compile(r"[#*†‡%(].*|(notes?|source|remarks?)\b.*|.*:( .*)?|(\S+ ){3}.*", re.I | re.S)


class Remedy(NamedTuple):
    options: list[str]
    when: str = ""  # such as "if it is an algorithm"

    def __str__(self) -> str:
        return f"`{shlex.join(self.options)}` {self.when}".strip()


def columns_remedy(when: str = "", **roles: str) -> Remedy:
    return Remedy(["--columns", ",".join(map("=".join, roles.items()))], when)


def refusal(place: str, cause: str, *remedies: Remedy, reading: str = "") -> InputError:
    """Its options stand in backticks, quoted for a shell, so that they can be pasted."""
    so_far = f" Read so far: {reading}." if reading else ""
    offers = "; or ".join(map(str, remedies[:_MOST_REMEDIES]))
    return InputError(f"{place}: {cause}{so_far}" + (f" To go on, add {offers}." if offers else ""))


@dataclass
class Layout:
    grid: Grid
    choices: Choices
    is_one_of_several: bool = False  # sheets that are read
    columns: dict[str, int] = field(default_factory=dict)  # by role
    # Columns whose empty cells repeat the cell above, as under merged cells.
    filled_down: set[int] = field(default_factory=set)
    left_out: dict[int, str] = field(default_factory=dict)  # lines, each with the reason
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    # The columns.

    @property
    def names(self) -> list[str]:
        return self.grid.names

    def called(self, i: int) -> str:
        """For messages."""
        return shown(self.names[i]) if self.names[i] else f"#{i + 1}"

    def handle(self, i: int) -> str:
        """For options: a column's name, or its place where the name would not do."""
        name = self.names[i]
        is_plain = re.fullmatch(r"[^-#,=*`!][^,=*`!]*", name) and name.lower() != "none"
        is_unique = len(self._by_name[label_key(name)]) == 1
        return name if is_plain and name.isprintable() and is_unique else f"#{i + 1}"

    def handles(self, columns: Iterable[int]) -> str:
        return ",".join(map(self.handle, columns))

    @functools.cached_property
    def _by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for i, name in enumerate(self.names):
            found.setdefault(label_key(name), []).append(i)
        return found

    def columns_named(self, name: str) -> list[int]:
        """By name in any letter case, by place as in `#3`, or by a pattern with `*`."""
        alike = self._by_name.get(label_key(name), []) if name else []
        if alike:
            return [i for i in alike if self.names[i] == name] or alike
        if re.fullmatch(r"#[1-9]\d{0,4}", name) and int(name[1:]) <= self.grid.width:
            return [int(name[1:]) - 1]
        pattern = "*".join(re.sub(r"([\[?])", r"[\1]", part) for part in label_key(name).split("*"))
        matches = fnmatch.filter(self._by_name, pattern) if "*" in name else []
        return sorted(i for key in matches for i in self._by_name[key])

    def columns_listed(self, texts: Iterable[str]) -> set[int]:
        """Each text is one name, or several parted by commas."""
        return {
            i
            for text in texts
            for name in ([text] if self.columns_named(text) else text.split(","))
            for i in self.columns_named(name.strip())
        }

    @functools.cached_property
    def ignored(self) -> set[int]:
        return self.columns_listed(self.choices.ignore)

    @functools.cached_property
    def kept(self) -> set[int]:
        return self.columns_listed(self.choices.keep)

    def used(self) -> set[int]:
        return set(self.columns.values())

    def unused(self) -> list[int]:
        """The columns that have no role yet, are not ignored, and are not empty."""
        taken = self.used() | self.ignored
        return [
            i for i in range(self.grid.width) if i not in taken and (self.names[i] or self.cells(i))
        ]

    def list_of_columns(self) -> str:
        return f"Its columns are {listed([self.called(i) for i in range(self.grid.width)], 12)}."

    # A sample of the cells.

    @functools.cached_property
    def sample(self) -> list[list[str]]:
        count = max(_FEWEST_SAMPLE_ROWS, SAMPLE_CELLS // max(1, self.grid.width))
        return [cells for _, cells in itertools.islice(self.rows(), count)]

    def resample(self) -> None:
        """After a change to which rows count."""
        vars(self).pop("sample", None)

    def cells(self, i: int) -> list[str]:
        """Those of the sample that are not empty."""
        return [row[i] for row in self.sample if row[i]]

    def numbers(self, i: int) -> list[float]:
        return [number for number in map(rough_number, self.cells(i)) if number is not None]

    def is_numeric(self, i: int) -> bool:
        """Whether at least half of its cells are, apart from marks for a missing value."""
        cells = [cell for cell in self.cells(i) if cell.lower().partition(" ")[0] not in ABSENT]
        return bool(cells) and 2 * sum(map(looks_numeric, cells)) >= len(cells)

    # The rows.

    def rows(self, filtered: bool = True) -> Iterator[Row]:
        """Those that count, each as wide as the header. `filtered` applies --where."""
        grid, width, above = self.grid, self.grid.width, [""] * self.grid.width
        headers = [list(map(folded, cells[:width])) for _, cells in grid.header]
        ends = {cells[-1] for cells in headers}
        # An unquoted decimal comma could push its digits into a last column that nobody reads.
        is_guarded = grid.separator == "," and width - 1 not in self.used() and grid.header
        most = max(len(cells) for _, cells in grid.header) if is_guarded else MAX_COLUMNS
        for line, cells in grid.sheet.rows(grid.separator, grid.line):
            if line in self.left_out or self._is_among(self.choices.ignore_rows, line):
                continue
            if self._is_remark(line, cells):
                self.left_out[line] = "a remark"
                continue
            if not width <= len(cells) <= most or any(cells[width:]):
                raise self._misfit(line, cells)
            # The header comes again where two files were joined end to end.
            if folded(cells[width - 1]) in ends and list(map(folded, cells[:width])) in headers:
                continue
            if self.filled_down:
                cells = [
                    c or (above[i] if i in self.filled_down else "") for i, c in enumerate(cells)
                ]
                above = cells
            if not filtered or self.meets_conditions(cells):
                yield line, cells

    def _is_among(self, spans: tuple[RowSpan, ...], line: int) -> bool:
        name = self.grid.sheet.name
        return bool(spans) and any(line in s.lines and s.sheet in (None, name) for s in spans)

    def keeps_row(self, line: int) -> bool:
        """Whether the user says that this row counts, whatever it looks like."""
        return self._is_among(self.choices.keep_rows, line)

    def _is_remark(self, line: int, cells: list[str]) -> bool:
        is_lone = cells.count("") == len(cells) - 1 and self.grid.width > 1
        # A sentence may hold the separator, so a row that is too short counts as one text.
        if not is_lone and (len(cells) >= self.grid.width or any(map(looks_numeric, cells))):
            return False
        return bool(_REMARK.fullmatch(" ".join(filter(None, cells)))) and not self.keeps_row(line)

    def _misfit(self, line: int, cells: list[str]) -> InputError:
        separator, count = (
            self.grid.separator,
            len(cells) if self.grid.separator else width_of(cells),
        )
        quoting = f", and quote any that contains {separator!r}" if separator else ""
        cause = (
            f"{shown((separator or ', ').join(cells))} has {count} cells under a header of "
            f"{self.grid.width}. Give one cell a column{quoting}."
        )
        return refusal(self.grid.sheet.at(line), cause, self.ignoring_rows([line]))

    @functools.cached_property
    def _conditions(self) -> dict[int, tuple[set[object], set[object]]]:
        """By column: the values that are wanted, and those that are not."""
        conditions: dict[int, tuple[set[object], set[object]]] = {}
        for column, value, is_wanted in self.choices.where:
            for i in self.columns_named(column)[:1]:
                conditions.setdefault(i, (set(), set()))[not is_wanted].add(_value_key(value))
        return conditions

    @property
    def filtered_columns(self) -> set[int]:
        return set(self._conditions)

    def meets_conditions(self, cells: list[str]) -> bool:
        for i, (wanted, unwanted) in self._conditions.items():
            value = _value_key(cells[i])
            if value in unwanted or (wanted and value not in wanted):
                return False
        return True

    # Telling the user.

    def row_option(self, lines: Iterable[int]) -> str:
        sheet = f"{self.grid.sheet.name}!" if self.is_one_of_several else ""
        return sheet + as_spans(lines)

    def ignoring_rows(self, lines: Iterable[int], when: str = "to leave it out") -> Remedy:
        return Remedy(["--ignore-rows", self.row_option(lines)], when)

    def keeping_rows(self, lines: Iterable[int], when: str) -> Remedy:
        return Remedy(["--keep-rows", self.row_option(lines)], when)

    def ignoring(self, columns: Iterable[int], when: str = "to leave it out") -> Remedy:
        return Remedy(["--ignore", self.handles(columns)], when)

    def stop(self, cause: str, *remedies: Remedy, line: int | None = None) -> InputError:
        sheet, line = self.grid.sheet, line or self.grid.line
        place = sheet.at(line) if line else sheet.place
        return refusal(place, cause, *remedies, reading=", ".join(self.reading()))

    def reading(self) -> list[str]:
        """What the columns are, in a few words each."""
        return [
            role if role == self.names[i].lower() else f"{role} from {self.called(i)}"
            for role, i in sorted(self.columns.items(), key=lambda item: item[1])
        ]

    def describe(self) -> str:
        """For the note that follows each reading. It names all that was passed over."""
        parts = [", ".join(self.reading())]
        if unused := self.unused():
            parts.append(f"not used: {listed([self.called(i) for i in unused])}")
        for reason, lines in self.rows_left_out().items():
            parts.append(f"left out as {reason}: {self.grid.sheet.row_word} {listed(lines)}")
        return "; ".join([*parts, *self.remarks])

    def rows_left_out(self) -> dict[str, list[int]]:
        by_reason: dict[str, list[int]] = {}
        for line, reason in sorted(self.left_out.items()):
            by_reason.setdefault(reason, []).append(line)
        return by_reason

    def role_of_column(self, i: int) -> str:
        roles = [role for role, column in self.columns.items() if column == i]
        return ", ".join(roles) or "not used"

    def stated_columns(self) -> dict[str, str]:
        """--columns for this layout."""
        return {
            **self.choices.columns,
            **{role: self.handle(i) for role, i in self.columns.items()},
        }

    def options(self) -> list[tuple[str, str]]:
        """Those that state this layout, apart from its sheet."""
        choices, name = self.choices, self.grid.sheet.name
        options = [
            ("--header", as_spans(range(self.grid.header[0][0], self.grid.line + 1))),
            ("--columns", ",".join(map("=".join, self.stated_columns().items()))),
            ("--ignore", self.handles(sorted({*self.unused(), *self.ignored} - self.used()))),
            ("--keep", self.handles(sorted(self.kept))),
            *(("--where", str(condition)) for condition in choices.where),
        ]
        for option, spans, more in (
            ("--ignore-rows", choices.ignore_rows, self.left_out),
            ("--keep-rows", choices.keep_rows, {}),
        ):
            own = [span.lines for span in spans if span.sheet in (None, name)]
            texts = [as_spans(more), *(f"{r[0]}-{r[-1]}" if r[1:] else str(r[0]) for r in own)]
            if any(texts):
                options.append((option, self.row_option([]) + ",".join(filter(None, texts))))
        return [(option, value) for option, value in options if value]


@functools.lru_cache(maxsize=4096)
def _value_key(cell: str) -> object:
    """30 and 30.0 are one value, and so are Error and error."""
    try:
        return float(cell.replace(",", ".")) if looks_numeric(cell) else label_key(cell)
    except ValueError:
        return label_key(cell)
