"""Time windows and pickups, which clq does not model. Their cells tell them, by any name."""

import itertools
import re

from clquatre_cli.base.errors import listed, shown
from clquatre_cli.base.tabular.cells import rough_number
from clquatre_cli.base.tabular.layout import Layout, Remedy
from clquatre_cli.base.tabular.roles import name_key, words_of
from clquatre_cli.base.tabular.sheets import Row

_CLOCK = re.compile(
    r"(?<![\d:.])([01]?\d|2[0-4])(:[0-5]\d(?!\d)|([.][0-5]\d)? ?([ap]\.?m\b|uhr\b)|h([0-5]\d)?\b)",
    re.I,
)
_TIME_OF_DAY = re.compile(
    r"[ap]m|morning|afternoon|evening|(before |by )?noon|"
    r"([01]?\d|2[0-3])(\.?[0-5]\d)? ?(-|–|to) ?([01]?\d|2[0-4])(\.?[0-5]\d)?",
    re.I,
)
_DATE_ALONE = re.compile(r"(?<=\d{4})[-/.\d]*[ T]00:00(:00)?")  # as a workbook holds a date
_STAMP_WORDS = {"created", "updated", "modified", "ordered", "timestamp", "exported", "received"}
_WINDOW_NAME = re.compile(
    r"window|deadline|appointment|slot|^(tw|ready|due|earliest|latest|open(s|ing)?|clos(es?|ing))"
    r"(time|date|hours?|at|start|end|from|to|open|close|early|late|min|max|\d)?$|^(start|end)time"
)
_PICKUP_NAME = re.compile(
    r"pickup|backhaul|^(returns?|collect(ions?)?|empties)(qty|quantity|kg|weight|\d*)$"
)
_PICKUP_CELL = re.compile(r"(pick[ -]?ups?|collect(ion)?s?|returns?|backhaul)\b.{0,12}", re.I)
_NOTHING = ("", "0", "0.0", "-", "no", "n", "false", "none")
_WIDEST_DAY = 10  # times the latest start: a column of telephone numbers holds no ends
_FEWEST_WINDOWS = 3  # fewer pairs of numbers are too often in order by chance


def require_plain_deliveries(layout: Layout, depot: Row | None, customers: list[Row]) -> None:
    unused = layout.unused()
    kinds = [layout.columns["depot"]] if "depot" in layout.columns else []
    cells = {i: [row[i] for _, row in customers] for i in (*unused, *kinds)}
    windows = [i for i in unused if holds_times(layout.names[i], cells[i])]
    if depot and not windows:
        windows = _numeric_windows(unused, depot, cells)
    if windows:
        names = listed([layout.called(i) for i in windows])
        raise layout.stop(
            f"clq does not model time windows, and finds times in {names}.",
            layout.ignoring(windows, "to plan without them"),
        )
    for i in unused:
        if times := _times(layout.names[i], cells[i]):
            layout.warnings.append(
                f"{layout.called(i)} has times such as {shown(times[0])}, "
                "which the plan disregards."
            )
    for i, own in cells.items():
        _require_no_pickups(layout, i, own)
    if "demand" in layout.columns:
        i = layout.columns["demand"]
        if lines := [line for line, row in customers if (rough_number(row[i]) or 0) < 0]:
            cause = "a demand is below 0, as for a pickup, which clq does not model."
            raise layout.stop(cause, layout.ignoring_rows(lines), line=lines[0])


def holds_times(name: str, cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.lower() not in _NOTHING]
    if filled and _WINDOW_NAME.search(name_key(re.sub(r"[(\[].*", "", name))):
        return True
    return 2 * len(_times(name, filled)) > len(filled)


def _times(name: str, cells: list[str]) -> list[str]:
    """When an order came in says nothing of when to deliver it."""
    if _STAMP_WORDS & set(words_of(name)):
        return []
    return [c for c in cells if _CLOCK.search(_DATE_ALONE.sub("", c)) or _TIME_OF_DAY.fullmatch(c)]


def _numeric_windows(unused: list[int], depot: Row, cells: dict[int, list[str]]) -> list[int]:
    """Two columns side by side give each stop a span, and the depot one that holds them all."""
    for i, j in itertools.pairwise(unused):
        pairs = zip([depot[1][i], *cells[i]], [depot[1][j], *cells[j]], strict=True)
        numbers = [(rough_number(start), rough_number(end)) for start, end in pairs]
        spans = [(start, end) for start, end in numbers if start is not None and end is not None]
        are_whole = not any(number % 1 for span in spans for number in span)
        if are_whole and len(spans) == len(numbers) and len(set(spans)) >= _FEWEST_WINDOWS:
            opening, closing = spans[0]
            is_one_scale = closing < _WIDEST_DAY * max(start for start, _ in spans)
            if is_one_scale and all(opening <= start < end <= closing for start, end in spans):
                return [i, j]
    return []


def _require_no_pickups(layout: Layout, i: int, cells: list[str]) -> None:
    """Where every stop is a pickup, the plan is that of deliveries."""
    filled = [cell for cell in cells if cell.lower() not in _NOTHING]
    marks = [cell for cell in filled if _PICKUP_CELL.fullmatch(cell)]
    if {cell.upper() for cell in filled} == {"P", "D"}:
        marks = [cell for cell in filled if cell.upper() == "P"]
    if 0 < len(marks) < len(cells):
        without = [w for m in dict.fromkeys(marks) for w in ("--where", f"{layout.handle(i)}!={m}")]
        raise layout.stop(
            f"{layout.called(i)} marks pickups by {shown(marks[0])}, which clq does not model.",
            Remedy(without, "to leave those stops out"),
            layout.ignoring([i], "to plan them as deliveries"),
        )
    if filled and not marks and _PICKUP_NAME.search(name_key(layout.names[i])):
        raise layout.stop(
            f"{layout.called(i)} seems to hold pickups, which clq does not model.",
            layout.ignoring([i], "to plan without them"),
        )
