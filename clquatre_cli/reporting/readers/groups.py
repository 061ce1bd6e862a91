"""Checking that the rows of one algorithm on one problem are runs of one thing.

An unused column may part them into groups: two measures, two settings, or the steps of a log. This
goes by the cells alone. A column of outcomes, such as success or failure, parts runs unevenly. A
column that belongs to the experiment's design parts each pair's rows in the same even way.
"""

import itertools
import re
import statistics
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import scipy  # it loads scipy.stats on first use

from clquatre_cli.base.errors import InputError, listed, shown
from clquatre_cli.base.tabular.cells import counts_up, rough_number
from clquatre_cli.base.tabular.choices import NOWHERE
from clquatre_cli.base.tabular.layout import Remedy, columns_remedy
from clquatre_cli.reporting.readers.columns import role_of
from clquatre_cli.reporting.readers.layout import ResultsLayout
from clquatre_cli.reporting.readers.records import Origin, Records

_MOST_PAIRS = 200  # that are looked at
_SIGNIFICANT = 0.001  # for the difference between the groups' results
_FEWEST_STEPS = 4  # of a log that is told by its falling values
_EVEN = 0.7  # the smallest group's size over the largest's, where a few runs may be missing


class Row(NamedTuple):
    origin: Origin
    run: object  # None if the table does not number its runs
    value: float


def require_one_group(records: Records, pairs: Sequence[Sequence[Row]]) -> None:
    pairs = list(itertools.islice((rows for rows in pairs if len(rows) > 1), _MOST_PAIRS))
    if not pairs:
        return
    require_one_section(records.layout, pairs)
    is_numbered = pairs[0][0].run is not None
    repeats = is_numbered and any(len({row.run for row in rows}) < len(rows) for rows in pairs)
    is_no_log = records.layout.choices.columns.get("checkpoint") == NOWHERE
    for k, i in enumerate(records.watched):
        levels = [[row.origin.others[k] for row in rows] for rows in pairs]
        if is_no_log and role_of(records.layout.names[i]) == "checkpoint":
            continue
        if i in records.layout.kept or all(len(set(own)) == 1 for own in levels):
            continue
        if repeats:
            if _tells_apart(pairs, levels):
                raise split_by(records.layout, i, levels, may_ignore=False)
        elif _is_design(pairs, levels, is_numbered):
            raise split_by(records.layout, i, levels, may_ignore=True)


def _tells_apart(pairs: Sequence[Sequence[Row]], levels: list[list[str]]) -> bool:
    """Whether this column tells apart the rows that share a run's number, and is no measurement."""
    return 2 * len({*itertools.chain(*levels)}) <= sum(map(len, levels)) + 1 and all(
        len({(row.run, level) for row, level in zip(rows, own, strict=True)})
        > len({row.run for row in rows})
        for rows, own in zip(pairs, levels, strict=True)
        if len({row.run for row in rows}) < len(rows)
    )


def _is_design(pairs: Sequence[Sequence[Row]], levels: list[list[str]], is_numbered: bool) -> bool:
    split = [(rows, own) for rows, own in zip(pairs, levels, strict=True) if len(set(own)) > 1]
    sizes = [Counter(own).values() for _, own in split]
    if all(max(own) == 1 for own in sizes):
        return not is_numbered and _is_no_run_label(split)
    is_even = all(min(own) >= _EVEN * max(own) and max(own) > 1 for own in sizes)
    if is_even and all(
        counts_up(sorted(set(own), key=_by_number)) and len(set(own)) > 3 for _, own in split
    ):
        # Runs that repeat, or instances. If something else parts them, that is found in its turn.
        return _groups_differ(split)
    is_exact = all(min(own) == max(own) for own in sizes) and len(split) == len(pairs)
    if is_exact and not is_numbered and (len(pairs) > 1 or _groups_differ(split)):
        return True
    return is_even and _groups_differ(split)


def _by_number(cell: str) -> float:
    return rough_number(cell) or 0.0


def _is_no_run_label(split: list[tuple[Sequence[Row], list[str]]]) -> bool:
    """For a column with one row of each of its values: are those values more than names of runs?"""
    first = set(split[0][1])
    if not all(set(own) <= first or first <= set(own) for _, own in split):
        return False  # each row has its own, as with a time or a remark
    if len(split) == 1 and any(number % 1 for number in map(_by_number, first)):
        return False
    orders = [
        [
            row.value
            for row, _ in sorted(zip(*each, strict=True), key=lambda pair: _by_number(pair[1]))
        ]
        for each in split
    ]
    is_log = all(
        len(v) >= _FEWEST_STEPS and v[0] > v[-1] and v == sorted(v, reverse=True) for v in orders
    )
    numbers = sorted((re.sub(r"\D", "", level) for level in first), key=_by_number)
    if counts_up(numbers):
        return is_log and len(split) > 1
    has_words = len({re.sub(r"\d", "", level) for level in first}) > 1
    return is_log or (len(split) > 1 and (has_words or _same_order(split) or _groups_differ(split)))


def _same_order(split: list[tuple[Sequence[Row], list[str]]]) -> bool:
    """Whether the same value of the column has the lowest result, and so on, in every pair."""
    orders = {
        tuple(level for _, level in sorted((r.value, v) for r, v in zip(*each, strict=True)))
        for each in split
    }
    return len(orders) == 1


def _groups_differ(split: list[tuple[Sequence[Row], list[str]]]) -> bool:
    """By the Kruskal-Wallis test, on each result's rank within its pair."""
    groups: dict[str, list[float]] = {}
    for rows, levels in split:
        ranks = scipy.stats.rankdata([row.value for row in rows]) / (len(rows) + 1)
        for level, rank in zip(levels, ranks.tolist(), strict=True):
            groups.setdefault(level, []).append(rank)
    if len(set(map(statistics.fmean, groups.values()))) < 2:
        return False
    apart = all(max(a) < min(b) for a, b in itertools.pairwise(sorted(groups.values(), key=min)))
    is_large = min(map(len, groups.values())) > 3
    return (apart and is_large) or bool(scipy.stats.kruskal(*groups.values()).pvalue < _SIGNIFICANT)


def split_by(
    layout: ResultsLayout, i: int, levels: list[list[str]], may_ignore: bool
) -> InputError:
    values = list(dict.fromkeys(itertools.chain(*levels)))
    name, remedies = layout.handle(i), []
    if all(value.isdecimal() for value in values):
        if "checkpoint" not in layout.roles:
            remedies.append(columns_remedy("if it counts a run's progress", checkpoint=name))
        if "dimension" not in layout.roles:
            remedies.append(columns_remedy("if it is the dimension", dimension=name))
    if "algorithm" in layout.constants and not layout.is_one_of_several:
        remedies.append(columns_remedy("if it names the algorithms", algorithm=name))
    elif "variant" not in layout.columns:
        remedies.append(columns_remedy("to compare them as variants", variant=name))
    if (
        len(values) == 2
        and not layout.roles & {"run", "statistic"}
        and all(len(own) == 2 for own in levels)
    ):
        roles = {"statistic": name, "mean": values[0], "std": values[1]}
        remedies.append(columns_remedy("if those are means and deviations", **roles))
    remedies += [layout.ignoring([i], "if they are all runs of one thing")] if may_ignore else []
    choices = [Remedy(["--where", f"{name}={value}"]) for value in values[:4]]
    groups = listed(list(map(shown, values)), 4)
    cause = f"the column {layout.called(i)} parts the rows of one algorithm and problem: {groups}."
    return layout.stop(cause, *choices, *remedies)


def require_one_section(layout: ResultsLayout, pairs: Sequence[Sequence[Row]]) -> None:
    """Rows such as `D = 10` and `D = 30` may head two tables of the same problems."""
    heads = sorted(
        {row.origin.section for rows in pairs for row in rows} | set(_remark_lines(layout))
    )
    for rows in pairs:
        lines = [row.origin.line for row in rows]
        between = [
            head for head in heads if min(lines) < head < max(lines) and not layout.keeps_row(head)
        ]
        numbers = [row.run for row in rows]
        if between and (numbers[0] is None or len(set(numbers)) < len(numbers)):
            head, end = between[0], max(row.origin.line for own in pairs for row in own)
            first = layout.grid.line + 1
            raise layout.stop(
                "this row parts two tables that have the same problems.",
                layout.ignoring_rows(
                    range(head, _last_line(layout, end) + 1), "for the first alone"
                ),
                layout.ignoring_rows(range(first, head + 1), "for what follows it"),
                line=head,
            )


def _remark_lines(layout: ResultsLayout) -> list[int]:
    return layout.rows_left_out().get("a remark", [])


def _last_line(layout: ResultsLayout, at_least: int) -> int:
    return max(at_least, *(line for line, _ in layout.rows()))
