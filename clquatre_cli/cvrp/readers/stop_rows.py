"""Which rows of a list are stops, and which of them is the depot."""

import math
import re

from clquatre_cli.base.errors import InputError, listed, shown, suggestion
from clquatre_cli.base.system.files import unguarded
from clquatre_cli.base.tabular.cells import rough_number
from clquatre_cli.base.tabular.layout import Layout, Remedy
from clquatre_cli.base.tabular.roles import words_of
from clquatre_cli.base.tabular.sheets import Row
from clquatre_cli.base.tabular.totals import is_total
from clquatre_cli.base.values import label_key
from clquatre_cli.cvrp.model.options import MAX_CUSTOMERS
from clquatre_cli.cvrp.readers.stop_choices import StopChoices
from clquatre_cli.cvrp.readers.stop_columns import PLACE_ROLES

_DEPOT_WORDS = {"depot", "warehouse"}
_YES = ("1", "1.0", "true", "yes", "y", "x")
_MOST_ROWS = 100 * MAX_CUSTOMERS  # before --where
_FEWEST_SUMMED = 4  # one demand is too often the sum of fewer by chance
_SUM_TOLERANCE = 5e-5  # a total may be rounded


def cell_of(layout: Layout, row: Row, role: str) -> str:
    return row[1][layout.columns[role]] if role in layout.columns else ""


def name_of(layout: Layout, row: Row) -> str:
    name = cell_of(layout, row, "name") or cell_of(layout, row, "id")
    return " ".join(unguarded(name).split())


def _called(layout: Layout, row: Row) -> str:
    name = name_of(layout, row)
    return shown(name) if name else f"{layout.grid.sheet.row_word} {row[0]}"


def _number(layout: Layout, row: Row, role: str) -> float:
    return rough_number(cell_of(layout, row, role)) or 0.0


def listed_rows(layout: Layout) -> list[Row]:
    """All but remarks and totals, whether or not they are chosen."""
    rows: list[Row] = []
    roles = [role for role in ("demand", *PLACE_ROLES) if role in layout.columns]
    totals, subtotals, block = dict.fromkeys(roles, 0.0), dict.fromkeys(roles, 0.0), 0
    for row in layout.rows(filtered=False):
        sums = [(totals, len(rows)), (subtotals, block)]
        if not layout.keeps_row(row[0]) and any(_sums_up(layout, row, *each) for each in sums):
            layout.left_out[row[0]] = "a total"
            subtotals, block = dict.fromkeys(roles, 0.0), 0
            continue
        rows.append(row)
        block += 1
        for role in roles:
            totals[role] += _number(layout, row, role)
            subtotals[role] += _number(layout, row, role)
        if len(rows) > _MOST_ROWS:
            raise InputError(f"{layout.grid.sheet.place} passes the limit of {_MOST_ROWS:,} rows.")
    if block > _FEWEST_SUMMED and roles == ["demand"]:
        line, demand = rows[-1][0], _number(layout, rows[-1], "demand")
        if 0 < demand == totals["demand"] - demand and not layout.keeps_row(line):
            raise layout.stop(
                "the last row's demand is the sum of all others.",
                layout.ignoring_rows([line], "if it is a total"),
                layout.keeping_rows([line], "if it is a stop"),
                line=line,
            )
    return rows


def _sums_up(layout: Layout, row: Row, sums: dict[str, float], count: int) -> bool:
    """The name Total alone proves nothing, as a filling station may have it."""

    def is_sum(role: str, parts: int = 1) -> bool:
        return math.isclose(_number(layout, row, role) * parts, sums[role], rel_tol=_SUM_TOLERANCE)

    axes = [role for role in sums if role != "demand"]
    has_summed_demand = sums.get("demand", 0) > 0 and is_sum("demand")
    words = [word for cell in row[1] for word in re.split("[ :]", cell)[:2] if word.isalpha()]
    is_called_so = any(map(is_total, words))
    name = name_of(layout, row)
    if is_total(name) and label_key(name) != "total":
        return True
    if not axes:
        is_unnamed = "name" in layout.columns and not cell_of(layout, row, "name")
        return has_summed_demand and (is_called_so or is_unnamed) and _is_bare(layout, row, count)
    has_no_place = not any(cell_of(layout, row, role) for role in axes)
    has_summed_place = count > 1 and all(map(is_sum, axes))
    if is_called_so:
        has_mean_place = count > 1 and all(is_sum(role, count) for role in axes)
        return has_no_place or has_summed_place or has_mean_place
    return count > 2 and has_summed_demand and (has_no_place or has_summed_place)


def _is_bare(layout: Layout, row: Row, count: int) -> bool:
    """Whether it lacks a cell that the stops have. If not, the sum must be too large for chance."""
    own = {layout.columns.get("name"), layout.columns.get("demand")}
    full = [i for i in range(layout.grid.width) if 2 * len(layout.cells(i)) > len(layout.sample)]
    if others := set(full) - own:
        return not all(row[1][i] for i in others) or count >= _FEWEST_SUMMED
    return count >= min(len(layout.sample) - 1, _FEWEST_SUMMED)


def chosen_rows(
    layout: Layout, rows: list[Row], choices: StopChoices
) -> tuple[Row | None, list[Row]]:
    """The depot, unless it is not in the list, and the customers.

    Neither --where nor a workbook's filter takes the depot away.
    """
    hidden = layout.grid.sheet.hidden_rows
    wanted = []
    for line, cells in rows:
        if line in hidden and not layout.keeps_row(line):
            layout.left_out[line] = "hidden (--keep-rows reads them)"
        elif layout.meets_conditions(cells):
            wanted.append((line, cells))
    depots = _marked_depots(layout, wanted) or _marked_depots(layout, rows)
    if choices.depot_at:
        depot = None
    elif choices.depot is not None:
        depot = _named_depot(layout, rows, choices.depot)
    else:
        depot = _only_depot(layout, depots or _idle(layout, wanted) or _idle(layout, rows))
        if not depots and depot not in (rows[0], rows[-1]):
            layout.warnings.append(
                f"{_called(layout, depot)} is taken for the depot only as it has no demand. "
                "If it is a customer, give --depot NAME or --depot-at LAT,LON."
            )
    if others := [row for row in depots if row != depot]:
        names = listed([_called(layout, row) for row in others])
        layout.warnings.append(f"clq plans from one depot, so it leaves out {names}.")
        layout.left_out.update((line, "another depot") for line, _ in others)
    if depot:
        layout.left_out.pop(depot[0], None)
    customers = [row for row in wanted if row != depot and row[0] not in layout.left_out]
    if idle := _idle(layout, customers):
        names = listed([_called(layout, row) for row in idle])
        layout.warnings.append(f"the routes visit {names}, which have no demand.")
    if totals := [row for row in customers if is_total(name_of(layout, row))]:
        remedy = layout.ignoring_rows([line for line, _ in totals], "if it is none")
        layout.warnings.append(f"{_called(layout, totals[0])} is read as a stop. Add {remedy}.")
    if len(customers) > MAX_CUSTOMERS:
        raise InputError(
            f"{layout.grid.sheet.place} passes the limit of {MAX_CUSTOMERS:,} customers."
        )
    if not customers:
        cause = "--where leaves no stop" if layout.choices.where else "give a row for each stop"
        raise InputError(f"{layout.grid.sheet.place}: {cause}, beside the depot.")
    return depot, customers


def _idle(layout: Layout, rows: list[Row]) -> list[Row]:
    if "demand" not in layout.columns:
        return []
    return [row for row in rows if not cell_of(layout, row, "demand").strip("0.,-")]


def _marked_depots(layout: Layout, rows: list[Row]) -> list[Row]:
    """By the column of marks; or else by a name, or by a mark in any other column."""
    if "depot" in layout.columns:
        heading = layout.names[layout.columns["depot"]].lower()
        is_flag = "depot" in heading or "depot" in layout.choices.columns
        marks = {*_DEPOT_WORDS, *(_YES if is_flag else ())}
        marked = [row for row in rows if cell_of(layout, row, "depot").lower() in marks]
        if marked:
            return [row for row in marked if not layout.keeps_row(row[0])] or marked
    rows = [row for row in rows if not layout.keeps_row(row[0])]
    idle = _idle(layout, rows)
    # With a demand, the Home Depot is a customer.
    found = [row for row in rows if label_key(name_of(layout, row)) in _DEPOT_WORDS]
    found += [row for row in idle if _DEPOT_WORDS & set(words_of(name_of(layout, row)))]
    found += [row for row in idle if _DEPOT_WORDS & set(map(label_key, row[1]))]
    return sorted(dict(found).items())


def _named_depot(layout: Layout, rows: list[Row], wanted: str) -> Row:
    key = label_key(wanted)
    found = (
        [row for row in rows if label_key(name_of(layout, row)) == key]
        or [row for row in rows if label_key(cell_of(layout, row, "id")) == key]
        or [row for row in rows if f"#{row[0]}" == key]
    )
    if not found and not layout.columns.keys() & {"name", "id"}:
        found = [row for place, row in enumerate(rows, 1) if str(place) == key]
    if not found:
        advice = suggestion(wanted, [name_of(layout, row) for row in rows])
        raise InputError(f"--depot is {shown(wanted)}, which is no stop. {advice}")
    if len(found) > 1:
        remedies = [Remedy(["--depot", f"#{line}"]) for line, _ in found]
        raise layout.stop(f"{len(found)} rows are called {shown(wanted)}.", *remedies)
    if _number(layout, found[0], "demand"):
        layout.warnings.append(f"the demand of the depot, {shown(wanted)}, is left out.")
    return found[0]


def _only_depot(layout: Layout, found: list[Row]) -> Row:
    def choosing(row: Row, when: str = "") -> Remedy:
        name = name_of(layout, row)
        is_plain = [name_of(layout, other) for other in found].count(name) == 1
        is_plain = is_plain and bool(re.fullmatch(r"[^-#`][^`]*", name))
        return Remedy(["--depot", name if is_plain else f"#{row[0]}"], when)

    if not found:
        raise layout.stop(
            "no row is the depot. Name one with --depot NAME, or give its place with "
            "--depot-at LAT,LON or X,Y."
        )
    if len(found) > 1:
        rivals = listed([_called(layout, row) for row in found])
        cause = f"the depot may be any of {rivals}, and clq models one."
        raise layout.stop(cause, *map(choosing, found[:8]))
    if demand := _number(layout, found[0], "demand"):
        remedy = choosing(found[0], "to leave that out")
        raise layout.stop(f"the depot has demand {demand:g}.", remedy, line=found[0][0])
    return found[0]
