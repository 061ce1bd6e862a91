"""Road distances with a row for each pair of stops, as in `from,to,km`."""

import itertools

import numpy as np

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.cells import NumberReader, looks_numeric
from clquatre_cli.base.tabular.choices import Choices
from clquatre_cli.base.tabular.grid import CERTAIN, Grid, find_grid
from clquatre_cli.base.tabular.layout import Layout, Remedy, refusal
from clquatre_cli.base.tabular.roles import Vocabulary, take_stated_roles, words_of
from clquatre_cli.base.tabular.sheets import Sheet
from clquatre_cli.cvrp.model.units import KILOMETRES, unit_among
from clquatre_cli.cvrp.readers.road_labels import Roads, key_of, match_labels
from clquatre_cli.cvrp.readers.road_matrix import DISTANCE_ADVICE, NO_WAY, distance_of
from clquatre_cli.cvrp.readers.stop_list import StopList

PAIR_VOCABULARY = Vocabulary(
    {
        "from": "from origin source start",
        "to": "to destination dest target end",
        "distance": "distance dist length",
    }
)
_MOST_COLUMNS = 30  # a wider table is a matrix
_ENDS = ("from", "to")


def _roles_in(name: str) -> set[str]:
    words = words_of(name)
    roles = {role for word in words if (role := PAIR_VOCABULARY.role_of(word))}
    return roles | ({"distance"} if unit_among(words) in KILOMETRES else set())


def _header_score(cells: list[str]) -> int:
    ends = [own for cell in cells if len(own := _roles_in(cell) & set(_ENDS)) == 1]
    return CERTAIN if {"from"} in ends and {"to"} in ends and len(cells) > 2 else 0


def pairs_layout(sheet: Sheet, choices: Choices) -> Layout | None:
    """If two columns hold the same few labels over and over, or are called `from` and `to`."""
    grid = find_grid(sheet, _header_score)
    if grid is None or not 2 < grid.width <= _MOST_COLUMNS:
        return None
    layout = Layout(grid, choices)
    try:
        keys = [list(map(key_of, layout.cells(i))) for i in range(grid.width)]
    except InputError:
        if choices.columns or _header_score(grid.names):
            raise
        return None
    take_stated_roles(layout)
    # In a matrix, `Start` and `End` may be stops, which then label rows too.
    is_named = _header_score(grid.names) and not {*map(key_of, grid.names[1:])} <= {*keys[0]}
    for role in _ENDS:
        found = [i for i in layout.unused() if _roles_in(grid.names[i]) & set(_ENDS) == {role}]
        found.sort(key=lambda i: any(number % 1 for number in layout.numbers(i)))
        if found and is_named:
            layout.columns.setdefault(role, found[0])
    if layout.columns.keys() >= set(_ENDS):
        return layout
    for i, j in itertools.pairwise(range(grid.width)):
        if _holds_ends(layout, keys, i, j):
            if key_of(grid.names[j]) in {*keys[i], *keys[j]} and any(
                map(looks_numeric, grid.names)
            ):
                # It has no header: the first row is a pair.
                bare = Grid(sheet, grid.separator, [], grid.width)
                title = dict.fromkeys(range(1, grid.header[0][0]), "a title")
                layout = Layout(bare, choices, columns=layout.columns, left_out=title)
            layout.columns |= {"from": i, "to": j}
            return layout
    return None


def _holds_ends(layout: Layout, keys: list[list[str]], i: int, j: int) -> bool:
    """A matrix has one column of names at most, and about as many rows as columns."""
    starts, ends, count = set(keys[i]), set(keys[j]), len(layout.sample)
    if not starts or not ends:
        return False
    if not any(map(looks_numeric, starts | ends)) and not (starts | ends) & set(NO_WAY):
        return bool(starts & {*ends, key_of(layout.names[j])})
    labels = len(starts | ends)
    is_shared = labels <= min(len(starts), len(ends)) + 1 or count > 2 * labels
    return count > max(layout.grid.width, labels) and is_shared and bool(starts & ends)


def _take_distance(layout: Layout) -> None:
    numeric = [i for i in layout.unused() if layout.is_numeric(i) and (layout.names[i] or i)]
    found = [i for i in numeric if _roles_in(layout.names[i]) == {"distance"}] or numeric
    if len(found) != 1:
        remedies = [Remedy(["--matrix-columns", f"distance={layout.handle(i)}"]) for i in found]
        raise layout.stop(
            f"it needs one column of distances. {layout.list_of_columns()}", *remedies
        )
    layout.columns["distance"] = found[0]


def _require_no_misspelling(layout: Layout, keys: dict[str, str], wanted: set[str]) -> None:
    """Where distances are missing, a label that is only a start or only an end may hold them."""
    starts, ends = ({keys[row[layout.columns[role]]] for _, row in layout.rows()} for role in _ENDS)
    strays = (starts ^ ends) - wanted
    for line, row in layout.rows():
        pair = [row[layout.columns[role]] for role in _ENDS]
        stray = [cell for cell in pair if keys[cell] in strays]
        if stray and any(keys[cell] in wanted for cell in pair):
            cause = f"{shown(stray[0])} is no stop, and distances are missing. Check its spelling."
            raise refusal(layout.grid.sheet.at(line), cause)


def read_pairs(layout: Layout, stops: StopList) -> Roads:
    if "distance" not in layout.columns:
        _take_distance(layout)
    sheet = layout.grid.sheet
    start, end, value = (layout.columns[role] for role in (*_ENDS, "distance"))
    keys = {
        cell: key_of(cell) for cell in {row[i] for _, row in layout.rows() for i in (start, end)}
    }
    labels = sorted(set(keys.values()), key=lambda key: (len(key), key))
    match = match_labels(sheet.place, stops, labels)
    node_of = {labels[place]: node for node, place in enumerate(match.places)}
    number = NumberReader((row[value] for _, row in layout.rows()), DISTANCE_ADVICE)
    matrix = np.full((len(node_of), len(node_of)), np.nan)
    for line, row in layout.rows():
        i, j = node_of.get(keys[row[start]]), node_of.get(keys[row[end]])
        if i is None or j is None or i == j:
            continue
        try:
            distance = distance_of(row[value], number)
        except InputError as error:
            raise refusal(sheet.at(line), str(error)) from None
        if not np.isnan(matrix[i, j]) and matrix[i, j] != distance:
            way = f"from {shown(row[start])} to {shown(row[end])}"
            raise refusal(sheet.at(line), f"this is a second distance {way}. Give one.")
        matrix[i, j] = distance
    is_given = ~np.isnan(matrix)
    if not (is_given & is_given.T).any():
        matrix = np.fmin(matrix, matrix.T)
        layout.remarks.append("each pair stands once, so it holds both ways")
    np.fill_diagonal(matrix, 0)
    if len(missing := np.argwhere(np.isnan(matrix))):
        first, second = (shown(stops.names[node]) for node in missing[0])
        _require_no_misspelling(layout, keys, set(node_of))
        stops.layout.warnings.append(
            f"{sheet.place} lacks {len(missing):,} distances, such as that from {first} to "
            f"{second}. The plan takes none of those ways."
        )
    return Roads(
        np.where(np.isnan(matrix), np.inf, matrix),
        unit_among(words_of(layout.names[value])),
        f"{sheet.place} is read as pairs of stops, {match.how}: {layout.describe()}.",
        ["--matrix-columns", ",".join(map("=".join, layout.stated_columns().items()))],
    )
