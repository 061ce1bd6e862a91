"""Time windows and pickups, which clq does not model. Their cells tell them, by any name."""

import itertools
import re

from clquatre_cli.base.errors import listed, shown
from clquatre_cli.base.tabular.cells import rough_number
from clquatre_cli.base.tabular.layout import Layout, Remedy
from clquatre_cli.base.tabular.roles import name_key, words_of
from clquatre_cli.base.tabular.sheets import Row

_CLOCK = re.compile(
    r"(?<![\d:.])([01]?\d|2[0-4])(:[0-5]\d(?!\d)"
    r"|([.][0-5]\d)? ?([ap]\.?m\b|uhr\b)|h[0-5]\d\b|h(?= ?-|$))",
    re.I,
)
_HOUR = r"(([01]?\d|2[0-4])(\.[0-5]\d)?|([01]\d|2[0-4])[0-5]\d)"  # 9, 9.30 or 0930
_TIME_OF_DAY = re.compile(
    r"[ap]m|morning|afternoon|evening|(before |by )?noon|"
    rf"{_HOUR} ?(-|–|to) ?{_HOUR}",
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
_STARTS, _ENDS = (
    {"from", "start", "begin", "after", "open"},
    {"to", "end", "until", "before", "close"},
)
_FIRST_HOUR, _LAST_HOUR = 5, 24  # of a working day
_FEWEST_WINDOWS = 3  # fewer pairs of numbers are too often in order by chance


def require_plain_deliveries(layout: Layout, depot: Row | None, customers: list[Row]) -> None:
    unused = layout.unused()
    kinds = [layout.columns["depot"]] if "depot" in layout.columns else []
    cells = {i: [row[i] for _, row in customers] for i in (*unused, *kinds)}
    windows = [i for i in unused if holds_times(layout.names[i], cells[i])]
    windows = windows or _numeric_windows(layout, depot, cells)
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


def _numeric_windows(layout: Layout, depot: Row | None, cells: dict[int, list[str]]) -> list[int]:
    """Two columns side by side that give each stop a span."""
    for i, j in itertools.pairwise(layout.unused()):
        spans = _spans(cells[i], cells[j])
        if not spans:
            continue
        if _STARTS & set(words_of(layout.names[i])) and _ENDS & set(words_of(layout.names[j])):
            return [i, j]
        day = _spans([depot[1][i]], [depot[1][j]]) if depot else []
        if day and _lie_within(spans, *day[0]):
            return [i, j]
        if all(start >= _FIRST_HOUR and end <= _LAST_HOUR for start, end in spans):
            layout.warnings.append(
                f"{layout.called(i)} and {layout.called(j)} may be hours, "
                "which the plan disregards."
            )
    return []


def _spans(starts: list[str], ends: list[str]) -> list[tuple[float, float]]:
    """None, unless each row with these cells has two numbers in ascending order."""
    spans = []
    for pair in filter(any, zip(starts, ends, strict=True)):
        start, end = map(rough_number, pair)
        if start is None or end is None or start >= end:
            return []
        spans.append((start, end))
    return spans


def _lie_within(spans: list[tuple[float, float]], opening: float, closing: float) -> bool:
    """As in Solomon's instances, whose depot has the window that holds all others."""
    starts, ends = zip(*spans, strict=True)
    is_one_scale = closing < _WIDEST_DAY * max(starts) and not any(start % 1 for start in starts)
    is_within = opening <= min(starts) and max(ends) <= closing
    return len(set(spans)) >= _FEWEST_WINDOWS and is_one_scale and is_within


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
