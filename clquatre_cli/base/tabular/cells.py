"""Numbers in the cells of people's tables, with either decimal mark."""

import math
import re
from collections.abc import Iterable

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.values import has_decimal_commas

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_INFINITE = ("inf", "+inf", "infinity", "+infinity")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '\u202f])\d{3}(?:\1\d{3})*(?!\1)[,.]\d+", re.ASCII)


def _ungrouped(word: str) -> str:
    """In 1,234.5 and 1.234,5 the second mark shows that the first parts the thousands."""
    match = _GROUPED.fullmatch(word)
    return word.replace(match[1], "") if match else word


def looks_numeric(cell: str) -> bool:
    """Whether a cell starts as a number does, whatever its decimal mark."""
    return bool(re.match(r"[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?(?![\w;|\t])", cell)) or (
        cell.lower() in _INFINITE
    )


class NumberReader:
    """One file has one decimal mark. `1,234` is read only where other numbers prove which."""

    def __init__(self, words: Iterable[str], advice: str = "Give a number.") -> None:
        self._advice = advice
        self.has_commas = has_decimal_commas(_ungrouped(word) for word in words if "," in word)

    def __call__(self, name: str, word: str) -> float:
        word = _ungrouped(word)
        if self.has_commas and "." in word:
            raise InputError(
                f"{name} is {shown(word)}, but other numbers have a decimal comma. Use one decimal "
                "mark, and no thousands separator."
            )
        text = word.replace(",", ".") if self.has_commas else word
        if len(text) < 400 and _PLAIN.fullmatch(text) and (number := float(text)) > -math.inf:
            return number
        if word.lower() in _INFINITE:
            return math.inf
        if "," in word:
            raise InputError(
                f"{name} is {shown(word)}, where the comma may mark decimals or thousands. "
                "Write it like 1234.5."
            )
        raise InputError(f"{name} is {shown(word)}. {self._advice}")
