"""Which row of a table of distances belongs to which stop."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.system.files import unguarded
from clquatre_cli.base.tabular.choices import NOWHERE
from clquatre_cli.base.tabular.layout import Remedy, refusal
from clquatre_cli.base.values import label_key
from clquatre_cli.cvrp.readers.stop_list import ADDED_DEPOT, StopList

_WHOLE = re.compile(r"0*(\d+?)(\.0+)?", re.ASCII)


@dataclass
class Roads:
    matrix: Floats  # in the order of the nodes
    unit: str
    reading: str  # the note on how the file was understood
    options: list[str] = field(default_factory=list)  # that state it


class Match(NamedTuple):
    places: list[int]  # each node's, along one side of the table
    how: str


def key_of(label: str) -> str:
    """7, 7.0 and 007 are one label, as spreadsheets turn one into another."""
    key = label_key(" ".join(unguarded(label).split()))
    return match[1] if (match := _WHOLE.fullmatch(key)) else key


def _label_columns(stops: StopList) -> dict[int, list[str]]:
    """The keys in each column that may label the stops, the likeliest first."""
    layout = stops.layout
    stated = layout.choices.columns.get("id", NOWHERE).lower() != NOWHERE
    columns = [layout.columns[role] for role in ("name", "id") if role in layout.columns]
    if stated:
        columns = [layout.columns["id"], *columns]
    elif "id" not in layout.choices.columns:
        columns += layout.unused()
    added = [key_of(ADDED_DEPOT)] if stops.depot_at else []
    return {i: added + list(map(key_of, stops.column(i)))[len(added) :] for i in columns}


def match_labels(place: str, stops: StopList, side: list[str]) -> Match:
    """By whichever column of the list holds these labels."""
    layout, keys = stops.layout, list(map(key_of, side))
    places = {key: k for k, key in enumerate(keys)}
    columns = _label_columns(stops)
    if stops.depot_at and key_of(ADDED_DEPOT) not in places:  # it has the one label that is left
        for own in columns.values():
            own[:1] = spare if len(spare := list(places.keys() - set(own))) == 1 else own[:1]
    if len(places) < len(keys):
        if list(columns.values())[:1] == [[keys[k - 1] for k in stops.positions if k <= len(keys)]]:
            return match_positions(place, stops, len(keys))
        raise InputError(
            f"{place}: two rows or columns have one label, so they are not told apart."
        )
    matches = {
        i: [places[key] for key in own]
        for i, own in columns.items()
        if places.keys() >= set(own) and len(set(own)) == len(own)
    }
    if matches:
        i, found = next(iter(matches.items()))
        if i not in layout.used() and any(other != found for other in matches.values()):
            remedies = [Remedy(["--columns", f"id={layout.handle(i)}"]) for i in matches]
            raise refusal(place, "several columns of the list hold its labels.", *remedies)
        if i not in layout.used():
            stops.label_by(i)
        return Match(found, f"by the list's column {layout.called(i)}")
    if places.keys() >= set(own := list(map(key_of, stops.names))):
        return Match([places[key] for key in own], "by name")
    if keys in ([str(k + first) for k in range(len(keys))] for first in (0, 1)):
        return match_positions(place, stops, len(keys))
    own = max(columns.values(), key=lambda own: len(places.keys() & own), default=own)
    absent = [node for node, key in enumerate(own) if key not in places]
    if not absent:
        raise InputError(f"{place}: two stops have one name, so their rows cannot be told apart.")
    lines = [stops.rows[node][0] for node in absent]
    may_leave = 0 not in absent and len(absent) < len(own) - 1
    raise refusal(
        place,
        f"it has no row and column for {shown(stops.names[absent[0]])}. Label them as the stops.",
        *([layout.ignoring_rows(lines, "to plan without such stops")] if may_leave else []),
    )


def match_positions(place: str, stops: StopList, size: int) -> Match:
    """The table follows the list's order: of the stops that are chosen, or of all."""
    layout, lines = stops.layout, [line for line, _ in stops.rows]
    everyone = sorted({*stops.lines, *lines})
    order = sorted(lines) if size == len(lines) else everyone
    if size != len(order):
        raise InputError(f"{place} has {size} rows, for {len(lines)} stops with the depot.")
    rank = {line: k for k, line in enumerate(order)}
    places = [rank[line] for line in lines]
    # A list that was sorted after the table was made still has its old order in such a column.
    for i, keys in _label_columns(stops).items():
        for first in (0, 1):
            if set(keys) == {str(k + first) for k in range(size)}:
                own = [int(key) - first for key in keys]
                if layout.choices.columns.get("id") and i == layout.columns.get("id"):
                    return Match(own, f"by the list's column {layout.called(i)}")
                if own != places and "id" not in layout.choices.columns:
                    raise refusal(
                        place,
                        f"the list's column {layout.called(i)} numbers the stops in another order "
                        "than that of its rows.",
                        Remedy(["--columns", f"id={layout.handle(i)}"], "to go by those numbers"),
                        Remedy(["--columns", f"id={NOWHERE}"], "to go by the order of the rows"),
                    )
    return Match(places, "by position, in the list's order")
