"""The syntax of a .vrp file: `KEY : value` lines, and sections of numbers."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.tabular.text import MEGABYTE, lines_of, read_text
from clquatre_cli.base.values import folded, has_decimal_commas, parse_number
from clquatre_cli.cvrp.model.options import MAX_CUSTOMERS
from clquatre_cli.cvrp.readers.checks import MAX_MAGNITUDE

MAX_BYTES = 100 * MEGABYTE

_KEYS = (
    *("NAME", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "DISTANCE", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "SCALE", "SALESMEN", "VEHICLES_MAX_DISTANCE"),
)
_REMARKS = ("COMMENT", "DISPLAY_DATA_TYPE", "NODE_COORD_TYPE", "BEST_KNOWN", "OPTIMAL_VALUE")
_MATRIX = "EDGE_WEIGHT_SECTION"
_SECTIONS = (
    *("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "DEMAND_SECTION", "SERVICE_TIME_SECTION"),
    *("DEPOT_SECTION", _MATRIX, "EOF"),
)
_WORDS = {folded(word): word for word in (*_KEYS, *_REMARKS, *_SECTIONS)}
_UNMODELLED = re.compile("window|pickup|backhaul|linehaul|release|prize|fixed|reload|depots|group")
_KEY_LINE = re.compile(r"([A-Za-z][\w ]{0,40}?)\s*[:=][,;\s]*(.*)|([A-Za-z]\w*)[,;\s]*(.*)")


@dataclass
class Document:
    path: Path
    values: dict[str, str] = field(default_factory=dict)
    rows: dict[str, list[tuple[int, str]]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)  # where each key or section stands
    decimal_commas: bool = False

    def error(self, place: str | int, message: str) -> InputError:
        line = place if isinstance(place, int) else self.lines.get(place)
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {message}")

    @contextlib.contextmanager
    def at(self, key: str) -> Iterator[str]:
        """A key's value. Errors inside the block are given its line."""
        if key not in self.values:
            raise self.error(key, f"{key} is missing. Add a line `{key} : value`.")
        try:
            yield self.values[key]
        except InputError as error:
            raise self.error(key, str(error)) from None

    def number(self, place: str | int, word: str) -> float:
        number = parse_number(word.replace(",", ".") if self.decimal_commas else word)
        if number is None or abs(number) > MAX_MAGNITUDE:
            raise self.error(
                place, f"{shown(word)} is not a number up to 1e15. Write it like 1234.5."
            )
        return number + 0.0  # without a negative zero

    def _words(self, text: str) -> list[str]:
        words = text.replace(";", " ").split()
        if len(words) == 1 and not self.decimal_commas:
            return words[0].split(",")
        return [word for word in (word.strip(",") for word in words) if word]

    def table(self, section: str, columns: str) -> dict[int, list[float]]:
        """A section's rows by node id. `columns` names what follows the id."""
        if not self.rows.get(section):
            raise self.error(section, f"{section} is missing or empty. Add rows `id {columns}`.")
        table: dict[int, list[float]] = {}
        for line, text in self.rows[section]:
            node, *numbers = (self.number(line, word) for word in self._words(text))
            if len(numbers) != len(columns.split()) or node != int(node):
                raise self.error(line, f"{section} has {shown(text)}. Write `id {columns}`.")
            if node in table:
                raise self.error(line, f"node {node:.0f} is repeated in {section}. Keep one row.")
            table[int(node)] = numbers
        return table

    def numbers(self, section: str) -> Floats:
        """All of a section's numbers, however they are spread over its lines."""
        parts = [np.empty(0)]
        for line, text in self.rows.get(section, []):
            words = self._words(text)
            with contextlib.suppress(ValueError):  # NumPy is fast, but cannot name a bad word
                # In a matrix, inf or any huge number stands for a forbidden arc.
                limit = np.inf if section == _MATRIX else MAX_MAGNITUDE
                plain = [word.replace(",", ".") for word in words] if self.decimal_commas else words
                if (np.abs(row := np.array(plain, dtype=float)) <= limit).all():
                    parts.append(row + 0.0)
                    continue
            parts.append(np.array([self.number(line, word) for word in words]))
        return np.concatenate(parts)


def read_document(path: Path) -> Document:
    document, section = Document(path), ""
    for line, raw in lines_of(read_text(path, MAX_BYTES)):
        text = raw.strip().strip(",;").strip()
        if not text or text[0] == "#":
            continue
        if (section != _MATRIX or text[:3].lower() != "inf") and (
            match := _KEY_LINE.fullmatch(text)
        ):
            name, text = (match[1], match[2]) if match[1] else (match[3], match[4])
            if (key := _WORDS.get(folded(name))) is None:
                # A title may stand above the first key, and remarks below EOF.
                is_text = not document.lines or section == "EOF"
                _refuse_unknown(document, line, name, is_text, bool(match[1]))
                continue
            section = _start(document, line, key, text)
            if not section or not text:
                continue
        if section in ("", "EOF"):
            if document.lines and (not section or text[0].isdigit()):
                raise document.error(line, f"{shown(text)} is in no section. Move or remove it.")
            continue
        document.rows[section].append((line, text.partition("#")[0].rstrip()))
        if section != _MATRIX and len(document.rows[section]) > MAX_CUSTOMERS + 1:
            raise too_large(document, line, f"{section} has more rows")
    spaced = (text for rows in document.rows.values() for _, text in rows if "," in text)
    words = (
        word for text in spaced if re.search(r"[\s;]", text) for word in re.split(r"[\s;]", text)
    )
    document.decimal_commas = has_decimal_commas([*words, document.values.get("CAPACITY", "")])
    return document


def too_large(document: Document, place: str | int, what: str) -> InputError:
    return document.error(place, f"{what}; the limit is {MAX_CUSTOMERS:,} customers. Split it.")


def _start(document: Document, line: int, key: str, value: str) -> str:
    """Record a key, and return the section that it opens, if any."""
    if key in document.lines and key not in (*_REMARKS, "EOF"):
        raise document.error(line, f"{key} is repeated. Keep one.")
    document.lines[key] = line
    if key in _SECTIONS:
        document.rows[key] = []
        return key
    document.values[key] = value.strip("\"'")
    if key == "DIMENSION" and (parse_number(value) or 0) > MAX_CUSTOMERS + 1:
        raise too_large(document, line, f"DIMENSION is {value}")
    return ""


def _refuse_unknown(document: Document, line: int, name: str, is_text: bool, is_key: bool) -> None:
    if is_text and not (name.lower().endswith("section") or (is_key and name.isupper())):
        return
    if _UNMODELLED.search(name.lower()):
        raise document.error(
            line,
            f"{name.upper()} is a constraint that clq does not model. It handles capacity, fleet "
            "size and route length, from one depot.",
        )
    advice = suggestion(name, (*_KEYS, *_SECTIONS, "COMMENT"))
    raise document.error(line, f"{shown(name)} is no key or section. {advice}")
