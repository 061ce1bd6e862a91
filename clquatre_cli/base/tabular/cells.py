"""Numbers in the cells of people's tables: with either decimal mark, and as journals print them."""

import math
import re
from collections.abc import Iterable

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.values import has_decimal_commas

UNCOMPUTED = "#FORMULA"  # stands for a workbook's formula whose value was never stored
UNCOMPUTED_ADVICE = (
    "it is one of the formulas that were saved without their values. Open the workbook in a "
    "spreadsheet program and save it, or write the values."
)
ABSENT = ("", "-", "–", "—", "na", "n/a", "nan", "#n/a", "none", "null")
_LONGEST_NUMBER = 400
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_INFINITE = ("inf", "+inf", "infinity", "+infinity")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '\u202f])\d{3}(?:\1\d{3})*(?!\1)[,.]\d+", re.ASCII)
_STARTS_AS_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?(?![\w;|\t])")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻–", "0123456789+--")
_POWER_OF_TEN = re.compile(
    r"(?<=\d)(?: ?[×xX*·⋅] ?10(?:\^|\*\*)? ?(?:\(([+-]?\d+)\)|\{([+-]?\d+)\}|([+-]?\d+))"
    r"|[dD]([+-]\d+))",  # the last is Fortran's
    re.ASCII,
)


def with_exponents(text: str) -> str:
    """`1.2 × 10⁻³` and its kin as `1.2e-3`, wherever they stand in the text."""
    plain = text if text.isascii() else text.translate(_SUPERSCRIPTS)
    return _POWER_OF_TEN.sub(lambda match: f"e{match[match.lastindex or 0]}", plain)


def _ungrouped(word: str) -> str:
    """In 1,234.5 and 1.234,5 the second mark shows that the first parts the thousands."""
    match = _GROUPED.fullmatch(word)
    return word.replace(match[1], "") if match else word


def looks_numeric(cell: str) -> bool:
    """Whether a cell starts as a number does, whatever its decimal mark."""
    return (
        bool(_STARTS_AS_NUMBER.match(cell) or _STARTS_AS_NUMBER.match(with_exponents(cell)))
        or cell.lower() in _INFINITE
        or cell == UNCOMPUTED
    )


def rough_number(cell: str) -> float | None:
    """The number that a cell starts with, for guesses and checks. A comma marks decimals."""
    match = _STARTS_AS_NUMBER.match(with_exponents(cell))
    try:
        return float(_ungrouped(match[0]).replace(",", ".")) if match else None
    except ValueError:
        return None


def counts_up(cells: list[str]) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ..."""
    numbers = list(map(rough_number, cells))
    return any(numbers == list(range(first, first + len(cells))) for first in (0, 1))


class NumberReader:
    """One file has one decimal mark. `1,234` is read only where other numbers prove which."""

    def __init__(self, words: Iterable[str], advice: str = "Give a number.") -> None:
        self._advice = advice
        self.has_commas = has_decimal_commas(
            _ungrouped(with_exponents(word).rstrip(" %")) for word in words if "," in word
        )

    def __call__(self, name: str, word: str) -> float:
        number = self._plain(name, word)
        if number is None:
            number = self._plain(name, with_exponents(word))
        if number is not None:
            return number
        if word.endswith("%") and (percent := self._plain(name, word[:-1].strip())) is not None:
            return percent / 100  # as a spreadsheet holds it
        if word.lower() in _INFINITE:
            return math.inf
        if word == UNCOMPUTED:
            raise InputError(f"{name} has no value: {UNCOMPUTED_ADVICE}")
        if "," in word:
            raise InputError(
                f"{name} is {shown(word)}, where the comma may mark decimals or thousands. "
                "Write it like 1234.5."
            )
        raise InputError(f"{name} is {shown(word)}. {self._advice}")

    def _plain(self, name: str, word: str) -> float | None:
        word = _ungrouped(word)
        if self.has_commas and "." in word:
            raise InputError(
                f"{name} is {shown(word)}, but other numbers have a decimal comma. Use one decimal "
                "mark, and no thousands separator."
            )
        text = word.replace(",", ".") if self.has_commas else word
        if len(text) < _LONGEST_NUMBER and _PLAIN.fullmatch(text) and float(text) > -math.inf:
            return float(text)
        return None
