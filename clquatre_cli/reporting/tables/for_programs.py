"""The tables as rows of plain values, for CSV files and workbooks."""

from collections.abc import Iterator
from typing import Any

from clquatre_cli.reporting.stats.analysis import Analysis, Section
from clquatre_cli.reporting.stats.caveats import missing_runs
from clquatre_cli.reporting.stats.runtimes import erts
from clquatre_cli.reporting.stats.scores import official_scores
from clquatre_cli.reporting.stats.variants import ablations, swept_parameters

Rows = Iterator[list[Any]]

_PLACE = "comparison,suite,dimension"
_COUNTS = "best_worse,best_equal,best_better,worse,equal,better"


def _place(section: Section) -> list[Any]:
    return [section.title, section.suite, section.dimension]


def _summary(analysis: Analysis) -> Rows:
    results = analysis.results
    problems = [problem for group in results.groups().values() for problem in group]
    is_constrained = _is_constrained(analysis)
    for label in results.labels:
        for problem in problems:
            numbers = analysis.summaries.get((label, problem), [None] * 5)
            place = [label, problem.suite, problem.name, problem.dimension]
            share = [analysis.feasible_share(label, [problem])] if is_constrained else []
            yield [
                *place,
                results.count(label, problem),
                *numbers,
                results.measures[problem],
                *share,
            ]


def _comparison(analysis: Analysis) -> Rows:
    for section in analysis.sections:
        for rival in section.rivals:
            for problem, each in rival.outcomes.items():
                place = [section.title, problem.suite, problem.dimension, rival.test]
                numbers = [each.p, each.effect, each.a12, each.sign, each.best_sign]
                yield [*place, section.control, rival.label, problem.name, *numbers]


def _wilcoxon(analysis: Analysis) -> Rows:
    for section in analysis.sections:
        for rival in section.rivals:
            best, tested = rival.counts()
            pair = [section.control, rival.label]
            absent = sum(missing_runs(analysis.results, label, section.problems) for label in pair)
            missing = [len(section.problems) - len(rival.outcomes), absent]
            yield [*_place(section), rival.test, *pair, *best, *tested, *missing]


def _classes(analysis: Analysis) -> Rows:
    for section in analysis.sections:
        for rival in section.rivals:
            for name, problems in section.classes.items():
                best, tested = rival.counts(problems)
                yield [
                    *_place(section),
                    rival.test,
                    section.control,
                    rival.label,
                    name,
                    *best,
                    *tested,
                ]


def _ranks(analysis: Analysis) -> Rows:
    for section in analysis.sections:
        if ranking := section.ranking:
            for label, rank in ranking.mean_ranks.items():
                yield [*_place(section), label, ranking.problems, rank, ranking.friedman_p]


def _pairwise(analysis: Analysis) -> Rows:
    for section in analysis.sections:
        for labels, pair in section.ranking.pairs.items() if section.ranking else ():
            yield [*_place(section), *labels, *pair]


TABLES = {
    "summary": (
        "algorithm,suite,problem,dimension,runs,best,mean,std,median,worst,measure",
        _summary,
    ),
    "comparison": (
        f"{_PLACE},test,control,algorithm,problem,p,effect_size,a12,sign,best_sign",
        _comparison,
    ),
    "wilcoxon": (
        f"{_PLACE},test,control,algorithm,{_COUNTS},missing_problems,missing_runs",
        _wilcoxon,
    ),
    "classes": (f"{_PLACE},test,control,algorithm,class,{_COUNTS}", _classes),
    "ranks": (f"{_PLACE},algorithm,problems,mean_rank,friedman_p", _ranks),
    "pairwise": (
        f"{_PLACE},control,algorithm,p,holm_p,effect_size,sign,control_holm_p,control_sign",
        _pairwise,
    ),
}


def _scores(analysis: Analysis) -> Rows:
    for scores in official_scores(analysis):
        for label, score in scores.by_label.items():
            rank = 1 + sum(other > score for other in scores.by_label.values())  # ties share one
            yield [scores.suite, label, scores.problems, score, rank]


def _bayes(analysis: Analysis) -> Rows:
    for section in analysis.sections:
        for rival in section.rivals:
            if chances := analysis.chances(section, rival):
                pair = [section.control, rival.label]
                yield [
                    *_place(section),
                    *pair,
                    len(rival.outcomes),
                    analysis.options.rope,
                    *chances,
                ]


def _ert(analysis: Analysis) -> Rows:
    for key in analysis.results.runtimes:
        label, problem = key
        for each in erts(analysis.results, key):
            yield [label, problem.suite, problem.name, problem.dimension, *each]


def _ablation(analysis: Analysis) -> Rows:
    for section, parts in ablations(analysis):
        for rival in section.rivals:
            place = [section.suite, section.dimension, section.control, parts[rival.label]]
            pair = section.ranking and section.ranking.pairs.get((section.control, rival.label))
            across = [pair.control_holm_p, pair.control_sign] if pair else [None, None]
            yield [*place, *rival.counts()[1], *across]


def _sweep(analysis: Analysis) -> Rows:
    for each in swept_parameters(analysis):
        for value, rank in each.mean_ranks.items():
            yield [each.suite, each.dimension, each.of, each.name, value, each.problems, rank]


# These are written only where they have rows.
EXTRA_TABLES = {
    "scores": ("suite,algorithm,problems,score,rank", _scores),
    "bayes": (f"{_PLACE},control,algorithm,problems,rope,p_worse,p_equivalent,p_better", _bayes),
    "ert": ("algorithm,suite,problem,dimension,target,ert,successes,runs", _ert),
    "ablation": (
        "suite,dimension,algorithm,without,worse,equal,better,control_holm_p,control_sign",
        _ablation,
    ),
    "sweep": ("suite,dimension,algorithm,parameter,value,problems,mean_rank", _sweep),
}


def plain_tables(analysis: Analysis) -> dict[str, tuple[list[str], Rows]]:
    tables = {name: (header.split(","), rows(analysis)) for name, (header, rows) in TABLES.items()}
    if _is_constrained(analysis):
        tables["summary"][0].append("feasible")
    for name, (header, rows) in EXTRA_TABLES.items():
        if found := list(rows(analysis)):
            tables[name] = header.split(","), iter(found)
    return tables


def _is_constrained(analysis: Analysis) -> bool:
    results = analysis.results
    return any(analysis.feasible_share(label, [p]) is not None for label, p in results.samples)
