"""Which columns of a wide table hold no results: a population, an optimum, a p-value, a rank."""

import re
from collections.abc import Collection

from clquatre_cli.base.tabular.cells import counts_up
from clquatre_cli.base.tabular.layout import Remedy
from clquatre_cli.base.tabular.roles import name_key
from clquatre_cli.base.tabular.totals import is_total
from clquatre_cli.reporting.readers.layout import ResultsLayout, columns_remedy
from clquatre_cli.reporting.readers.names import FUNCTION, is_known_algorithm
from clquatre_cli.reporting.readers.printed import is_pair

# No algorithm or problem has such a name.
_NEVER_RESULTS = re.compile(
    r"(remark|note|comment)s?|pval(ue)?s?|(known|global)?opt(imum|imal)?(value)?|f(min|opt|star)|"
    r"bks|bestknown|(lower|upper)?bounds?|[lu]b|range|pop(ulation)?(size)?|rank(s|ing)?"
)
# Beside an algorithm's own name these are no results either: PlatEMO's, and a serial number.
_SIZES = ("n", "m", "no", "nr", "id")


def drop_side_columns(
    layout: ResultsLayout, columns: list[int], of_algorithms: bool, trusted: Collection[int] = ()
) -> list[int]:
    """The columns that hold results. One that looks unlike the others stops the reading."""
    kept = {*layout.kept, *trusted}
    named = [i for i in columns if i in kept or not _never_results(layout.names[i])]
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
