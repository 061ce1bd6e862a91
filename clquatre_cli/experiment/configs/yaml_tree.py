"""YAML as dicts, lists and text that remembers its line.

YAML's own typing is not applied, because it reads `3e5` as text and a label `NO` as false.
Each setting converts its own text.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from clquatre_cli.base.config_nodes import PlacedError, Text, line_of
from clquatre_cli.base.errors import shown
from clquatre_cli.base.tabular.text import MEGABYTE, read_text

MAX_BYTES = MEGABYTE
MAX_DEPTH = 20
MAX_VALUES = 20_000  # counted with every alias expanded

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def read_yaml(path: Path) -> Any:
    text = read_text(path, MAX_BYTES)
    try:
        return _Builder(yaml.parse(text, Loader=_LOADER)).document()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).partition("\n")[0]
        if "nesting" in problem:  # the parser reads ahead, and may meet its own limit first
            raise _too_deep(mark.line + 1 if mark else 0) from None
        raise PlacedError(
            f"this is not valid YAML ({problem}). Indent with spaces, not tabs, and quote text "
            "that contains ': ' or starts with a symbol.",
            mark.line + 1 if mark else 0,
        ) from None


def _too_deep(line: int) -> PlacedError:
    return PlacedError(f"the nesting passes the limit of {MAX_DEPTH} levels. Flatten it.", line)


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0

    def document(self) -> Any:
        root = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and (node := self._node(event, 1)) is not None:
                if root is not None:
                    raise PlacedError("a second document starts here. Keep one.", line_of(node))
                root = node
        return root

    def _node(self, event: Any, depth: int) -> Any:
        line, before = event.start_mark.line + 1, self._values
        if depth > MAX_DEPTH:
            raise _too_deep(line)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise PlacedError(f"*{event.anchor} has no &{event.anchor} above it.", line)
            node, size = self._anchors[event.anchor]
            self._count(size, line)
            if depth + _depth(node) > MAX_DEPTH:
                raise _too_deep(line)
            return node
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise PlacedError(f"the tag {shown(event.tag)} is not supported. Remove it.", line)
        self._count(1, line)
        if isinstance(event, yaml.ScalarEvent):
            node = _scalar(event, line)
        else:
            children = []
            while not isinstance(child := next(self._events), yaml.CollectionEndEvent):
                children.append(self._node(child, depth + 1))
            is_list = isinstance(event, yaml.SequenceStartEvent)
            node = children if is_list else _mapping(children, line)
        if event.anchor:
            self._anchors[event.anchor] = node, self._values - before
        return node

    def _count(self, values: int, line: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            message = f"the file passes the limit of {MAX_VALUES:,} values, aliases included."
            raise PlacedError(message, line)


def _depth(node: Any) -> int:
    if not isinstance(node, dict | list):
        return 0
    return 1 + max(map(_depth, node.values() if isinstance(node, dict) else node), default=0)


def _scalar(event: Any, line: int) -> Text | None:
    if not event.style and event.value in ("", "~", "null"):
        return None
    text = Text(event.value)
    text.line, text.quoted = line, bool(event.style or event.tag)
    return text


def _mapping(children: list[Any], line: int) -> dict[str, Any]:
    own: dict[str, Any] = {}
    merged: dict[str, Any] = {}
    for key, value in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key, Text):
            raise PlacedError(f"a key is {shown(key)}. Write it as `name: value`.", line)
        if key in own:
            raise PlacedError(f"the key {shown(key)} is repeated. Keep one.", key.line)
        if key == "<<" and isinstance(value, dict):
            merged = value | merged
        else:
            own[key] = value
    return merged | own
