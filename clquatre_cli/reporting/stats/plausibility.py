"""Results that are probably not what their owner thinks."""

import re
import unicodedata
from collections.abc import Iterator

from clquatre_cli.base.errors import listed, shown
from clquatre_cli.base.model.suite import OFFICIAL_ZERO
from clquatre_cli.reporting.results import ProblemId
from clquatre_cli.reporting.stats.analysis import Analysis, Section

_FEWEST_IDENTICAL = 3
_LOOKALIKES = str.maketrans("аверкмнорстухαβεικνορτχ", "abepkmhopctyxabeikvoptx")


def implausible_results(analysis: Analysis, section: Section) -> Iterator[str]:
    yield from _lookalike_labels(section.labels)
    for label in section.labels:
        yield from _below_optimum(analysis, label, section.problems)
        yield from _identical_runs(analysis, label, section.problems)


def _lookalike_labels(labels: list[str]) -> Iterator[str]:
    seen: dict[str, str] = {}
    for label in labels:
        letters = unicodedata.normalize("NFKD", label).casefold().translate(_LOOKALIKES)
        # Marks among digits tell F=0.5 from F=0.05, and a + tells DE+ from DE.
        skeleton = re.sub(r"[\u0300-\u036f]|(?<![=\d])[\s_.‐-―-]|[\s_‐-―-](?!\d)", "", letters)
        if (twin := seen.setdefault(skeleton, label)) != label:
            yield (
                f"{shown(twin)} and {shown(label)} look alike, but count as two algorithms. If "
                "they are one, spell them the same."
            )


def is_below(error: float, optimum: float) -> bool:
    return error < -(1e-9 * abs(optimum) or OFFICIAL_ZERO)


def _below_optimum(analysis: Analysis, label: str, problems: list[ProblemId]) -> Iterator[str]:
    results, cells = analysis.results, []
    for p in problems:
        summary = analysis.summaries.get((label, p))
        if not summary or not p.rules.optimum_is_proven or results.maximize:
            continue
        optimum, is_error = results.optima[p], results.measures[p] == "error"
        if not is_error and optimum is None:
            continue
        lowest = summary.mean if summary.best is None else summary.best
        error = lowest if is_error else lowest - (optimum or 0)
        if is_below(error, optimum or 0):
            cells.append(f"{p} ({error:.4g})")
    if cells:
        yield (
            f"Warning: {label} has errors below 0, which is below the optimum, on {listed(cells)}. "
            "Likely causes: a wrong optimum or bias, values in place of errors, points outside the "
            "box or the constraints, or another version of the problem."
        )


def _identical_runs(analysis: Analysis, label: str, problems: list[ProblemId]) -> Iterator[str]:
    """On every problem that it does not solve. On only some, runs have met in a local minimum."""
    results = analysis.results
    cell = next((c for p in problems if (c := results.stored.get((label, p)))), None)
    if cell and cell.algorithm.source is None:
        return  # a built-in algorithm, which clq seeds
    unsolved = {
        p: values
        for p in problems
        if len(values := analysis.values.get((label, p), ())) >= _FEWEST_IDENTICAL
        and analysis.summaries[label, p].mean not in (0, float("inf"), -float("inf"))
    }
    if unsolved and all(len(set(values)) == 1 for values in unsolved.values()):
        yield (
            f"The runs of {label} are identical on {listed(list(unsolved))}. Unless all reach one "
            "minimum, it seeds itself or is deterministic: then they are one run, and its signs "
            "mean nothing. A plug-in should draw from the `rng` that it is given."
        )
