"""An instance from a spreadsheet with a row for each stop."""

import dataclasses
from pathlib import Path

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, listed, shown, suggestion
from clquatre_cli.base.system.files import unguarded
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.tabular.cells import NumberReader
from clquatre_cli.base.tabular.grid import Grid, find_grid
from clquatre_cli.base.tabular.sheets import read_sheets
from clquatre_cli.base.values import label_key
from clquatre_cli.cvrp.model.distances import embedded
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.options import MAX_CUSTOMERS
from clquatre_cli.cvrp.readers.arrays import unlimited_instance
from clquatre_cli.cvrp.readers.checks import MAX_MAGNITUDE, check_degrees
from clquatre_cli.cvrp.readers.road_matrix import read_road_matrix
from clquatre_cli.cvrp.readers.stop_columns import header_score, place_columns

_DEPOT_WORDS = ("depot", "warehouse")
_YES = ("1", "1.0", "true", "yes", "y", "x")


def read_stops(
    path: Path, distances: Path | None, depot: str | None, encoding: str | None
) -> Instance:
    """Its capacity is yet to be set."""
    table = _Table(_grid(path, encoding), needs_points=distances is None)
    names, home = table.names(), table.depot(depot)
    order = [home, *(i for i in range(len(names)) if i != home)]
    demands = table.amounts("demand", home)
    if demands[home]:
        raise InputError(f"{table.at(home)}: the depot has demand {demands[home]:g}. Give it 0.")
    roads = None if distances is None else read_road_matrix(distances, names, encoding)
    matrix = None if roads is None else roads[np.ix_(order, order)]
    on_earth, points = "latitude" in table.columns, table.points()
    if on_earth and points is not None:
        check_degrees(points, table.at)
    table.describe(names[home], has_roads=matrix is not None)
    places = embedded(np.asarray(matrix)) if points is None else points[order]
    return dataclasses.replace(
        unlimited_instance(path.stem, places, matrix, demands[order], on_earth),
        names=[names[i] for i in order],
        node_ids=[i + 1 for i in order],
        service_times=table.amounts("service", None)[order] * (np.arange(len(order)) > 0),
    )


def _grid(path: Path, encoding: str | None) -> Grid:
    sheets = read_sheets(path, encoding)
    grids = [grid for sheet in sheets if (grid := find_grid(sheet, header_score))]
    if not grids:
        raise InputError(f"{path}: found no header. Start with `name,latitude,longitude,demand`.")
    fitting = [grid for grid in grids if header_score(grid.header) > 1] or grids[:1]
    if len(fitting) > 1:
        names = listed([shown(grid.sheet.name) for grid in fitting])
        raise InputError(f"{path}: the sheets {names} all hold stops. Keep one.")
    if skipped := [shown(sheet.name) for sheet in sheets if sheet is not fitting[0].sheet]:
        note(f"Skipped, as they hold no stops: the sheets {listed(skipped)}.")
    return fitting[0]


class _Table:
    def __init__(self, grid: Grid, needs_points: bool) -> None:
        self._grid, self.columns = grid, place_columns(grid, needs_points)
        self._lines: list[int] = []
        self._cells: dict[str, list[str]] = {role: [] for role in self.columns}
        for line, cells in grid.rows(grid.width - 1 in self.columns.values()):
            self._lines.append(line)
            for role, i in self.columns.items():
                self._cells[role].append(cells[i])
            if len(self._lines) > MAX_CUSTOMERS + 1:
                raise InputError(
                    f"{grid.sheet.place} passes the limit of {MAX_CUSTOMERS:,} customers."
                )
        if len(self._lines) < 2:
            raise InputError(f"{grid.sheet.place}: give a row for the depot and one for each stop.")
        words = [
            w for role, own in self._cells.items() if role not in ("name", "depot") for w in own
        ]
        if any("," in word for word in self._cells.get("latitude", ())):
            words.append("0,5")  # a latitude has no thousands, so its comma is a decimal mark
        self._number = NumberReader(words)

    def at(self, row: int) -> str:
        return self._grid.sheet.at(self._lines[row])

    def names(self) -> list[str]:
        cells = self._cells.get("name", [""] * len(self._lines))
        names = [" ".join(unguarded(cell).split()) or str(i) for i, cell in enumerate(cells, 1)]
        for i, name in enumerate(names):
            if len(name) > 200 or not name.isprintable():
                raise InputError(
                    f"{self.at(i)}: the name is {shown(name)}. Give up to 200 printable characters."
                )
        return names

    def _numbers(self, role: str, optional_row: int | None = None) -> Floats:
        numbers = np.zeros(len(self._lines))
        for i, cell in enumerate(self._cells.get(role, ())):
            try:
                if cell or not (i == optional_row or role == "service"):
                    numbers[i] = self._number(role, cell)
                if abs(numbers[i]) > MAX_MAGNITUDE:
                    raise InputError(f"{role} is {shown(cell)}. Give a number up to 1e15.")
            except InputError as error:
                raise InputError(f"{self.at(i)}: {error}") from None
        return numbers

    def amounts(self, role: str, optional_row: int | None) -> Floats:
        amounts = self._numbers(role, optional_row)
        if amounts[i := int(amounts.argmin())] < 0:
            raise InputError(f"{self.at(i)}: {role} is {amounts[i]:g}. Give 0 or more.")
        return amounts

    def points(self) -> Floats | None:
        roles = [role for role in ("latitude", "longitude", "x", "y") if role in self.columns]
        return np.column_stack([self._numbers(role) for role in roles]) if roles else None

    def depot(self, wanted: str | None) -> int:
        """The one that is asked for, marked or called so; failing that, the one without demand."""
        names = list(map(label_key, self.names()))
        is_flag = (
            "depot" in self.columns and "depot" in self._grid.header[self.columns["depot"]].lower()
        )
        marks = (*_DEPOT_WORDS, *(_YES if is_flag else ()))
        idle = [i for i, cell in enumerate(self._cells["demand"]) if not cell.strip("0.,")]
        found = (
            [i for i, cell in enumerate(self._cells.get("depot", ())) if cell.lower() in marks]
            or [i for i, name in enumerate(names) if name in _DEPOT_WORDS]
            or idle
        )
        if wanted is not None and not (
            found := [i for i, n in enumerate(names) if n == label_key(wanted)]
        ):
            raise InputError(
                f"--depot is {shown(wanted)}, which is no stop. {suggestion(wanted, self.names())}"
            )
        if len(found) == 1:
            return found[0]
        rivals = listed([shown(self.names()[i]) for i in found])
        cause = (
            f"the depot may be any of {rivals}, and clq models one"
            if found
            else "no row is the depot"
        )
        raise InputError(f"{self._grid.sheet.place}: {cause}. Call it Depot, or give --depot NAME.")

    def describe(self, depot: str, has_roads: bool) -> None:
        header, used = self._grid.header, self.columns.values()
        roles = [
            r if r == header[i].lower() else f"{r} from {shown(header[i])}"
            for r, i in self.columns.items()
        ]
        unused = [shown(name) for i, name in enumerate(header) if name and i not in used]
        note(
            f"{self._grid.sheet.place} is read as the depot {shown(depot)} and "
            f"{len(self._lines) - 1:,} "
            f"stops: {', '.join(roles)}{f'; not used: {listed(unused)}' if unused else ''}."
        )
        if not has_roads:
            note(
                "Distances are straight lines, not roads. For roads, give a matrix with "
                "--distances."
            )
        if "x" in self.columns and not has_roads:
            points = np.asarray(self.points())
            if (
                np.ptp(points, axis=0).max() < 3 < np.abs(points).max() <= 180
                and (points % 1).any()
            ):
                note("Warning: x and y look like degrees. If so, call them longitude and latitude.")
