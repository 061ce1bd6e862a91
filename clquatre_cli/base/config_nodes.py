"""The nodes of a config: dicts, lists, and text that remembers its line for error messages."""

import contextlib
import re
from collections.abc import Collection, Iterator
from typing import Any

from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.values import folded, parse_number

MAX_TEXT_LENGTH = 1000


class Text(str):
    line = 0
    quoted = False


class PlacedError(InputError):
    """An error at a line of the config; 0 stands for the file as a whole."""

    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


def line_of(node: object) -> int:
    if isinstance(node, dict | list):
        return line_of(next(iter(node), None))
    return getattr(node, "line", 0)


@contextlib.contextmanager
def at(node: object, subject: str = "") -> Iterator[None]:
    """Give errors inside the block this node's line, unless they have a more exact one."""
    try:
        yield
    except InputError as error:
        line = getattr(error, "line", 0) or line_of(node)
        raise PlacedError(f"{subject}: {error}" if subject else str(error), line) from None


def settings(node: object, known: Collection[str], what: str) -> dict[str, Any]:
    """A mapping under its proper key names, without the keys that were left empty."""
    if not isinstance(node, dict):
        message = (
            f"{what} is {shown(node)}. Write it as `key: value` lines, with a space after ':'."
        )
        raise PlacedError(message, line_of(node))
    names = {folded(name): name for name in known}
    result: dict[str, Any] = {}
    for key, value in node.items():
        name = names.get(folded(key))
        if name is None:
            raise PlacedError(
                f"the key {shown(key)} is unknown. {suggestion(key, known)}", key.line
            )
        if name in result:
            raise PlacedError(f"the key {shown(name)} is repeated. Keep one.", key.line)
        result[name] = value
    return {name: value for name, value in result.items() if value is not None}


def as_text(name: str, node: object) -> str:
    text = node.strip() if isinstance(node, str) else ""
    if not 0 < len(text) <= MAX_TEXT_LENGTH or not text.isprintable():
        raise PlacedError(f"{name} is {shown(node)}. Give one line of text.", line_of(node))
    return text


def as_list(node: Any) -> list[Any]:
    return node if isinstance(node, list) else [node]


def as_words(node: Any) -> list[str]:
    """The items of a list, or of text such as `1-5, 8`. A range is one word, with a hyphen."""
    text = " ".join(",".join(str(item) for item in as_list(node)).split())
    with_plain_ranges = re.sub(r" ?(-|–|\.\.|:) ?", "-", text)
    return re.sub("[;,]", " ", with_plain_ranges).split()


def typed(node: Any) -> Any:
    """Plain Python values, for settings whose type only the user's own code knows."""
    if isinstance(node, dict):
        return {str(key): typed(value) for key, value in node.items()}
    if isinstance(node, list):
        return [typed(value) for value in node]
    if not isinstance(node, Text):
        return node
    if not node.quoted and (number := parse_number(node)) is not None:
        return number
    words = {} if node.quoted else {"true": True, "false": False, ".inf": float("inf")}
    return words.get(node.lower(), str(node))
