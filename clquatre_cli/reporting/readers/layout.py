"""How a table is laid out: a row for each result, or a column for each of something."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from clquatre_cli.base.errors import listed, shown
from clquatre_cli.base.tabular.cells import looks_numeric
from clquatre_cli.base.tabular.grid import Grid
from clquatre_cli.reporting.readers.columns import (
    ACROSS,
    STATISTICS,
    place_columns,
    refusal,
    role_of,
)
from clquatre_cli.reporting.readers.names import FUNCTION, is_total

RUN = re.compile(r"(?:r|run|trial|rep|seed)[ _#.-]*(\d{1,6})", re.I | re.A)
_DIMENSION = re.compile(r"d(?:im)? ?[=_]? ?(\d+)|(\d+)[ -]?d", re.I | re.A)
_WITH_STATISTIC = re.compile(r"(.+?)[ _.:(-]+([^\W_]+)\)?")
_TIDY = "algorithm=Method,problem=Fn,error=Fitness"
_VALUES = ("error", "best", "mean")
_SAMPLE_ROWS = 200


@dataclass
class Layout:
    grid: Grid
    header: list[str]
    columns: dict[str, int]  # by role
    constants: dict[str, str] = field(default_factory=dict)  # what the sheet's name says
    across: str | None = None  # the role that the names of the `spread` columns have
    spread: dict[int, tuple[str, str]] = field(default_factory=dict)  # the name and any statistic
    measure: str = "error"  # what a number is, where no column's name says

    def unused(self) -> list[int]:
        used = {*self.columns.values(), *self.spread}
        return [i for i in range(self.grid.width) if i not in used and self.header[i]]

    def describe(self) -> str:
        parts = [
            role
            if role == self.header[i]
            else f"{role} from {shown(self.header[i] or f'#{i + 1}')}"
            for role, i in sorted(self.columns.items(), key=lambda item: item[1])
        ]
        parts += [f"{role} from its name" for role in self.constants]
        if self.across:
            names = list(dict.fromkeys(name for name, _ in self.spread.values()))
            parts.append(f"a column for each {self.across} ({listed(names, 4)})")
        unused = [shown(self.header[i]) for i in self.unused()]
        return ", ".join(parts) + (f"; not used: {listed(unused)}" if unused else "")


def lay_out(grid: Grid, given: Mapping[str, str], one_of_several: bool) -> Layout:
    sample = [cells for _, cells in itertools.islice(grid.rows(), _SAMPLE_ROWS)]
    header, statistics = _with_upper_row(grid)
    plain = ["" if i in statistics else name for i, name in enumerate(header)]
    layout = Layout(grid, header, place_columns(grid, plain, given))
    layout.measure = "best" if ACROSS in (given.get("best"), given.get("mean")) else "error"
    _place_by_content(layout, sample, given)
    if one_of_several:
        _read_sheet_name(layout)
    if across := _across(layout, given, statistics):
        _spread(layout, across, statistics)
        for i in layout.spread:
            if any(row[i] for row in sample) and not any(looks_numeric(row[i]) for row in sample):
                raise refusal(grid, f"the column {shown(header[i])} holds no results.", _TIDY)
    known = layout.columns.keys() | layout.constants.keys() | {across}
    if "problem" not in known:
        raise refusal(grid, "no column gives the `problem`.", _TIDY)
    if "algorithm" not in known:
        if layout.unused() and not across and not (one_of_several and "run" in known):
            cause = "no column gives the `algorithm`: there may be one, or one for each column."
            raise refusal(grid, cause, "algorithm=Method or algorithm=*")
        layout.constants["algorithm"] = grid.sheet.name
    return layout


def _with_upper_row(grid: Grid) -> tuple[list[str], dict[int, tuple[str, str]]]:
    """The header, and the columns that each hold one statistic of one name."""
    header = grid.header[: grid.width]
    roles = [role_of(name) for name in header]
    if roles.count("mean") > 1 and grid.above:
        above = (grid.above + [""] * len(header))[: len(header)]
        upper = above.copy()
        for i in range(1, len(upper)):  # a merged cell fills its first column alone
            upper[i] = upper[i] or upper[i - 1]
        first = min(i for i, role in enumerate(roles) if role in STATISTICS)
        found = {i: (upper[i], r) for i, r in enumerate(roles) if r and r in STATISTICS}
        if above[first] and len(set(found.values())) == len(found):
            return [
                f"{upper[i]} {name}" if i >= first else name or above[i]
                for i, name in enumerate(header)
            ], found
    found = {
        i: (match[1], role)
        for i, name in enumerate(header)
        if not roles[i]
        and (match := _WITH_STATISTIC.fullmatch(name))
        and (role := role_of(match[2]) or "") in STATISTICS
    }
    has_means = any(role == "mean" for _, role in found.values())
    return header, found if has_means and not set(roles) & set(_VALUES) else {}


def _place_by_content(layout: Layout, sample: list[list[str]], given: Mapping[str, str]) -> None:
    """Papers leave the columns of F1, F2, ... and of Mean, Std, ... without a name."""
    columns = layout.columns
    if "statistic" not in given:
        columns.pop("statistic", None)  # its names are too common to go by
    for i in range(min(3, layout.grid.width)):
        cells = [row[i] for row in sample if row[i]]
        if i in columns.values() or not cells:
            continue
        if "statistic" not in given and {"mean"} < set(map(role_of, cells)) & set(STATISTICS):
            columns.setdefault("statistic", i)
        elif "problem" not in given and all(FUNCTION.fullmatch(c) or is_total(c) for c in cells):
            columns.setdefault("problem", i)
        elif not layout.header[i] and not any(map(looks_numeric, cells)):
            by_function = any(map(FUNCTION.fullmatch, layout.header))
            if by_function or "problem" in columns or any(map(RUN.fullmatch, layout.header)):
                columns.setdefault("algorithm" if by_function else "problem", i)


def _read_sheet_name(layout: Layout) -> None:
    name = layout.grid.sheet.name
    if "dimension" not in layout.columns and (match := _DIMENSION.fullmatch(name)):
        layout.constants["dimension"] = match[1] or match[2]
    elif "problem" not in layout.columns and FUNCTION.fullmatch(name):
        layout.constants["problem"] = name


def _across(
    layout: Layout, given: Mapping[str, str], statistics: dict[int, tuple[str, str]]
) -> str | None:
    grid, known = layout.grid, layout.columns.keys() | layout.constants.keys()
    if stated := [r for r in ("algorithm", "problem", "run") if given.get(r) == ACROSS]:
        return stated[0]
    names = [name for name, _ in statistics.values()] or [
        layout.header[i] for i in layout.unused() if _may_hold_results(layout.header[i])
    ]
    if sum(bool(RUN.fullmatch(name)) for name in names) > 1 and "run" not in known:
        return "run"
    if "problem" not in known and any(map(FUNCTION.fullmatch, names)):
        return "problem"
    if known & set(_VALUES):
        return None
    if len(names) > 1 and all(map(str.isdecimal, names)):
        if "problem" not in known and "run" in known:
            return "problem"
        if "problem" in known and "run" not in known and _counts_up(names):
            return "run"
        other = "checkpoints" if "problem" in known else "functions (problem=*)"
        raise refusal(grid, f"the numbered columns may be runs or {other}.", "run=*")
    if len(names) < 2 or {"algorithm", "problem"} <= known:
        raise refusal(grid, "no column gives `error` or `best`, or a `mean`.", _TIDY)
    if not known & {"algorithm", "problem"}:
        cause = "the columns may be algorithms or problems."
        raise refusal(grid, cause, "problem=#1,algorithm=* or algorithm=#1,problem=*")
    return "algorithm" if "problem" in known else "problem"


def _may_hold_results(name: str) -> bool:
    return not is_total(name) and not re.fullmatch("(remark|note|comment)s?", name.lower())


def _counts_up(names: list[str]) -> bool:
    return names in ([str(first + i) for i in range(len(names))] for first in (0, 1))


def _spread(layout: Layout, across: str, statistics: dict[int, tuple[str, str]]) -> None:
    free = [i for i in layout.unused() if _may_hold_results(layout.header[i])]
    if across == "run" and (named := [i for i in free if RUN.fullmatch(layout.header[i])]):
        free = named
    layout.across = across
    layout.spread = statistics or {i: (layout.header[i], "") for i in free}
    for role in ("error", *STATISTICS):  # these sum up the other columns
        layout.columns.pop(role, None)
    names = list(layout.spread.values())
    if not names or len(set(names)) < len(names):
        raise refusal(layout.grid, f"each {across} needs one column of its own.", _TIDY)
