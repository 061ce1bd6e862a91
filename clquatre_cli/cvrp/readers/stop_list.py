"""The values in a list of stops, with the depot first."""

import functools
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.system.files import unguarded
from clquatre_cli.base.tabular.cells import NumberReader
from clquatre_cli.base.tabular.layout import Layout, refusal
from clquatre_cli.base.tabular.roles import words_of
from clquatre_cli.base.tabular.sheets import Row
from clquatre_cli.cvrp.model.units import MINUTES, unit_among
from clquatre_cli.cvrp.readers.checks import MAX_MAGNITUDE, check_degrees

ADDED_DEPOT = "Depot"  # the name of one that --depot-at gives
_LONGEST_NAME, _LONGEST_MARK = 200, 40
_NUMERIC_ROLES = ("latitude", "longitude", "x", "y", "demand", "service")
_DURATION = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
POINT = re.compile(r"[(\[]?\s*([+-]?\d+(?:\.\d+)?)\s*[,; ]\s*([+-]?\d+\.\d+|0)\s*[)\]]?", re.ASCII)


@dataclass
class StopList:
    layout: Layout
    rows: list[Row]  # a depot that is not in the list has line 0, and empty cells
    lines: list[int]  # of all listed stops in the file's order, also those that are not chosen
    depot_at: tuple[float, float] | None

    def column(self, i: int) -> list[str]:
        return [" ".join(unguarded(cells[i]).split()) for _, cells in self.rows]

    def _cells(self, role: str) -> list[str]:
        i = self.layout.columns.get(role)
        return [""] * len(self.rows) if i is None else self.column(i)

    def label_by(self, i: int) -> None:
        """A table of distances has shown that this column labels the stops."""
        roles = self.layout.columns
        roles["name" if "id" in roles and "name" not in roles else "id"] = i
        vars(self).pop("names", None)

    def at(self, node: int) -> str:
        line = self.rows[node][0]
        return self.layout.grid.sheet.at(line) if line else "--depot-at"

    @functools.cached_property
    def positions(self) -> list[int]:
        """Each node's place in the list, from 1."""
        places = {line: place for place, line in enumerate(self.lines, 1)}
        return [places.get(line, 0) for line, _ in self.rows]

    @functools.cached_property
    def names(self) -> list[str]:
        """No two are alike: one that repeats gets a cell of its row that tells it apart."""
        given = zip(self._cells("name"), self._cells("id"), self.positions, strict=True)
        names = [
            name or own or (str(place) if place else ADDED_DEPOT) for name, own, place in given
        ]
        for node, name in enumerate(names):
            if len(name) > _LONGEST_NAME or not name.isprintable():
                raise InputError(
                    f"{self.at(node)}: the name is {shown(name)}. Give up to {_LONGEST_NAME} "
                    "printable characters."
                )
        uses, layout = Counter(names), self.layout
        if len(uses) == len(names):
            return names
        columns = [i for role, i in layout.columns.items() if role == "id"] + layout.unused()
        lines = [f"{layout.grid.sheet.row_word} {line}" for line, _ in self.rows]
        for marks in (*map(self.column, columns), lines):
            marked = [
                f"{name} ({mark[:_LONGEST_MARK]})" if uses[name] > 1 and mark else name
                for name, mark in zip(names, marks, strict=True)
            ]
            if len(set(marked)) == len(marked) and all(map(str.isprintable, marked)):
                break
        return marked

    @property
    def ids(self) -> list[int]:
        """The list's own, if they are whole numbers; or else the stops' places in it."""
        for cells in (self._cells("id"), self._cells("name")):
            if all(re.fullmatch(r"\d{1,15}", cell, re.ASCII) for cell in cells):
                ids = list(map(int, cells))
                if len(set(ids)) == len(ids):
                    return ids
        return self.positions

    @property
    def details(self) -> dict[str, list[object]]:
        """What a plan carries along: each stop's row, and the columns that it has no use for."""
        layout = self.layout
        planned = {i for role, i in layout.columns.items() if role not in ("id", "service")}
        details: dict[str, list[object]] = {"row": [line or "" for line, _ in self.rows]}
        for i in range(layout.grid.width):
            if i not in planned and layout.names[i]:
                name = layout.names[i] + (f" #{i + 1}" if layout.names[i] in details else "")
                details[name] = [unguarded(cells[i]) for _, cells in self.rows]
        return details

    @functools.cached_property
    def _number(self) -> NumberReader:
        words = [cell for role in _NUMERIC_ROLES for cell in self._cells(role)]
        if any("," in word for word in self._cells("latitude")):
            words.append("0,5")  # a latitude has no thousands, so its comma is a decimal mark
        return NumberReader(words)

    def _numbers(self, role: str, first: int = 0) -> Floats:
        """Those of the nodes before `first` are 0."""
        numbers = np.zeros(len(self.rows))
        for node, cell in list(enumerate(self._cells(role)))[first:]:
            try:
                numbers[node] = self._value(role, cell)
            except InputError as error:
                remedies = [self.layout.ignoring_rows([self.rows[node][0]])] if node else []
                raise refusal(self.at(node), str(error), *remedies) from None
        return numbers

    def _value(self, role: str, cell: str) -> float:
        if role == "service" and (match := _DURATION.fullmatch(cell)):
            hours, minutes, seconds = (int(part or 0) for part in match.groups())
            return hours * MINUTES["h"] + minutes + seconds * MINUTES["s"]
        number = self._number(role, cell) if cell or role != "service" else 0.0
        if abs(number) > MAX_MAGNITUDE:
            raise InputError(f"{role} is {shown(cell)}. Give a number up to 1e15.")
        if number < 0 and role in ("demand", "service"):
            raise InputError(f"{role} is {number:g}. Give 0 or more.")
        return number

    @property
    def demands(self) -> Floats:
        if "demand" not in self.layout.columns:
            return np.append(0.0, np.ones(len(self.rows) - 1))
        return self._numbers("demand", first=1)

    @property
    def service_times(self) -> Floats:
        return self._numbers("service", first=1)

    @property
    def service_unit(self) -> str:
        if any(map(_DURATION.fullmatch, self._cells("service"))):
            return "min"
        i = self.layout.columns.get("service")
        return "" if i is None else unit_among(words_of(self.layout.names[i]))

    @property
    def on_earth(self) -> bool:
        return bool(self.layout.columns.keys() & {"latitude", "latlon", "lonlat"})

    @functools.cached_property
    def points(self) -> Floats | None:
        roles, first = self.layout.columns, int(self.depot_at is not None)
        if "latlon" in roles or "lonlat" in roles:
            points = (
                self._pairs("latlon", first)
                if "latlon" in roles
                else self._pairs("lonlat", first)[:, ::-1]
            )
        elif axes := [role for role in ("latitude", "longitude", "x", "y") if role in roles]:
            points = np.column_stack([self._numbers(role, first) for role in axes])
        else:
            return None
        if self.depot_at:
            points[0] = self.depot_at
        if self.on_earth:
            check_degrees(points, self.at)
        return points

    def _pairs(self, role: str, first: int) -> Floats:
        points = np.zeros((len(self.rows), 2))
        for node, cell in list(enumerate(self._cells(role)))[first:]:
            if not (match := POINT.fullmatch(cell)):
                raise InputError(f"{self.at(node)}: the place is {shown(cell)}. Write 48.85, 2.35.")
            points[node] = float(match[1]), float(match[2])
        return points
