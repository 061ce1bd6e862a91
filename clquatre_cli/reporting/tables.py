"""The tables that people read, apart from any format."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from clquatre_cli.reporting.analysis import Analysis, Duel, Section
from clquatre_cli.reporting.caveats import caveats
from clquatre_cli.reporting.results import ProblemId
from clquatre_cli.reporting.statistics import Summary

RIVALS_A_TABLE = 4  # as in the paper; more would not fit a page


class Bold(str):
    """A winning cell."""


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    spans: list[str] = field(default_factory=list)  # each stands over two columns, after the first
    text_columns: int = 1  # these lead, and are aligned left


def number(value: float | None) -> str:
    return "n/a" if value is None else f"{value:.3E}".replace("INF", "inf")


def _p(value: float) -> str:
    return f"{value:.3f}" if value >= 0.001 else f"{value:.1e}"


def legend(analysis: Analysis, section: Section) -> str:
    tests = " or ".join(dict.fromkeys(duel.test for duel in section.duels))
    return (
        f"- the rival is worse than {section.control}, = no significant difference, + the rival is "
        f"better. Best compares the best runs. Mean/Std is the Wilcoxon {tests} test at "
        f"{analysis.options.alpha:g}."
    )


def counts_table(analysis: Analysis, section: Section) -> Table:
    ranking, notes = section.ranking, [f"Signs: {legend(analysis, section)}"]
    rows = [[f"{section.control} (control)", "", ""]]
    rows += [[duel.rival, *map(str, duel.counts())] for duel in section.duels]
    header = ["Algorithm", "Best -/=/+", "Mean/Std -/=/+"]
    if ranking:
        header += ["Mean rank", "Holm p"]
        for row, label in zip(rows, section.labels, strict=True):
            rank, pair = ranking.mean_ranks.get(label), ranking.pairs.get((section.control, label))
            style = Bold if rank == min(ranking.mean_ranks.values()) else str
            row += [style("" if rank is None else f"{rank:.2f}"), _p(pair[1]) if pair else ""]
        friedman = "" if ranking.friedman_p is None else f" (Friedman p = {_p(ranking.friedman_p)})"
        notes.append(
            f"Ranks are of the means on {ranking.problems} problem{'s' * (ranking.problems > 1)}"
            f"{friedman}. Holm p tests those means against the control's, "
            "corrected over all pairs."
        )
    return Table(section.heading, header, rows, notes + caveats(analysis, section))


def class_table(section: Section) -> Table:
    classes = section.classes
    header = ["Algorithm", *(f"{name} ({len(problems)})" for name, problems in classes.items())]
    rows = [
        [duel.rival, *(str(duel.counts(problems)[1]) for problems in classes.values())]
        for duel in section.duels
    ]
    return Table(f"{section.heading}: Mean/Std -/=/+ by function class", header, rows)


def problem_tables(analysis: Analysis, section: Section, wide: bool) -> Iterator[Table]:
    """Wide ones are laid out as the paper's S1-S7; narrow ones hold the means alone."""
    measures = {analysis.results.measures[problem] for problem in section.problems}
    what = " or ".join(sorted("error" if each == "error" else "value" for each in measures))
    notes = []
    if len(measures) > 1:
        notes.append("* The value itself: this problem has no known optimum.")
    if "error" in measures and (zero := analysis.results.zero_below):
        notes.append(f"Errors below {zero:g} count as 0.")
    for first in range(0, max(1, len(section.duels)), RIVALS_A_TABLE):
        duels = section.duels[first : first + RIVALS_A_TABLE]
        labels = [*(duel.rival for duel in duels), section.control]
        rows = [_row(analysis, section, duels, p, len(measures) > 1) for p in section.problems]
        if duels:
            rows.append(["-/=/+", *(str(c) for duel in duels for c in duel.counts()), "", ""])
        if wide:
            header = ["Problem", *["Best", "Mean/Std"] * len(labels)]
            said = ["Bold marks the lowest best and mean in the comparison.", *notes]
            said += [f"Signs: {legend(analysis, section)}"] * bool(duels)
            yield Table(f"{section.heading}: {what}s by problem", header, rows, said, labels)
        else:
            means = [
                [row[0], *(cell.partition("/")[0] + _sign_of(cell) for cell in row[2::2])]
                for row in rows[: len(section.problems)]
            ]
            yield Table(f"{section.heading}: mean {what}", ["Problem", *labels], means, notes)


def _sign_of(cell: str) -> str:
    return cell[-4:] if cell.endswith(")") else ""


def _row(
    analysis: Analysis, section: Section, duels: list[Duel], problem: ProblemId, mixed: bool
) -> list[str]:
    everyone = [s for label in section.labels if (s := analysis.summaries.get((label, problem)))]
    row = [f"{problem}{'*' * (mixed and analysis.results.measures[problem] == 'best')}"]
    for duel in [*duels, None]:
        summary = analysis.summaries.get((duel.rival if duel else section.control, problem))
        outcome = duel.outcomes.get(problem) if duel else None
        signs = (f" ({outcome.best_sign})", f" ({outcome.sign})") if outcome else ("", "")
        row += _cells(summary, signs, everyone) if summary else ["missing", "missing"]
    return row


def _cells(summary: Summary, signs: tuple[str, str], everyone: list[Summary]) -> list[str]:
    best = number(summary.best) + signs[0]
    mean = f"{number(summary.mean)}/{number(summary.std).replace('n/a', 'none')}{signs[1]}"
    return [
        Bold(best) if summary.best == min(each.best for each in everyone) else best,
        Bold(mean) if summary.mean == min(each.mean for each in everyone) else mean,
    ]


def summary_tables(analysis: Analysis) -> list[Table]:
    """What `clq run` prints: the counts, or the means where there is no rival to count."""
    return [
        table
        for section in analysis.sections
        for table in (
            [counts_table(analysis, section)]
            if section.duels
            else problem_tables(analysis, section, wide=True)
        )
    ]


def detail_tables(analysis: Analysis, section: Section, wide: bool) -> list[Table]:
    if not section.duels:
        return []
    by_class = [class_table(section)] if len(section.classes) > 1 else []
    return [*problem_tables(analysis, section, wide), *by_class]


def all_tables(analysis: Analysis, wide: bool) -> list[Table]:
    """The summaries come last, where a terminal leaves them in view."""
    details = [t for section in analysis.sections for t in detail_tables(analysis, section, wide)]
    return details + summary_tables(analysis)
