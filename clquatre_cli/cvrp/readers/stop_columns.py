"""Proposing what each column of a list of stops holds, from its name and its cells."""

import itertools

from clquatre_cli.base.tabular.cells import counts_up
from clquatre_cli.base.tabular.choices import NOWHERE
from clquatre_cli.base.tabular.grid import CERTAIN
from clquatre_cli.base.tabular.layout import Layout, Remedy, columns_remedy
from clquatre_cli.base.tabular.roles import (
    Vocabulary,
    choose_column,
    take_named_roles,
    take_stated_roles,
    words_of,
)
from clquatre_cli.cvrp.readers.stop_list import POINT
from clquatre_cli.cvrp.readers.unmodelled import holds_times

VOCABULARY = Vocabulary(
    {
        "name": "name stop stopname customer customername client label place location site address",
        "id": "id",
        "x": "x xcoord xcoordinate easting",
        "y": "y ycoord ycoordinate northing",
        "latitude": "latitude lat",
        "longitude": "longitude lon lng long",
        "latlon": "latlon latlng latlong",  # both in one cell
        "lonlat": "lonlat lnglat",
        "demand": "demand demands load quantity qty weight volume amount units parcels pallets",
        "depot": "depot isdepot type kind role",
        "service": "servicetime service",
    }
)
AXES = (("latitude", "longitude"), ("x", "y"), ("latlon",), ("lonlat",))
PLACE_ROLES = tuple(role for axes in AXES for role in axes)

# A role's word may also stand among others, as in `weight_lbs` or `Store No`.
_WORDS = {
    **{role: set(VOCABULARY.names[role]) for role in ("x", "y", "latitude", "longitude")},
    "demand": {*VOCABULARY.names["demand"], "kg", "lbs"},
    "service": {"service", "servicetime", "dwell", "unloading"},
    "id": {"id", "no", "nr", "number", "code", "ref"},
    "name": {"name"},
}
# These make something else of it, as in `service fee` or `max weight`.
_OTHER_THINGS = {
    *("price", "cost", "fee", "charge", "paid", "due", "total", "max", "capacity", "limit", "unit"),
    *("type", "class", "level", "phone", "zip", "postal", "post", "house"),
    *("vehicle", "driver", "contact", "depot"),
}
_NOT_A_LOAD = {"time", "minutes", "min", "id", "no", "eur", "usd", "gbp", "pickup", "return"}


def roles_in(name: str) -> set[str]:
    if role := VOCABULARY.role_of(name):
        return {role}
    words = set(words_of(name))
    # A total weight is still a weight, and a total amount is money.
    if words & _OTHER_THINGS - ({"total"} if "amount" not in words else set()):
        return set()
    roles = {role for role, own in _WORDS.items() if own & words}
    return roles - {"demand"} if words & _NOT_A_LOAD or "service" in roles else roles


def header_score(cells: list[str]) -> int:
    roles = {role for cell in cells if len(words_of(cell)) < 5 for role in roles_in(cell)}
    is_certain = "demand" in roles and len(roles) > 2 and sum(map(bool, cells)) > 2
    return CERTAIN if is_certain else len(roles)


def holds_stops(layout: Layout) -> bool:
    """A sheet of vehicles or of remarks has neither demands nor places."""
    stated = [layout.columns_named(name) for name in layout.choices.columns.values()]
    return any(stated) or any(roles_in(name) & {"demand", *PLACE_ROLES} for name in layout.names)


def lay_out(layout: Layout, needs_points: bool) -> None:
    take_stated_roles(layout)
    _take_places(layout, needs_points)
    _take_demand(layout)
    take_named_roles(layout, VOCABULARY, ["depot"])
    _take_service(layout)
    _take_names(layout)


def _is_open(layout: Layout, role: str) -> bool:
    return role not in layout.columns and role not in layout.choices.columns


def _candidates(layout: Layout, role: str) -> list[int]:
    return [i for i in layout.unused() if role in roles_in(layout.names[i])]


def _take_places(layout: Layout, needs_points: bool) -> None:
    stated = [axes for axes in AXES if layout.columns.keys() & set(axes)]
    for axes in stated or AXES:
        take_named_roles(layout, VOCABULARY, axes)
    begun = [axes for axes in AXES if layout.columns.keys() & set(axes)]
    for role in [role for axes in begun or AXES[:2] for role in axes if _is_open(layout, role)]:
        found = [i for i in _candidates(layout, role) if layout.is_numeric(i)]
        if len(found) > 1 and needs_points:
            raise choose_column(layout, role, found)
        if len(found) == 1:
            layout.columns[role] = found[0]
    present = [axes for axes in AXES if layout.columns.keys() >= set(axes)]
    if len(present) > 1 and stated:
        raise layout.stop("--columns gives the stops' places twice. Remove one.")
    if len(present) > 1:
        pairs = [{role: layout.handle(layout.columns[role]) for role in axes} for axes in present]
        raise layout.stop(
            "it has the stops' places twice.", *(columns_remedy(**own) for own in pairs)
        )
    if not present and (needs_points or stated):
        cause = "no columns give `latitude` and `longitude`, or `x` and `y`, and no --distances."
        raise layout.stop(f"{cause} {layout.list_of_columns()}", *_ways_to_place(layout))
    for role in set(PLACE_ROLES) - set(present[0] if present else ()):
        layout.columns.pop(role, None)


def _ways_to_place(layout: Layout) -> list[Remedy]:
    remedies = []
    for i in range(layout.grid.width):
        if layout.cells(i) and all(map(POINT.fullmatch, layout.cells(i)[:5])):
            remedies += [
                columns_remedy(latlon=layout.handle(i)),
                columns_remedy(lonlat=layout.handle(i)),
            ]
    free = sorted(
        {*layout.unused(), *(layout.columns.get(role, -1) for role in PLACE_ROLES)} - {-1}
    )
    numeric = [i for i in free if layout.is_numeric(i) and not counts_up(layout.cells(i))]
    numeric = [i for i in numeric if roles_in(layout.names[i]) <= set(PLACE_ROLES)]
    fractional = [i for i in numeric if any(number % 1 for number in layout.numbers(i))]
    columns = fractional if len(fractional) > 1 else numeric
    for i, j in itertools.pairwise(columns):
        first, second = layout.handle(i), layout.handle(j)
        if i in fractional and max(map(abs, layout.numbers(i) + layout.numbers(j))) <= 180:
            remedies.append(columns_remedy(latitude=first, longitude=second))
            remedies.append(columns_remedy(latitude=second, longitude=first))
        remedies.append(columns_remedy(x=first, y=second))
    return remedies


def _take_demand(layout: Layout) -> None:
    if not _is_open(layout, "demand"):
        return
    named = _candidates(layout, "demand")
    found = [i for i in named if layout.is_numeric(i)] or named
    called_so = [i for i in found if {"demand", "demands"} & set(words_of(layout.names[i]))]
    exactly_so = [i for i in called_so if VOCABULARY.role_of(layout.names[i])]
    found = exactly_so or called_so or found
    if len(found) > 1:
        raise choose_column(layout, "demand", found)
    if not found:
        numeric = [i for i in layout.unused() if layout.is_numeric(i)]
        raise layout.stop(
            f"no column gives the `demand`. {layout.list_of_columns()}",
            columns_remedy("if each stop counts as 1", demand=NOWHERE),
            *(columns_remedy(demand=layout.handle(i)) for i in numeric),
        )
    layout.columns["demand"] = found[0]


def _take_service(layout: Layout) -> None:
    """`service` may also head words, such as Express."""
    found = [i for i in _candidates(layout, "service") if layout.is_numeric(i)]
    found = [
        i for i in found if not {"start", "end", "from", "to"} & set(words_of(layout.names[i]))
    ]
    found = [i for i in found if "id" not in roles_in(layout.names[i])]
    found = VOCABULARY.columns_for("service", layout, found)[:1] or found
    if found and _is_open(layout, "service"):
        if len(found) > 1:
            raise choose_column(layout, "service", found)
        layout.columns["service"] = found[0]


def _take_names(layout: Layout) -> None:
    """A name says nothing of the routes, so any column that tells the stops apart will do."""

    def is_distinct(i: int) -> bool:
        cells = layout.cells(i)
        if holds_times(layout.names[i], cells):
            return False
        return 2 * len(set(cells)) > len(layout.sample) and not POINT.fullmatch(cells[0])

    take_named_roles(layout, VOCABULARY, ["name", "id"])
    if _is_open(layout, "id") and (ids := list(filter(is_distinct, _candidates(layout, "id")))):
        layout.columns["id"] = ids[0]
    if not _is_open(layout, "name"):
        return
    others = [i for i in layout.unused() if is_distinct(i) and layout.names[i]]
    found = [i for i in others if i in _candidates(layout, "name")]
    if "id" not in layout.columns:
        found += [i for i in others if not layout.is_numeric(i)]
        is_first = [i for i in layout.unused()[:1] if i == 0 and is_distinct(i)]
        found += [i for i in is_first if len(set(layout.cells(i))) == len(layout.sample)]
    if found:
        layout.columns["name"] = found[0]
