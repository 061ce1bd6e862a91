"""Units of distance and of time, as the names of columns give them."""

from collections.abc import Iterable

MINUTES_PER_HOUR = 60
KILOMETRES = {"km": 1.0, "m": 0.001, "mi": 1.609344}  # in one of each unit
MINUTES = {"min": 1.0, "s": 1 / 60, "h": 60.0}  # likewise
_SPELLINGS = {
    "km": "km kms kilometres kilometers",
    "m": "m metres meters",
    "mi": "mi miles",
    "min": "min mins minute minutes",
    "s": "s sec secs seconds",
    "h": "h hr hrs hour hours",
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def unit_among(words: Iterable[str]) -> str:
    """The unit that one of these words names, or ""."""
    return next((_UNIT_OF[word] for word in words if word in _UNIT_OF), "")
