"""Road distances between the stops of a list, from a file in any of their layouts."""

from pathlib import Path

from clquatre_cli.base.errors import InputError, listed, shown
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.tabular.choices import Choices
from clquatre_cli.base.tabular.layout import Remedy, refusal
from clquatre_cli.base.tabular.selection import chosen_sheets
from clquatre_cli.base.tabular.sheets import Sheet, read_sheets
from clquatre_cli.cvrp.readers.checks import false_zeros, with_forbidden_arcs
from clquatre_cli.cvrp.readers.osrm import is_json, read_osrm
from clquatre_cli.cvrp.readers.road_labels import Roads
from clquatre_cli.cvrp.readers.road_matrix import matrix_grid, read_matrix
from clquatre_cli.cvrp.readers.road_pairs import pairs_layout, read_pairs
from clquatre_cli.cvrp.readers.stop_list import StopList


def read_roads(path: Path, stops: StopList, choices: Choices, labels: str | None) -> Roads:
    """`labels` is the value of --matrix-labels."""
    roads = read_osrm(path, stops) if is_json(path) else _read_table(path, stops, choices, labels)
    roads.matrix = with_forbidden_arcs(roads.matrix, str(path))
    _require_true_zeros(path, stops, roads)
    return roads


def _read_table(path: Path, stops: StopList, choices: Choices, labels: str | None) -> Roads:
    notes: list[str] = []
    sheets = chosen_sheets(read_sheets(path, choices.encoding), choices.sheets, notes)
    sheets = [sheet for sheet in sheets if sheet.place != stops.layout.grid.sheet.place] or sheets
    found: dict[str, Roads] = {}
    refusals: list[InputError] = []
    for sheet in sheets:
        try:
            if roads := _read_sheet(sheet, stops, choices, labels):
                roads.options += ["--matrix-sheet", sheet.name] if sheet.is_in_workbook else []
                found[sheet.name] = roads
        except InputError as error:
            refusals.append(error)
    if not found and not refusals:
        raise InputError(f"{path} has neither a matrix, nor rows such as `from,to,km`.")
    if not found:
        raise refusals[0]
    if len(found) > 1:
        remedies = [Remedy(["--matrix-sheet", name]) for name in found]
        raise refusal(str(path), f"{len(found)} sheets hold distances.", *remedies)
    if skipped := [shown(sheet.name) for sheet in sheets if sheet.name not in found]:
        notes.append(f"Skipped, as they do not fit the stops: the sheets {listed(skipped)}.")
    for text in (*notes, *(f"Warning: {error}" for error in refusals)):
        note(text)
    return next(iter(found.values()))


def _read_sheet(
    sheet: Sheet, stops: StopList, choices: Choices, labels: str | None
) -> Roads | None:
    if not labels and (layout := pairs_layout(sheet, choices)):
        return read_pairs(layout, stops)
    grid = matrix_grid(sheet)
    return read_matrix(grid, stops, labels) if grid else None


def _require_true_zeros(path: Path, stops: StopList, roads: Roads) -> None:
    unplaced, pair = false_zeros(roads.matrix)
    layout = stops.layout
    if doubted := [node for node in unplaced if not layout.keeps_row(stops.rows[node][0])]:
        lines = [stops.rows[node][0] or 1 for node in doubted]
        may_leave = 0 not in doubted and len(doubted) < len(stops.rows) - 1
        raise refusal(
            str(path),
            f"every distance to or from {listed([shown(stops.names[node]) for node in doubted])} "
            "is 0, which map services give for a place that they cannot reach.",
            *([layout.ignoring_rows(lines, "to plan without such stops")] if may_leave else []),
            layout.keeping_rows(lines, "if the zeros are true"),
        )
    if pair and not unplaced:
        first, second = (shown(stops.names[node]) for node in pair)
        layout.warnings.append(
            f"{path} gives 0 from {first} to {second}, which its other distances put apart. "
            "For no way, give inf."
        )
