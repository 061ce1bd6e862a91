"""An instance from a spreadsheet with a row for each stop, and a note on how it was understood."""

import dataclasses
from pathlib import Path

import numpy as np

from clquatre_cli.base.errors import InputError, listed, shown
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.tabular.explanation import explanation
from clquatre_cli.base.tabular.grid import find_grid
from clquatre_cli.base.tabular.layout import Layout, Remedy, refusal
from clquatre_cli.base.tabular.selection import chosen_sheets, require_known_columns
from clquatre_cli.base.tabular.sheets import read_sheets
from clquatre_cli.cvrp.model.distances import embedded
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.readers.arrays import unlimited_instance
from clquatre_cli.cvrp.readers.roads import read_roads
from clquatre_cli.cvrp.readers.stop_choices import StopChoices
from clquatre_cli.cvrp.readers.stop_columns import header_score, holds_stops, lay_out
from clquatre_cli.cvrp.readers.stop_list import StopList
from clquatre_cli.cvrp.readers.stop_rows import chosen_rows, listed_rows
from clquatre_cli.cvrp.readers.unmodelled import require_plain_deliveries

_TOWN_DEGREES = 3  # the stops of one day lie within so many


def read_stops(path: Path, choices: StopChoices) -> tuple[Instance, str]:
    """The instance, whose capacity is yet to be set, and the text of --explain."""
    layout = _sheet_of_stops(path, choices)
    require_known_columns([layout], choices.table)
    lay_out(layout, needs_points=choices.distances is None)
    rows = listed_rows(layout)
    depot, customers = chosen_rows(layout, rows, choices)
    require_plain_deliveries(layout, depot, customers)
    first = depot or (0, [""] * layout.grid.width)
    stops = StopList(layout, [first, *customers], [line for line, _ in rows], choices.depot_at)
    demands, points = stops.demands, stops.points
    roads = None
    if choices.distances:
        roads = read_roads(choices.distances, stops, choices.matrix, choices.matrix_labels)
    matrix = roads.matrix if roads else None
    places = embedded(np.asarray(matrix)) if points is None else points
    instance = unlimited_instance(path.stem, places, matrix, demands, stops.on_earth)
    instance = dataclasses.replace(
        instance,
        names=stops.names,
        node_ids=stops.ids,
        service_times=stops.service_times,
        service_unit=stops.service_unit,
        unit=roads.unit if roads else instance.unit,
        details=stops.details,
    )
    _describe(stops, roads.reading if roads else None)
    home = ["--depot", f"#{first[0]}"] if depot else ["--depot-at={},{}".format(*places[0])]
    return instance, explanation([layout], [*home, *(roads.options if roads else ())])


def _sheet_of_stops(path: Path, choices: StopChoices) -> Layout:
    table, notes = choices.table, list[str]()
    sheets = chosen_sheets(read_sheets(path, table.encoding), table.sheets, notes)
    stated = set(table.columns.values())

    def score(cells: list[str]) -> int:
        return header_score(cells) + len(stated.intersection(cells))

    grids = [grid for sheet in sheets if (grid := find_grid(sheet, score, table.header))]
    if not grids:
        raise InputError(
            f"{path}: found no header. Start with `name,latitude,longitude,demand`, or give its "
            "row with --header."
        )
    layouts = [Layout(grid, table) for grid in grids]
    fitting = list(filter(holds_stops, layouts))
    fitting = [layout for layout in fitting if score(layout.names) > 1] or fitting or layouts
    if len(fitting) > 1:
        names = [layout.grid.sheet.name for layout in fitting]
        cause = f"the sheets {listed(list(map(shown, names)))} may each hold the stops."
        raise refusal(str(path), cause, *(Remedy(["--sheet", name]) for name in names))
    if skipped := [shown(sheet.name) for sheet in sheets if sheet is not fitting[0].grid.sheet]:
        notes.append(f"Skipped, as they hold no stops: the sheets {listed(skipped)}.")
    for text in notes:
        note(text)
    return fitting[0]


def _describe(stops: StopList, roads: str | None) -> None:
    layout = stops.layout
    if not layout.columns.keys() & {"name", "id"}:
        layout.remarks.append("the stops have no names, so they are numbered in the list's order")
    note(
        f"{layout.grid.sheet.place} is read as the depot {shown(stops.names[0])} and "
        f"{len(stops.rows) - 1:,} stops: {layout.describe()}."
    )
    note(roads or "Distances are straight lines, not roads. For roads, give them with --distances.")
    if "x" in layout.columns and not roads:
        points = np.asarray(stops.points)
        span, farthest = np.ptp(points, axis=0).max(), np.abs(points).max()
        if span < _TOWN_DEGREES < farthest <= 180 and (points % 1).any():
            x, y = (layout.handle(layout.columns[role]) for role in "xy")
            remedy = Remedy(["--columns", f"longitude={x},latitude={y}"])
            layout.warnings.append(f"x and y look like degrees. If so, add {remedy}.")
    for warning in layout.warnings:
        note(f"Warning: {warning}")
