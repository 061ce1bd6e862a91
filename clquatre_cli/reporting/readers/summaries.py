"""Records as means and deviations, the way papers print them."""

import math

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.cells import NumberReader
from clquatre_cli.base.tabular.layout import Remedy, columns_remedy
from clquatre_cli.base.tabular.roles import name_key, words_of
from clquatre_cli.base.tabular.totals import is_total
from clquatre_cli.base.values import parse_number
from clquatre_cli.reporting.readers.columns import ACROSS, NAMING_ROLES, STATISTICS, statistic_of
from clquatre_cli.reporting.readers.derived import require_no_totals
from clquatre_cli.reporting.readers.direction import unknown_direction
from clquatre_cli.reporting.readers.groups import Row, require_one_section, split_by
from clquatre_cli.reporting.readers.layout import ResultsLayout
from clquatre_cli.reporting.readers.names import Names, whole
from clquatre_cli.reporting.readers.printed import bare_figure, half_digit, is_pair, mean_and_std
from clquatre_cli.reporting.readers.records import Origin, Records
from clquatre_cli.reporting.results import Key, Reported

_LEAST_OR_MOST = {"min", "minimum", "max", "maximum"}


def holds_summaries(records: Records) -> bool:
    layout = records.layout
    roles, given = layout.roles, layout.choices.columns
    of_runs = bool(roles & {"run", "seed", "checkpoint"})
    is_stated_as_runs = (
        given.keys() & {"error", "best"} and "mean" not in given and not layout.spread
    )
    if "statistic" in roles or ("mean" in given and "mean" in roles):
        return True
    if of_runs and (layout.spread or roles & {"error", "best"}):
        return False
    if roles & {"mean", "std", "worst", "median"} and not is_stated_as_runs:
        if "mean" not in roles or "error" in roles or of_runs:
            values = [
                layout.handle(layout.columns[r]) for r in ("error", "best", "mean") if r in roles
            ]
            raise layout.stop(
                "its rows may be runs, or summaries of runs.",
                columns_remedy("for runs", error=values[0]),
                columns_remedy("for summaries", mean=values[-1]),
            )
        return True
    places, count = set(), 0
    for _, cells in records:
        value = _value(cells)
        if is_pair(value):
            return True
        if not layout.spread and bare_figure(value):
            return False
        places.add(tuple(cells.get(role) for role in NAMING_ROLES))
        count += 1
    return len(places) == count and bool(
        layout.spread
    )  # one number each, and nothing calls it a run


def _value(cells: dict[str, str]) -> str:
    return cells.get("value") or cells.get("error") or cells.get("best") or ""


def read_summaries(
    records: Records, names: Names, runs: int | None, has_direction: bool
) -> dict[Key, Reported]:
    layout = records.layout
    number = NumberReader(
        text for record in records for text in _figures(layout, record.cells).values()
    )
    figures: dict[Key, dict[str, float]] = {}
    origins: dict[Key, dict[str, Origin]] = {}
    above: dict[str, str] = {}
    for origin, cells in records:
        # Papers name a problem once, beside the first of its rows.
        for role in ("problem", "algorithm"):
            cells[role] = above[role] = cells[role] or above.get(role, "")
        given = _figures(layout, cells)
        if is_total(cells["problem"]) and not layout.keeps_row(origin.line):
            layout.left_out[origin.line] = "a total"
            continue
        if not given:
            continue
        try:
            key = names.key(cells)
            own = {name: number(name, text) for name, text in given.items()}
            if own.get("std", 0) < 0:
                raise InputError(f"std is {own['std']:g}. A deviation cannot be negative.")
            if math.isfinite(own.get("mean", math.inf)):
                stated = cells.get("half_digit")
                own["rounding"] = (
                    number("half_digit", stated)
                    if stated
                    else half_digit(own["mean"], given["mean"])
                )
            own |= {
                role: whole(role, cells[role])
                for role in ("runs", "evaluations")
                if cells.get(role)
            }
        except InputError as error:
            raise records.placed(error, origin) from None
        earlier = origins.setdefault(key, {})
        if repeated := sorted(earlier.keys() & given.keys()):
            raise _second(records, key, repeated[0], earlier[repeated[0]], origin)
        earlier |= dict.fromkeys(given, origin)
        figures.setdefault(key, {}).update(own)

    figures = {
        key: own
        for key, own in figures.items()
        if own.keys() & set(STATISTICS) - {"std"} or "mean" in own
    } or figures
    _require_means(layout, figures)
    rows = {
        key: [
            Row(origin, 0, figures[key]["mean"]) for origin in dict.fromkeys(origins[key].values())
        ]
        for key in figures
    }
    require_no_totals(layout, rows)
    if not has_direction:
        _require_lower_is_better(layout, figures)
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


def _figures(layout: ResultsLayout, cells: dict[str, str]) -> dict[str, str]:
    """The text of each statistic in a record."""
    if "mean" in cells:
        labelled = [
            (name, layout.names[layout.columns[name]], cells[name])
            for name in STATISTICS
            if name in cells
        ]
    else:
        label = cells.get("statistic", "mean")
        stated = [name for name in STATISTICS if layout.choices.columns.get(name) == label]
        name = stated[0] if stated else statistic_of(label)
        labelled = [(name, label, _value(cells))] if name else []
    given = {}
    for name, label, text in labelled:
        if layout.maximize and name in ("best", "worst") and _LEAST_OR_MOST & set(words_of(label)):
            name = "worst" if name == "best" else "best"
        given[name] = text
    if pair := mean_and_std(given.get("mean", "")):
        given["mean"], given["std"] = pair
    return {name: figure for name, text in given.items() if (figure := bare_figure(text))}


def _second(
    records: Records, key: Key, statistic: str, first: Origin, second: Origin
) -> InputError:
    """Why one algorithm has two figures on one problem, as far as the table shows."""
    layout = records.layout
    require_one_section(layout, [[Row(first, None, 0), Row(second, None, 0)]])
    for i, a, b in zip(records.watched, first.others, second.others, strict=True):
        if a != b and not any(number % 1 for number in layout.numbers(i)):
            return split_by(layout, i, [layout.cells(i)], may_ignore=False)
    remedies = [layout.ignoring_rows([second.line])]
    if "mean" in layout.columns:
        mean = layout.handle(layout.columns["mean"])
        remedies.append(columns_remedy("if the rows are runs", error=mean))
    cause = f"{shown(key[0])} has a second {statistic} on {key[1]}."
    return layout.stop(cause, *remedies, line=second.line)


def _require_means(layout: ResultsLayout, figures: dict[Key, dict[str, float]]) -> None:
    for (label, problem), own in figures.items():
        if "mean" not in own:
            raise layout.stop(f"{shown(label)} has no mean on {problem}.", *_medians(layout))


def _medians(layout: ResultsLayout) -> list[Remedy]:
    """Ways to compare by another figure, in a wide table."""
    remedies = {}
    for i, heading in layout.spread.items():
        subject = next(iter(heading.values()))
        if (
            statistic_of(heading.get("statistic", "")) in ("median", "best")
            and subject in layout.names[i]
        ):
            pattern = layout.names[i].replace(subject, ACROSS, 1)
            remedies[pattern] = columns_remedy("to compare by that figure", mean=pattern)
    return list(remedies.values())


def _require_lower_is_better(layout: ResultsLayout, figures: dict[Key, dict[str, float]]) -> None:
    gaps = [own["best"] - own["mean"] for own in figures.values() if "best" in own]
    if sum(gap > 0 for gap in gaps) > max(1, len(gaps) / 2):
        raise unknown_direction(layout, "the best runs lie above the means")
    # PlatEMO marks each rival against the last column, with + for better, and names no measure.
    if "m" in map(name_key, layout.names) and layout.across == ["algorithm"]:
        *rivals, last = layout.spread
        is_higher = [
            (row[i][-1] == "+") == (float(theirs[0]) > float(ours[0]))
            for row in layout.sample
            for i in rivals
            if row[i].endswith(("+", "-")) and "," not in row[i] + row[last]
            if (theirs := mean_and_std(row[i])) and (ours := mean_and_std(row[last]))
            if parse_number(theirs[0]) is not None and parse_number(ours[0]) is not None
        ]
        if 2 * sum(is_higher) > len(is_higher):
            raise unknown_direction(layout, "its + marks the higher means")
