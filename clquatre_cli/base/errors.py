"""The two kinds of failure that the command line reports without a traceback."""

import difflib
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """Something the user gave is wrong. The message names the place, the value and the fix."""


class RunError(RuntimeError):
    """The input was sound, but the work failed or found no feasible result."""


def shown(value: object) -> str:
    """Quote a user's value, cut to fit a one-line message."""
    text = repr(value)
    return text if len(text) <= 70 else text[:67] + "..."


def listed(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def nearest_word(wrong: object, known: Iterable[str]) -> str | None:
    words = {word.lower(): word for word in known}
    nearest = difflib.get_close_matches(str(wrong)[:100].lower(), words, n=1, cutoff=0.7)
    return words[nearest[0]] if nearest else None


def suggestion(wrong: object, known: Iterable[str]) -> str:
    """Name the nearest known word, or list them."""
    words = list(dict.fromkeys(known))
    if nearest := nearest_word(wrong, words):
        return f"Did you mean '{nearest}'?"
    return f"Choose from: {', '.join(words[:25])}{', ...' if len(words) > 25 else '.'}"
