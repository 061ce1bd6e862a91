"""Proposing the layout of a table of results, from its names and a sample of its cells.

It only proposes. `side_columns`, `groups` and `derived` check the proposal against the numbers.
"""

import itertools
from collections import Counter

from clquatre_cli.base.tabular.cells import counts_up, rough_number
from clquatre_cli.base.tabular.choices import NOWHERE
from clquatre_cli.base.tabular.layout import Remedy, columns_remedy
from clquatre_cli.base.tabular.roles import (
    choose_column,
    take_named_roles,
    take_stated_roles,
    words_of,
)
from clquatre_cli.base.tabular.totals import is_total
from clquatre_cli.reporting.readers.columns import (
    ACROSS,
    NAMING_ROLES,
    STATISTICS,
    VALUE_ROLES,
    VOCABULARY,
    role_of,
    statistic_of,
)
from clquatre_cli.reporting.readers.direction import says_higher, says_lower
from clquatre_cli.reporting.readers.headings import is_measure, spread_out
from clquatre_cli.reporting.readers.layout import ResultsLayout
from clquatre_cli.reporting.readers.names import DIMENSION, FUNCTION, RUN, is_known_algorithm
from clquatre_cli.reporting.readers.side_columns import companions
from clquatre_cli.reporting.readers.statistic_columns import (
    StatisticColumn,
    stated_patterns,
    statistic_columns,
    take_one_measure,
)

# `statistic` and `variant` have names that are too common to go by.
_SIDE_ROLES = [r for r in VOCABULARY.names if r not in (*VALUE_ROLES, "statistic", "variant")]


def lay_out(layout: ResultsLayout, has_direction: bool) -> None:
    """`has_direction`: the user says which way is better, so the measure need not have a name."""
    given = layout.choices.columns
    _take_stated(layout)
    _take_side_roles(layout)
    _fill_down_blocks(layout)
    _take_by_content(layout)
    if layout.is_one_of_several:
        _take_sheet_name(layout)
    _take_text_columns(layout)

    found = statistic_columns(layout, layout.unused())
    if _is_wide(layout, found):
        _take_run_counter(layout)
        plain = [i for i in layout.unused() if i not in found and i not in layout.kept]
        # A mean or a best beside a wide table's results only sums them up.
        summing = {i for i in plain if role_of(layout.names[i]) in VALUE_ROLES}
        if len(layout.grid.levels) > 1:
            summing = set()
        spread_out(layout, [i for i in layout.unused() if i not in summing], found)
    else:
        _take_values(layout, found, has_direction)
    if ACROSS in (given.get("best"), given.get("mean")):
        layout.measure = "best"
    _require_names(layout)


def _take_stated(layout: ResultsLayout) -> None:
    given = layout.choices.columns
    skip = {role for role, name in given.items() if name.startswith(ACROSS)} | {
        *stated_patterns(layout)
    }
    if "statistic" in given:  # then mean=NAME may be one of that column's cells
        skip |= {role for role in STATISTICS if not layout.columns_named(given.get(role, "#1"))}
        skip |= {*STATISTICS} if given["statistic"].startswith(ACROSS) else set()
    take_stated_roles(layout, skip)


def _take_side_roles(layout: ResultsLayout) -> None:
    # Under several header rows, a name that stands below a group's label belongs to that group.
    levels = layout.grid.levels
    uses = Counter(levels[0])
    grouped = {
        i
        for i, top in enumerate(levels[0])
        if len(levels) > 1 and top and uses[top] > 1 and not role_of(top)
    }
    keys = [VOCABULARY.key(layout.names[i]) for i in layout.unused()]
    if "problem" in keys and "function" in keys and "problem" not in layout.choices.columns:
        raise choose_column(
            layout, "problem", VOCABULARY.columns_for("problem", layout, layout.unused())
        )
    steps = {i for i in layout.unused() if _is_step_function(layout, i)}
    take_named_roles(layout, VOCABULARY, _SIDE_ROLES, grouped | steps | layout.kept)


def _is_step_function(layout: ResultsLayout, i: int) -> bool:
    """`Step` heads a log's counter, or a classic benchmark among other columns of results."""
    if VOCABULARY.key(layout.names[i]) != "step":
        return False
    return not any(
        role_of(name) in VALUE_ROLES or is_measure(name) for name in layout.names
    ) and not (_is_count(layout, i) and _rises(layout.numbers(i)))


def _rises(numbers: list[float]) -> bool:
    """As a counter does, which may start again."""
    steps = [b - a for a, b in itertools.pairwise(numbers) if a != b and b != numbers[0]]
    return bool(steps) and min(steps) > 0


def _fill_down_blocks(layout: ResultsLayout) -> None:
    """A name that stands only in the first row of its block, as in merged cells, holds for all."""
    rows = [cells for _, cells in itertools.islice(layout.rows(filtered=False), 5000)]
    naming = {i for role, i in layout.columns.items() if role in NAMING_ROLES}
    for i in range(layout.grid.width):
        cells = [row[i] for row in rows]
        filled = list(filter(None, cells))
        is_text = not any(rough_number(cell) is not None for cell in filled)
        is_label = i in naming or i in layout.filtered_columns or (is_text and i < 3)
        repeats = any(a and a == b for a, b in itertools.pairwise(cells))
        if is_label and filled and cells[0] and not repeats and 2 * len(filled) <= len(cells) + 1:
            layout.filled_down.add(i)
    layout.resample()


def _take_by_content(layout: ResultsLayout) -> None:
    """F1, F2, ..., Run 1, Run 2, ... and Mean, Std, ... tell their role under any name."""
    given = layout.choices.columns
    for i in layout.unused():
        cells = [cell for cell in set(layout.cells(i)) if statistic_of(cell) or not is_total(cell)]
        statistics = set(map(statistic_of, cells)) - {None}
        others = [cell for cell in cells if not statistic_of(cell)]
        if not cells:
            continue
        if others and 3 * sum(bool(FUNCTION.fullmatch(c)) for c in others) >= 2 * len(others):
            role = "problem"
        elif others and 2 * sum(bool(RUN.fullmatch(c)) for c in others) > len(others) > 1:
            role = "run"
        elif {"mean"} < statistics and not layout.is_numeric(i):
            role = "statistic"
        elif all(map(DIMENSION.fullmatch, cells)) and len(cells) > 1:
            role = "dimension"
        else:
            continue
        if role not in given and not (role == "run" and "seed" in layout.columns):
            layout.columns.setdefault(role, i)


def _take_sheet_name(layout: ResultsLayout) -> None:
    name = layout.grid.sheet.name
    if "dimension" not in layout.columns and DIMENSION.fullmatch(name):
        layout.constants["dimension"] = name
    elif "problem" not in layout.columns and FUNCTION.fullmatch(name):
        layout.constants["problem"] = name


def _text_columns(layout: ResultsLayout) -> list[int]:
    return [i for i in layout.unused() if layout.cells(i) and not layout.is_numeric(i)]


def _take_text_columns(layout: ResultsLayout) -> None:
    """The algorithm's and the problem's columns, where their names are unknown or missing."""
    given, names = layout.choices.columns, layout.names
    heads_functions = any(FUNCTION.fullmatch(label) for row in layout.grid.levels for label in row)
    heads_algorithms = any(is_known_algorithm(label) for row in layout.grid.levels for label in row)
    has_measure = any(role_of(name) == "error" or is_measure(name) for name in names)

    def is_open(role: str) -> bool:
        return role not in layout.roles and role not in given

    texts = [i for i in _text_columns(layout) if not any(map(is_measure, set(layout.cells(i))))]
    for i in texts:
        if (
            is_open("algorithm")
            and not heads_algorithms
            and any(map(is_known_algorithm, set(layout.cells(i))))
        ):
            layout.columns["algorithm"] = i
    texts = [i for i in texts if i not in layout.used() and len(set(layout.cells(i))) > 1]
    if len(texts) != 1:
        return
    (i,) = texts
    is_long = has_measure or any(map(RUN.fullmatch, names)) or "mean" in map(role_of, names)
    parts_problems = is_long and "problem" in layout.roles and _crosses(layout, i)
    labels_rows = is_long and ("algorithm" in layout.roles or not names[i])
    algorithms_are_across = heads_algorithms or given.get("algorithm") == ACROSS
    if is_open("algorithm") and (heads_functions or parts_problems):
        if not layout.is_one_of_several or not names[i]:
            layout.columns["algorithm"] = i
    elif is_open("problem") and not heads_functions and (algorithms_are_across or labels_rows):
        layout.columns["problem"] = i


def _crosses(layout: ResultsLayout, i: int) -> bool:
    """Whether a problem comes with several of this column's values. With a class it does not."""
    problem = layout.columns.get("problem")
    if problem is None:
        return True
    return len({(row[problem], row[i]) for row in layout.sample}) > len(set(layout.cells(problem)))


def _is_wide(layout: ResultsLayout, found: dict[int, StatisticColumn]) -> bool:
    given, roles = layout.choices.columns, layout.roles
    names = [layout.names[i] for i in layout.unused()]
    if stated_patterns(layout) or any(
        given.get(r, "").startswith(ACROSS)
        for r in ("algorithm", "problem", "run", "dimension", "statistic")
    ):
        return True
    if roles & set(VALUE_ROLES):
        return False
    if "run" not in roles and sum(bool(RUN.fullmatch(name)) for name in names) > 1:
        return True
    if "problem" not in roles and any(map(FUNCTION.fullmatch, names)):
        return True
    free = sorted(set(layout.unused()) - companions(layout, layout.unused()))
    numeric = [layout.names[i] for i in free if layout.is_numeric(i) and layout.names[i]]
    numbered = [name for name in numeric if name.isdecimal()]
    if len(numbered) > 2 and counts_up(numbered) and "run" not in roles:
        return True
    subjects = {column.subject for column in found.values()}
    if len(layout.grid.levels) > 1 and len(numeric) > 1 and not all(role_of(n) for n in numeric):
        return True
    if found and {"algorithm", "problem"} <= roles:
        return all(map(DIMENSION.fullmatch, subjects))
    if found and not any(map(is_measure, subjects)):
        return not any(
            role_of(layout.names[i]) in VALUE_ROLES for i in layout.unused() if i not in found
        )
    if any(role_of(name) in ("error", "best", "mean") for name in names) or any(
        map(is_measure, numeric)
    ):
        return False
    if len(numeric) > 1 and (
        all(map(str.isdecimal, numeric)) or all(map(DIMENSION.fullmatch, numeric))
    ):
        return True
    return len(numeric) > 1 and not {"algorithm", "problem"} <= roles and not _may_be_long(layout)


def _may_be_long(layout: ResultsLayout) -> bool:
    """A column of text that parts each problem's rows may hold the algorithms."""
    texts = [i for i in _text_columns(layout) if len(set(layout.cells(i))) > 1]
    lacking = len({"algorithm", "problem"} - layout.roles)
    fractional = [i for i in layout.unused() if any(number % 1 for number in layout.numbers(i))]
    if len([i for i in texts if _crosses(layout, i)]) < lacking:
        return False
    has_algorithms = any(is_known_algorithm(layout.names[i]) for i in fractional)
    return len(fractional) < 2 or (
        len(fractional) == 2 and not has_algorithms and _is_grid(layout, texts)
    )


def _is_grid(layout: ResultsLayout, texts: list[int]) -> bool:
    """Whether two columns of names have a row for each pair of their values, and no more."""
    named = [i for role, i in layout.columns.items() if role in ("algorithm", "problem")]
    for i, j in itertools.combinations([*named, *texts], 2):
        sizes = len(set(layout.cells(i))), len(set(layout.cells(j)))
        pairs = {(row[i], row[j]) for row in layout.sample}
        if min(sizes) > 1 and len(pairs) == sizes[0] * sizes[1] == len(layout.sample):
            return True
    return False


def _take_run_counter(layout: ResultsLayout) -> None:
    """A column that counts the rows of each problem, or of each algorithm, numbers their runs."""
    keys = [i for role, i in layout.columns.items() if role in NAMING_ROLES] + _text_columns(layout)
    if layout.roles & {"run", "statistic"} or "run" in layout.choices.columns:
        return
    for i in layout.unused():
        blocks: dict[tuple[str, ...], list[str]] = {}
        for row in layout.sample:
            if rough_number(row[i]) is not None:
                blocks.setdefault(tuple(row[k] for k in keys if k != i), []).append(row[i])
        is_counter = all(len(own) > 2 and counts_up(own) for own in blocks.values())
        is_plain = not FUNCTION.fullmatch(layout.names[i]) and not is_known_algorithm(
            layout.names[i]
        )
        is_of_runs = (
            bool(keys) or layout.is_one_of_several or any(map(FUNCTION.fullmatch, layout.names))
        )
        if (
            blocks
            and is_counter
            and is_plain
            and is_of_runs
            and i not in layout.kept
            and not layout.names[i].isdecimal()
        ):
            layout.columns["run"] = i
            return


def _take_values(
    layout: ResultsLayout, found: dict[int, StatisticColumn], has_direction: bool
) -> None:
    """Of a long table."""
    given = layout.choices.columns
    is_stated = bool(layout.columns.keys() & {"error", "best"}) and "mean" not in given
    plain = [
        i
        for i in layout.unused()
        if i not in found and role_of(layout.names[i]) in ("error", "best", "mean")
    ]
    of_runs = bool(layout.roles & {"run", "seed"})
    if "mean" in layout.columns or not (is_stated or plain or of_runs):
        take_one_measure(layout, found | _beside_stated_mean(layout))
    roles = [r for r in VALUE_ROLES if not (is_stated and r in ("error", "best"))]
    take_named_roles(layout, VOCABULARY, [r for r in roles if r != "error" or "mean" not in given])
    if layout.roles & {"error", "best", "mean"}:
        return
    numeric = [i for i in layout.unused() if layout.is_numeric(i)]
    measured = [i for i in numeric if not _is_count(layout, i)] or numeric
    named = [
        i for i in measured if is_measure(layout.names[i]) or "value" in words_of(layout.names[i])
    ]
    if len(measured) == 1 and (named or has_direction) and "std" not in layout.columns:
        layout.columns["error" if "error" in words_of(layout.names[measured[0]]) else "best"] = (
            measured[0]
        )
        return
    remedies = []
    for i in measured:
        if not says_higher(layout.names[i]):
            remedies.append(
                columns_remedy(f"if {layout.called(i)} is to be low", error=layout.handle(i))
            )
        if not says_lower(layout.names[i]):
            options = [*columns_remedy(best=layout.handle(i)).options, "--maximize"]
            remedies.append(Remedy(options, f"if {layout.called(i)} is to be high"))
    if "std" in layout.columns:
        remedies = [*(columns_remedy(mean=layout.handle(i)) for i in measured), *remedies]
    elif len(measured) == 2 and "run" not in layout.roles:
        std, mean = map(
            layout.handle, sorted(measured, key=lambda i: sum(map(abs, layout.numbers(i))))
        )
        remedies.insert(0, columns_remedy("if those are means and deviations", mean=mean, std=std))
    if len(measured) > 1 and "algorithm" not in layout.roles:
        remedies.insert(0, columns_remedy("if each column is an algorithm", algorithm=ACROSS))
    cause = f"no column gives `error` or `best`, or a `mean`. {layout.list_of_columns()}"
    raise layout.stop(cause, *remedies)


def _beside_stated_mean(layout: ResultsLayout) -> dict[int, StatisticColumn]:
    """The other statistics of a measure whose mean the user has named."""
    if "mean" not in layout.columns:
        return {}
    found = statistic_columns(layout, sorted([*layout.unused(), layout.columns["mean"]]))
    return {i: column for i, column in found.items() if i not in layout.used()}


def _is_count(layout: ResultsLayout, i: int) -> bool:
    return all(cell.isdecimal() for cell in layout.cells(i))


def _require_names(layout: ResultsLayout) -> None:
    given, sheet, unused = layout.choices.columns, layout.grid.sheet, layout.unused()
    labels = [i for i in unused if not layout.is_numeric(i) or _is_count(layout, i)]
    if "problem" not in layout.roles:
        if given.get("problem", "").lower() != NOWHERE:
            alone = "if each sheet is one" if layout.is_one_of_several else "if it is all of one"
            remedies = [columns_remedy(problem=layout.handle(i)) for i in labels]
            remedies += [columns_remedy(alone, problem=NOWHERE)]
            raise layout.stop(
                f"no column gives the `problem`. {layout.list_of_columns()}", *remedies
            )
        layout.constants["problem"] = sheet.name
    if "algorithm" in layout.roles:
        return
    is_single = given.get("algorithm", "").lower() == NOWHERE
    is_sheet_of_runs = layout.is_one_of_several and "run" in layout.roles
    if not is_single and unused and not layout.spread and not is_sheet_of_runs:
        remedies = [columns_remedy(algorithm=layout.handle(i)) for i in labels]
        if any(map(layout.is_numeric, unused)):
            remedies.append(columns_remedy("if each column is one", algorithm=ACROSS))
        remedies.append(columns_remedy("if it is all of one", algorithm=NOWHERE))
        raise layout.stop("no column gives the `algorithm`.", *remedies)
    layout.constants["algorithm"] = sheet.name
