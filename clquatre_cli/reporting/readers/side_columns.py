"""Which columns of a wide table hold no results: a population, an optimum, a p-value, a rank."""

import itertools
import math
import re
from collections.abc import Callable, Collection

from clquatre_cli.base.tabular.cells import counts_up, rough_number
from clquatre_cli.base.tabular.layout import Remedy, columns_remedy
from clquatre_cli.base.tabular.roles import name_key, words_of
from clquatre_cli.base.tabular.totals import is_total
from clquatre_cli.reporting.readers.layout import ResultsLayout
from clquatre_cli.reporting.readers.names import FUNCTION, is_known_algorithm
from clquatre_cli.reporting.readers.printed import is_pair

# No algorithm or problem has such a name.
_NEVER_RESULTS = re.compile(
    r"(remark|note|comment)s?|pval(ue)?s?|(known|global)?opt(imum|imal)?(value)?|f(min|opt|star)|"
    r"bks|bestknown|(lower|upper)?bounds?|[lu]b|range|pop(ulation)?(size)?|rank(s|ing)?|"
    r"(global|known|theoretical|true)(min(imum)?|best)|sig(nificance)?|wilcoxon\w*|ttest\w*"
)
# Beside an algorithm's own name these are no results either: PlatEMO's, and a serial number.
_SIZES = ("n", "m", "no", "nr", "id")
_OTHER_FIGURES = ("var", "variance", "sem", "iqr", "time", "rank", "fes", "nfe", "p", "pvalue")
_MOST_RELATED = 15  # columns among which a difference or a ratio is looked for
_FEWEST_RELATED_ROWS = 3
_RELATION_TOLERANCE = 0.002  # of a figure that is printed to three digits
_RELATIONS: tuple[Callable[[float, float], float], ...] = (
    lambda a, b: a - b,
    lambda a, b: abs(a - b),
    lambda a, b: a / b,
    lambda a, b: (a - b) / a,
    lambda a, b: (a - b) / b,
    lambda a, b: 100 * (a - b) / a,
    lambda a, b: 100 * (a - b) / b,
)


def companions(layout: ResultsLayout, columns: list[int]) -> set[int]:
    """Those that give another figure of a column beside them, as `Ant time` does of `Ant`."""
    keys = {name_key(layout.names[i]) for i in columns}
    found = set()
    for i in columns:
        words = words_of(layout.names[i])
        for word, rest in ((words[-1:], words[:-1]), (words[:1], words[1:])):
            if rest and word[0] in _OTHER_FIGURES and name_key("".join(rest)) in keys:
                found.add(i)
    return found - layout.kept


def drop_side_columns(
    layout: ResultsLayout, columns: list[int], of_algorithms: bool, trusted: Collection[int] = ()
) -> list[int]:
    """The columns that hold results. One that looks unlike the others stops the reading."""
    kept = {*layout.kept, *trusted}
    others = companions(layout, columns)
    named = [
        i for i in columns if i in kept or not (i in others or _never_results(layout.names[i]))
    ]
    numeric = [i for i in named if layout.is_numeric(i) or not layout.cells(i)]
    with_pairs = {i for i in numeric if any(map(is_pair, layout.cells(i)))}
    fractional = {i for i in numeric if any(number % 1 for number in layout.numbers(i))}
    varying = {i for i in numeric if _varies(layout, i)}
    has_zeros = any(0 in layout.numbers(i) for i in varying)
    results, doubts = [], {}
    for i in numeric:
        name, numbers = layout.names[i], layout.numbers(i)
        is_constant = len(numbers) > 1 and i not in varying and bool(varying)
        is_whole = len(numbers) > 1 and i not in fractional and bool(fractional)
        if i in kept or FUNCTION.fullmatch(name) or is_known_algorithm(name) or not numbers:
            results.append(i)
        elif len(numbers) > 2 and counts_up(layout.cells(i)) and (not name or is_whole):
            continue  # the rows' numbers
        elif not name:
            doubts[i] = "has numbers but no name"
        elif (
            name_key(name) == "p" and i not in with_pairs and 0 <= min(numbers) <= max(numbers) <= 1
        ):
            doubts[i] = "may hold p-values"
        elif of_algorithms and (pair := _derived_from(layout, i, results)):
            doubts[i] = f"is worked out from {' and '.join(map(layout.called, pair))}"
        elif with_pairs and i not in with_pairs:
            if not is_constant and i in fractional:
                doubts[i] = "has no deviations, as the others do"
        elif (is_constant or is_whole) and name_key(name) in _SIZES:
            continue
        elif i in with_pairs or _is_solved(layout, i, has_zeros or not of_algorithms):
            results.append(i)
        elif is_constant and (of_algorithms or is_whole):
            doubts[i] = (
                "is the same in every run" if _has_runs(layout) else "is the same in every row"
            )
        elif is_whole and not _is_printed_as_fractions(layout, i):
            doubts[i] = "has whole numbers beside fractions"
        else:
            results.append(i)
    if trusted:  # beside named means and deviations, an odd column is plainly none of them
        return results
    for i, doubt in doubts.items():
        remedies = [layout.ignoring([i])]
        if layout.names[i]:
            remedies.append(Remedy(["--keep", layout.handle(i)], "if it holds results"))
        if "dimension" not in layout.roles and i in varying and i not in fractional:
            remedies.append(columns_remedy("if it is the dimension", dimension=layout.handle(i)))
        raise layout.stop(
            f"the column {layout.called(i)} {doubt}, so it may be no result.", *remedies
        )
    return results


def _derived_from(layout: ResultsLayout, i: int, earlier: list[int]) -> tuple[int, int] | None:
    """Two columns of which this one is the difference, the ratio or the improvement."""
    if len(earlier) > _MOST_RELATED:
        return None
    for pair in itertools.permutations(earlier, 2):
        cells = ([rough_number(row[k]) or 0.0 for k in (*pair, i)] for row in layout.sample[:20])
        rows = [row for row in cells if all(row)]
        if len({own for *_, own in rows}) < _FEWEST_RELATED_ROWS:
            continue
        # Beside a far smaller number, a difference is the larger one over again.
        if all(any(math.isclose(own, n, rel_tol=0.1) for n in (a, b)) for a, b, own in rows):
            continue
        # Small whole numbers are related by chance.
        has_fractions = any(number % 1 for row in rows for number in row)
        for relation in _RELATIONS if has_fractions else ():
            if all(
                math.isclose(relation(a, b), own, rel_tol=_RELATION_TOLERANCE) for a, b, own in rows
            ):
                return pair
    return None


def _never_results(name: str) -> bool:
    return bool(name) and (
        is_total(name) or name == "f*" or bool(_NEVER_RESULTS.fullmatch(name_key(name)))
    )


def _has_runs(layout: ResultsLayout) -> bool:
    problem = layout.columns.get("problem")
    return problem is not None and 2 * len(set(layout.cells(problem))) < len(layout.sample)


def _varies(layout: ResultsLayout, i: int) -> bool:
    """From row to row; or if the rows are runs, within a problem."""
    if not _has_runs(layout):
        return len(set(layout.cells(i))) > 1
    problem = layout.columns["problem"]
    pairs = {(row[problem], row[i]) for row in layout.sample if row[i]}
    return len(pairs) > len({name for name, _ in pairs})


def _is_printed_as_fractions(layout: ResultsLayout, i: int) -> bool:
    """3.00E+02 is a measured figure, and 300 may be a setting."""
    return all(re.search(r"[.,]\d\d", cell) for cell in layout.cells(i))


def _is_solved(layout: ResultsLayout, i: int, is_plausible: bool) -> bool:
    """All zeros are a perfect result or a column of optima. Others' zeros speak for the first."""
    return not any(layout.numbers(i)) and (is_plausible or _is_printed_as_fractions(layout, i))
