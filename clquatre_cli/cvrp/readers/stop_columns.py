"""What each column of a spreadsheet of stops holds."""

import re

from clquatre_cli.base.errors import InputError, listed, shown
from clquatre_cli.base.tabular.grid import CERTAIN, Grid

# Each role's names. A later one counts only where no earlier one is present.
_NAMES = {
    "name": "name stop stopname customer customername client label place location site address id",
    "x": "x xcoord xcoordinate easting",
    "y": "y ycoord ycoordinate northing",
    "latitude": "latitude lat",
    "longitude": "longitude lon lng long",
    "demand": "demand demands load quantity qty weight volume amount units parcels pallets",
    "depot": "depot isdepot type kind role",
    "service": "servicetime service",
}
_ROLE_OF = {name: role for role, names in _NAMES.items() for name in names.split()}
_UNMODELLED = re.compile("window|^(tw|ready|due|earliest|latest|opens?$|closes?$)|pickup|backhaul")


def _key(name: str) -> str:
    """Without a unit in brackets, as in `Demand (kg)`."""
    return re.sub(r"[(\[].*|[\W_]|(?<=[\s_])(kg|deg|min)$", "", name.lower())


def header_score(cells: list[str]) -> int:
    roles = {_ROLE_OF.get(_key(cell)) for cell in cells} - {None}
    return CERTAIN if "demand" in roles and len(roles) > 2 else len(roles)


def place_columns(grid: Grid, needs_points: bool) -> dict[str, int]:
    keys, columns = list(map(_key, grid.header)), {}

    def refusal(cause: str) -> InputError:
        found = listed([shown(name) for name in grid.header if name], 12)
        return InputError(f"{grid.sheet.at(grid.line)}: {cause} Its columns are {found}.")

    for name, key in zip(grid.header, keys, strict=True):
        if _UNMODELLED.search(key):
            raise refusal(
                f"{shown(name)} is a constraint that clq does not model. Remove it to go on."
            )
    for role, names in _NAMES.items():
        present = [name for name in names.split() if name in keys]
        is_doubtful = role == "demand" and len(present) > 1 and present[0] != role
        if present and (keys.count(present[0]) > 1 or is_doubtful):
            raise refusal(f"two columns may be the {role}. Call one `{role}`, and only one.")
        if present:
            columns[role] = keys.index(present[0])
    if "demand" not in columns:
        raise refusal("no column is called `demand`.")
    pairs = [pair for pair in ({"latitude", "longitude"}, {"x", "y"}) if pair & columns.keys()]
    if (
        len(pairs) > 1
        or any(pair - columns.keys() for pair in pairs)
        or (needs_points and not pairs)
    ):
        raise refusal("give either `x` and `y`, or `latitude` and `longitude`.")
    return columns
