"""Turn values as people type them (`3e5`, `CEC 2013`, `yes`) into checked Python values."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable

from clquatre_cli.base.errors import InputError, shown, suggestion

MAX_BUDGET = 10**12
MAX_RUNS = 10_000
MAX_TOTAL_RUNS = 2_000_000
MAX_ALGORITHMS = 1000
MAX_SEED = 2**63 - 1

_DECIMAL = re.compile(r"[+-]?(\d+(_\d{3})*\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COMMA_DECIMAL = re.compile(r"[+-]?\d+,\d+([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)


def parse_number(value: object) -> int | float | None:
    """The finite number that a value stands for, or None."""
    if isinstance(value, str):
        text = value.strip()
        if len(text) > 100 or not _DECIMAL.fullmatch(text):
            return None
        value = int(text) if text.lstrip("+-").isdigit() else float(text)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return None
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < 10**300 else None
    return float(value) if math.isfinite(value) else None


def has_decimal_commas(words: Iterable[str]) -> bool:
    """Whether some word proves that a comma is the decimal mark. `1,234` alone proves nothing."""
    return any(_COMMA_DECIMAL.fullmatch(w) and not _THOUSANDS.fullmatch(w) for w in words)


def _span(low: float, high: float) -> str:
    if high == math.inf:
        return "" if low == -math.inf else f" of at least {low:,}"
    return f" from {low:,} to {high:,}"


def as_real(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    number = parse_number(value)
    if number is None or not low <= number <= high:
        raise InputError(f"{name} is {shown(value)}. Give a number{_span(low, high)}.")
    return float(number)


def as_whole(name: str, value: object, low: int, high: int) -> int:
    number = parse_number(value)
    if number is None or number != int(number) or not low <= number <= high:
        raise InputError(f"{name} is {shown(value)}. Give a whole number{_span(low, high)}.")
    return int(number)


def as_flag(name: str, value: object) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise InputError(f"{name} is {shown(value)}. Give true or false.")
    return word in ("true", "yes", "on", "1")


def folded(word: object) -> str:
    """A word without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]", "", str(word)).lower()


def label_key(label: str) -> str:
    """Equal for labels that differ only in letter case or Unicode form."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", label).casefold())


def as_choice(name: str, value: object, choices: Iterable[str]) -> str:
    known = {folded(choice): choice for choice in choices}
    if folded(value) not in known:
        raise InputError(f"{name} {shown(value)} is unknown. {suggestion(value, known.values())}")
    return known[folded(value)]
