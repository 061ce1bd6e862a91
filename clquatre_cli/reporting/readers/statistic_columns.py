"""Columns that each hold one statistic of something: `Mean_Ant`, `Ant (std)`, `mean_error`."""

import re
from collections import Counter
from typing import NamedTuple

from clquatre_cli.base.tabular.layout import columns_remedy
from clquatre_cli.base.tabular.roles import name_key
from clquatre_cli.reporting.readers.columns import (
    ACROSS,
    STATISTICS,
    role_of,
    split_statistic,
    statistic_of,
)
from clquatre_cli.reporting.readers.layout import ResultsLayout

_PLUS_MINUS = ("±", "+/-", "+-")


class StatisticColumn(NamedTuple):
    statistic: str
    subject: str  # an algorithm, a problem or a measure


def stated_patterns(layout: ResultsLayout) -> dict[str, str]:
    """As in `--columns mean=*_mu`, in which * stands for the subject."""
    given = layout.choices.columns
    return {s: given[s] for s in STATISTICS if ACROSS in given.get(s, "") and given[s] != ACROSS}


def statistic_columns(layout: ResultsLayout, columns: list[int]) -> dict[int, StatisticColumn]:
    """None, unless the names show a pattern. `Mean-Shift` alone is an algorithm."""
    names = layout.names
    if patterns := stated_patterns(layout):
        return _by_patterns(layout, columns, patterns)
    found: dict[int, StatisticColumn] = {}
    plain = {names[i]: i for i in columns if names[i]}
    subject = None  # the nearest column to the left that may be an algorithm's
    for i in columns:
        split = split_statistic(names[i])
        alone = "std" if names[i] in _PLUS_MINUS else statistic_of(names[i])
        if split:
            found[i] = StatisticColumn(*split)
        elif not alone:
            subject = i if layout.is_numeric(i) and not role_of(names[i]) else None
        elif subject is not None and alone == "std" and "mean" not in map(role_of, plain):
            found[i] = StatisticColumn(alone, names[subject])  # as in Ant, Std, Bee, Std
    has_names = any(layout.cells(i) and not layout.is_numeric(i) for i in columns)
    is_long = has_names or {"algorithm", "problem"} <= layout.roles
    if is_long and len(found) == 1 and not split_statistic(names[min(found)]):
        return {}  # the one deviation of a long table, whose mean has an unknown name
    for column in list(found.values()):
        has_mean = StatisticColumn("mean", column.subject) in found.values()
        if column.statistic == "std" and not has_mean and column.subject in plain:
            found[plain[column.subject]] = StatisticColumn("mean", column.subject)
    means = [i for i, column in found.items() if column.statistic == "mean"]
    subjects = Counter(column.subject for column in found.values())
    has_several = any(
        subjects[c.subject] > 1 and c.statistic in ("mean", "std") for c in found.values()
    )
    is_suffix = any(names[i].startswith(found[i].subject) for i in means)
    if not (has_several or len(means) > 1 or is_suffix):
        return {}
    return found


def _by_patterns(
    layout: ResultsLayout, columns: list[int], patterns: dict[str, str]
) -> dict[int, StatisticColumn]:
    found: dict[int, StatisticColumn] = {}
    for statistic, pattern in patterns.items():
        before, _, after = pattern.partition(ACROSS)
        shape = re.compile(f"{re.escape(before)}(.+){re.escape(after)}", re.IGNORECASE)
        own = {i: match[1] for i in columns if (match := shape.fullmatch(layout.names[i]))}
        if not own:
            raise layout.stop(f"--columns has {statistic}={pattern}, which fits no column.")
        found |= {i: StatisticColumn(statistic, subject) for i, subject in own.items()}
    return found


def take_one_measure(layout: ResultsLayout, found: dict[int, StatisticColumn]) -> None:
    """Where other columns name the algorithm and the problem, the subjects are measures."""
    means = {column.subject: i for i, column in found.items() if column.statistic == "mean"}
    if "mean" in layout.columns:
        stated = split_statistic(layout.names[layout.columns["mean"]])
        subjects = [stated[1]] if stated else []
    else:
        subjects = [name for name in means if role_of(name) in ("error", "best")] or list(means)
        if len(subjects) > 1:
            remedies = [columns_remedy(mean=layout.handle(means[name])) for name in subjects]
            raise layout.stop("it has the means of several measures.", *remedies)
    for i, (statistic, subject) in found.items():
        if subjects and name_key(subject) == name_key(subjects[0]):
            layout.columns.setdefault(statistic, i)
