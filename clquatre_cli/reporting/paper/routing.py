"""Tables 9 and 10. Each published cost stands beside ours under the same rounding."""

from typing import NamedTuple

import numpy as np

from clquatre_cli.cvrp.model.catalogue import catalogue
from clquatre_cli.reporting.paper.published import (
    BETTER,
    CONSISTENT,
    WORSE,
    p_against,
    published,
    verdicts,
)
from clquatre_cli.reporting.readers.stored import read_plans
from clquatre_cli.reporting.stats.analysis import Analysis
from clquatre_cli.reporting.stats.summary import summary_of
from clquatre_cli.reporting.tables.table import Table

QUOTED = "quoted"
TABLE_10_RUNS = 5
# Our label for each column. The paper's own columns are unrounded, and those it quotes are rounded:
# whole numbers in Table 9, and in Table 10 multiples of 1/30, as means of 30 whole numbers are.
_OWN = {
    "9": {"CL-QUATRE SR-1": "sr1_best", "CL-QUATRE SR-2": "sr2_best"},
    "10": {"CL-QUATRE SR-1": "cl_sr1_mean", "CL-QUATRE SR-2": "cl_sr2_mean"},
}
_QUOTED = {
    "9": {"rPSO stand-in": "rpso_best", "PSO stand-in": "pso_best", "GA stand-in": "ga_best"},
    "10": {"SOS SR-1": "sos_sr1_mean", "SOS SR-2": "sos_sr2_mean"},
}


class PaperCost(NamedTuple):
    table: str
    algorithm: str
    problem: str
    paper: str
    unrounded: float
    rounded: float
    verdict: str

    @property
    def like(self) -> float:
        return self.rounded if self.verdict == QUOTED else self.unrounded

    @property
    def percent(self) -> float:
        return 100 * (self.like / float(self.paper) - 1)


def cells(analysis: Analysis) -> list[PaperCost]:
    """Of the table that the experiment overlaps most. Refined plans are not the paper's method."""
    manifest = analysis.results.manifest
    refined = {a.label for a in manifest.algorithms if a.refine} if manifest else set()
    costs = {
        key: {r: np.array([plan.costs[r] for plan in plans]) for r in ("none", "nearest")}
        for key, plans in read_plans(analysis.results).items()
        if key[0] not in refined
    }
    return max((_cells(table, costs, analysis.options.alpha) for table in _OWN), key=len)


def _cells(table: str, costs: dict, alpha: float) -> list[PaperCost]:
    found, printed = [], published(f"cvrp_table{table}")
    for label, column in (_OWN[table] | _QUOTED[table]).items():
        rows = [row for row in printed if (label, row["instance"]) in costs]
        samples = [costs[label, row["instance"]] for row in rows]
        statistic = np.min if table == "9" else np.mean
        ours = [[float(statistic(sample[r])) for r in ("none", "nearest")] for sample in samples]
        gaps = [cost - float(row[column]) for row, (cost, _) in zip(rows, ours, strict=True)]
        if label in _QUOTED[table]:
            judged = [QUOTED] * len(rows)
        elif table == "9":  # a best of ten has no spread to test, and is printed to one decimal
            judged = [
                CONSISTENT if abs(gap) <= 0.05 else BETTER if gap < 0 else WORSE for gap in gaps
            ]
        else:
            std = column.replace("mean", "std")
            p_values = [
                p_against(
                    summary_of(s["none"]), len(s["none"]), row[column], row[std], TABLE_10_RUNS
                )
                for row, s in zip(rows, samples, strict=True)
            ]
            judged = [
                verdict for _, verdict in verdicts(p_values, [gap < 0 for gap in gaps], alpha)
            ]
        for row, (unrounded, rounded), verdict in zip(rows, ours, judged, strict=True):
            found.append(
                PaperCost(table, label, row["instance"], row[column], unrounded, rounded, verdict)
            )
    return found


def cost_tables(found: list[PaperCost]) -> list[Table]:
    tables = []
    for label in dict.fromkeys(cell.algorithm for cell in found):
        column = [cell for cell in found if cell.algorithm == label]
        quoted, table = column[0].verdict == QUOTED, column[0].table
        rows = [
            [
                cell.problem,
                f"{catalogue()[cell.problem.lower()].best_known:g}",
                cell.paper,
                f"{cell.unrounded:.2f}",
                f"{cell.rounded:.2f}".removesuffix(".00"),
                f"{cell.percent:+.2f}%",
                cell.verdict,
            ]
            for cell in column
        ]
        theirs = "Quoted, rounded" if quoted else "Paper, unrounded"
        header = [
            "Instance",
            "Best known",
            theirs,
            "Ours, unrounded",
            "Ours, rounded",
            "Like cost",
            "Verdict",
        ]
        note = f"On average our like cost differs by {np.mean([c.percent for c in column]):+.2f}%. "
        note += "Best-known costs are rounded."
        note += " The paper quotes this column from another paper." if quoted else ""
        title = f"Table {table}, {label}: {'best' if table == '9' else 'mean'} cost"
        tables.append(Table(title, header, rows, [note]))
    return tables
