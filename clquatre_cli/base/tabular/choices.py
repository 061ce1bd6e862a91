"""What a user's options state about a table's layout."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from clquatre_cli.base.errors import InputError, shown, suggestion

NOWHERE = "none"  # in --columns: no column has this role
MAX_HEADER_ROWS = 4
_SPAN = re.compile(r"(\d{1,8})(?:-(\d{1,8}))?", re.ASCII)

Words = str | Iterable[str] | None


class Condition(NamedTuple):
    """Of --where."""

    column: str
    value: str
    is_wanted: bool  # False for !=

    def __str__(self) -> str:
        return f"{self.column}{'=' if self.is_wanted else '!='}{self.value}"


class RowSpan(NamedTuple):
    sheet: str | None  # None for every sheet
    lines: range


@dataclass(frozen=True)
class Choices:
    columns: Mapping[str, str] = field(default_factory=dict)  # by role
    ignore: tuple[str, ...] = ()  # each is a column's name, or several parted by commas
    keep: tuple[str, ...] = ()  # likewise: columns that are what they seem, whatever the checks say
    sheets: tuple[str, ...] = ()
    where: tuple[Condition, ...] = ()
    header: range | None = None  # its lines
    ignore_rows: tuple[RowSpan, ...] = ()
    keep_rows: tuple[RowSpan, ...] = ()
    encoding: str | None = None


def checked_choices(
    roles: Iterable[str],
    role_of: Callable[[str], str | None],
    *,
    columns: Words | Mapping[str, str] = None,
    ignore: Words = None,
    keep: Words = None,
    sheet: Words = None,
    where: Words | Mapping[str, Any] = None,
    header: object = None,
    ignore_rows: Any = None,
    keep_rows: Any = None,
    encoding: str | None = None,
) -> Choices:
    """From options or keywords. `role_of` gives the one of `roles` that a user's word names."""
    return Choices(
        columns=_columns(columns, list(roles), role_of),
        ignore=_texts(ignore),
        keep=_texts(keep),
        sheets=_texts(sheet),
        where=_conditions(where),
        header=None if header is None else _header(str(header)),
        ignore_rows=_row_spans("--ignore-rows", ignore_rows),
        keep_rows=_row_spans("--keep-rows", keep_rows),
        encoding=encoding,
    )


def _texts(given: Any) -> tuple[str, ...]:
    if given is None:
        return ()
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return tuple(str(each).strip() for each in (given if is_several else [given]))


def _columns(given: Any, roles: list[str], role_of: Callable[[str], str | None]) -> dict[str, str]:
    """From `algorithm=Method,problem=Fn`. A name may hold a comma. A later option wins."""
    if isinstance(given, Mapping):
        options = [[f"{role}={name}" for role, name in given.items()]]
    else:
        options = [re.split(r",(?=[^,=]+=)", text) for text in _texts(given)]
    columns: dict[str, str] = {}
    for pairs in options:
        own: dict[str, str] = {}
        for word, _, name in (pair.partition("=") for pair in pairs):
            role = role_of(word)
            if not name.strip():
                raise InputError(
                    f"--columns has {shown(word)}. Write ROLE=NAME, as in {roles[0]}=B."
                )
            if not role:
                raise InputError(f"--columns has the role {shown(word)}. {suggestion(word, roles)}")
            if role in own:
                raise InputError(f"--columns gives `{role}` twice. Remove one.")
            own[role] = name.strip()
        columns |= own
    return columns


def _conditions(given: Any) -> tuple[Condition, ...]:
    if isinstance(given, Mapping):
        return tuple(
            Condition(str(column), value, True)
            for column, values in given.items()
            for value in _texts(values)
        )
    conditions = []
    for text in _texts(given):
        match = re.fullmatch(r"(.+?)(!?)=(.*)", text)
        if not match:
            raise InputError(f"--where is {shown(text)}. Write COLUMN=VALUE, or COLUMN!=VALUE.")
        conditions.append(Condition(match[1].strip(), match[3].strip(), not match[2]))
    return tuple(conditions)


def _span(option: str, text: str) -> range:
    match = _SPAN.fullmatch(text.strip())
    lines = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    if not lines or lines[0] < 1:
        raise InputError(f"{option} has {shown(text)}. Give a row's number, or several as in 3-5.")
    return lines


def _header(text: str) -> range:
    lines = _span("--header", text)
    if len(lines) > MAX_HEADER_ROWS:
        raise InputError(f"--header is {text}. The limit is {MAX_HEADER_ROWS} rows.")
    return lines


def _row_spans(option: str, given: Any) -> tuple[RowSpan, ...]:
    """From `9,12-14`, or `Sheet!9` for one sheet alone."""
    spans = []
    for text in _texts(given):
        sheet, _, numbers = text.rpartition("!")
        spans += [RowSpan(sheet or None, _span(option, part)) for part in numbers.split(",")]
    return tuple(spans)


def as_spans(lines: Iterable[int]) -> str:
    """The reverse: `9,12-14`."""
    spans: list[list[int]] = []
    for line in sorted(set(lines)):
        if spans and spans[-1][1] == line - 1:
            spans[-1][1] = line
        else:
            spans.append([line, line])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in spans)
