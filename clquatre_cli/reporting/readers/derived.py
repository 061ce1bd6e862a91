"""Checking that no supposed run, problem or algorithm only sums up the others.

A closing row called Mean is left out by its name. This finds those with any other name, or none.
"""

import itertools
import statistics
from collections.abc import Mapping, Sequence

import scipy  # it loads scipy.stats on first use

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.layout import Remedy
from clquatre_cli.base.tabular.totals import summary_kind
from clquatre_cli.reporting.readers.groups import Row
from clquatre_cli.reporting.readers.layout import ResultsLayout
from clquatre_cli.reporting.readers.names import is_known_algorithm
from clquatre_cli.reporting.results import Key

_MOST_CLOSING_ROWS = 6
_MOST_COMPARED = 40  # columns of evidence: a match in so many is no chance
_RANK_ROUNDING = 0.051


def require_no_totals(layout: ResultsLayout, pairs: Mapping[Key, Sequence[Row]]) -> None:
    _require_plain_runs(
        layout, [rows for rows in pairs.values() if rows[0].run is None and len(rows) > 3]
    )
    means = {
        key: statistics.fmean(row.value / len(rows) for row in rows) * len(rows)
        for key, rows in pairs.items()
    }
    for side in (1, 0):  # the problems, and the algorithms
        _require_plain_side(layout, pairs, means, side)


def _require_plain_runs(layout: ResultsLayout, samples: list[Sequence[Row]]) -> None:
    """Without numbers for the runs, the last rows of each sample may be its statistics."""
    for count in range(_MOST_CLOSING_ROWS, 0, -1):
        usable = [rows for rows in samples if len(rows) > count + 2]
        columns = [
            ([r.value for r in rows[:-count]], rows[-count].value)
            for rows in usable[:_MOST_COMPARED]
        ]
        kind = summary_kind(columns)
        lines = sorted({row.origin.line for rows in usable for row in rows[-count:]})
        if kind and not all(map(layout.keeps_row, lines)):
            raise layout.stop(
                f"this row is the {kind} of those above it.",
                layout.ignoring_rows(lines),
                layout.keeping_rows(lines, "if it is a run"),
                line=usable[0][-count].origin.line,
            )


def _require_plain_side(
    layout: ResultsLayout, pairs: Mapping[Key, Sequence[Row]], means: Mapping[Key, float], side: int
) -> None:
    table: dict[object, dict[object, float]] = {}  # by this side's name, and then the other's
    for key, mean in means.items():
        table.setdefault(key[side], {})[key[1 - side]] = mean
    names = list(table)
    # A total stands at the end, perhaps before others of its kind, or at the start.
    suspects = [
        (names[k], names[:k]) for k in range(max(2, len(names) - _MOST_CLOSING_ROWS), len(names))
    ]
    for name, above in [*suspects, *((first, names[1:]) for first in names[:1] if len(names) > 2)]:
        shared = [other for other in table[name] if all(other in table[each] for each in above)]
        columns = [
            ([table[each][o] for each in above], table[name][o]) for o in shared[:_MOST_COMPARED]
        ]
        kind = summary_kind(columns)
        own = [row for key, rows in pairs.items() if key[side] == name for row in rows]
        # A closing row has one figure for each algorithm, where a problem may have many runs.
        has_runs = len({row.value for row in own}) > len(table[name])
        if not kind and side == 1 and len(shared) <= _MOST_COMPARED and not has_runs:
            kind = _closing_kind(
                columns, str(name), list(map(str, above)), is_last=name != names[0]
            )
        if kind and not is_known_algorithm(str(name)):
            others = [row for key, rows in pairs.items() if key[side] != name for row in rows[:1]]
            if error := _stop(
                layout,
                own,
                others,
                f"{shown(str(name))} is {kind if ' ' in kind else f'the {kind}'} of the others.",
            ):
                raise error


def _closing_kind(
    columns: list[tuple[list[float], float]], name: str, above: list[str], is_last: bool
) -> str | None:
    """Rows that compare the algorithms: their mean ranks, or a count such as their wins."""
    if len(columns) < 2 or not is_last:
        return None
    figures = [own for _, own in columns]
    ranks = scipy.stats.rankdata([values for values, _ in columns], axis=0).mean(axis=1)
    for expected in (ranks, len(columns) + 1 - ranks):
        if all(abs(a - b) < _RANK_ROUNDING for a, b in zip(expected, figures, strict=True)):
            return "the mean rank"
    others = list(itertools.chain(*(values for values, _ in columns)))
    is_count = all(
        figure % 1 == 0 and 0 <= figure <= max(len(above), len(columns)) for figure in figures
    )
    is_numbered = all(any(map(str.isdigit, each)) for each in above)
    is_unlike = 2 * sum(value % 1 != 0 for value in others) > len(others)
    if (
        is_count
        and any(figures)
        and is_unlike
        and not (is_numbered and any(map(str.isdigit, name)))
    ):
        return "whole numbers below fractions, and may be a count"
    return None


def _stop(
    layout: ResultsLayout, own: list[Row], others: list[Row], cause: str
) -> InputError | None:
    """None if the user has said that they count."""
    columns = {row.origin.column for row in own} - {row.origin.column for row in others} - {None}
    if columns:
        subject = {
            tuple(v for r, v in layout.spread[i].items() if r != "statistic")
            for i in columns
            if i is not None
        }
        whole = [
            i
            for i, h in layout.spread.items()
            if tuple(v for r, v in h.items() if r != "statistic") in subject
        ]
        if set(whole) <= layout.kept:
            return None
        return layout.stop(
            cause,
            layout.ignoring(whole),
            Remedy(["--keep", layout.handles(whole)], "if it holds results"),
        )
    lines = sorted({row.origin.line for row in own})
    if all(map(layout.keeps_row, lines)):
        return None
    return layout.stop(
        cause,
        layout.ignoring_rows(lines),
        layout.keeping_rows(lines, "if it holds results"),
        line=lines[0],
    )
