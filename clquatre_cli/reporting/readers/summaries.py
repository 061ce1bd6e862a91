"""Records as means and deviations, the way papers print them."""

import math
import re
from decimal import Decimal

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.cells import NumberReader
from clquatre_cli.reporting.readers.columns import STATISTICS, refusal, role_of
from clquatre_cli.reporting.readers.names import Names, is_total, whole
from clquatre_cli.reporting.readers.records import Records, placed
from clquatre_cli.reporting.results import Key, Reported

FEWEST_DIGITS = 3  # a spreadsheet shortens 3.00E+02 to 300
_NUMBER = r"[+-]?[\d.,]+(?:[eE][+-]?\d+)?"
_MARK = r"(?: ?\(?[-+=≈~†‡*]\)?)?"  # the paper's own verdict
_PAIR = re.compile(rf"({_NUMBER}){_MARK} ?(?:±|\+/?-|/|\(±?) ?({_NUMBER})\)?{_MARK}")
_MARKED = re.compile(rf"({_NUMBER}){_MARK}")
_ABSENT = ("", "-", "–", "—", "na", "n/a", "nan")


def holds_summaries(records: Records) -> bool:
    layout = records.layout
    roles = layout.columns.keys() | {layout.across}
    of_runs = bool(roles & {"run", "seed", "checkpoint"})
    if "statistic" in roles or any(statistic for _, statistic in layout.spread.values()):
        return True
    if of_runs and (layout.across or roles & {"error", "best"}):
        return False
    if roles & {"mean", "std", "worst", "median"}:
        if "mean" not in roles or "error" in roles or of_runs:
            cause = "its rows may be runs, or summaries of runs."
            raise refusal(layout.grid, cause, "error=NAME for runs, or mean=NAME for summaries")
        return True
    places, count = set(), 0
    for count, (_, _, cells) in enumerate(records, 1):  # noqa: B007
        if _PAIR.fullmatch(cells.get("value") or cells.get("error") or cells.get("best") or ""):
            return True
        if not layout.across:
            return False
        places.add(
            tuple(cells.get(role) for role in ("algorithm", "suite", "dimension", "problem"))
        )
    return len(places) == count  # one number for each, and nothing calls it a run


def read_summaries(records: Records, names: Names, runs: int | None) -> dict[Key, Reported]:
    layout = records.layout
    words = (text for record in records for text in _figures(record.cells).values())
    number = NumberReader(words)
    figures: dict[Key, dict[str, float]] = {}
    before: dict[str, str] = {}
    for record in records:
        # Papers name a problem once, beside the first of its rows.
        before = cells = record.cells | {
            role: record.cells[role] or before.get(role, "") for role in ("problem", "algorithm")
        }
        if is_total(cells["problem"]) or not (given := _figures(cells)):
            continue
        try:
            own = figures.setdefault(key := names.key(cells), {})
            if repeated := own.keys() & given.keys():
                raise InputError(
                    f"{shown(key[0])} has a second {min(repeated)} on {key[1]}. Add a `dimension` "
                    "column if that differs. If the rows are runs, give --columns error=NAME."
                )
            own |= {name: number(name, text) for name, text in given.items()}
            if own.get("std", 0) < 0:
                raise InputError(f"std is {own['std']:g}. A deviation cannot be negative.")
            if "mean" in given and math.isfinite(own["mean"]):
                own["rounding"] = _half_digit(own["mean"], given["mean"])
            if cells.get("runs"):
                own["runs"] = whole("runs", cells["runs"])
            if cells.get("evaluations"):
                own["evaluations"] = whole("evaluations", cells["evaluations"])
        except InputError as error:
            raise placed(error, layout, record) from None
    for (label, problem), own in figures.items():
        if "mean" not in own:
            raise InputError(f"{layout.grid.sheet.place}: {shown(label)} has no mean on {problem}.")
    return {
        key: Reported(
            **{name: own.get(name) for name in STATISTICS},  # type: ignore[arg-type]
            runs=int(own.get("runs", 0)) or runs,
            evaluations=int(own.get("evaluations", 0)) or None,
            rounding=own.get("rounding", 0.0),
            measure=layout.measure,
        )
        for key, own in figures.items()
    }


def _figures(cells: dict[str, str]) -> dict[str, str]:
    """The text of each statistic in a record."""
    if "mean" in cells:
        given = {name: cells[name] for name in STATISTICS if name in cells}
    else:
        name = role_of(cells["statistic"]) if "statistic" in cells else "mean"
        text = cells.get("value") or cells.get("error") or cells.get("best") or ""
        given = {name: text} if name in STATISTICS else {}
    if pair := _PAIR.fullmatch(given.get("mean", "")):
        given |= {"mean": pair[1], "std": pair[2]}
    return {
        name: marked[1] if (marked := _MARKED.fullmatch(text)) else text
        for name, text in given.items()
        if text.lower() not in _ABSENT
    }


def _half_digit(value: float, text: str) -> float:
    digits = re.sub(r"\D", "", text.lower().partition("e")[0]).lstrip("0")
    last_place = Decimal(value).adjusted() + 1 - max(len(digits), FEWEST_DIGITS)
    return 0.5 * 10.0**last_place if value else 0.0
