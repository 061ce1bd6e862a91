"""Figures as papers print them: `1.2E+01±3.4E+00`, `12 (3.4) +`, or a dash for none."""

import re
from decimal import Decimal

from clquatre_cli.base.tabular.cells import ABSENT, with_exponents

FEWEST_DIGITS = 3  # a spreadsheet shortens 3.00E+02 to 300
_NUMBER = r"(?:[+-]?[\d.,]+(?:[eE][+-]?\d+)?%?|(?i:nan|inf))"
_MARK = r"(?: ?\(?[-+=≈~†‡*]\)?)?"  # the paper's own verdict
_PAIR = re.compile(rf"({_NUMBER}){_MARK}\s?(?:±|\+/?-|/|\(±?) ?({_NUMBER})\)?{_MARK}")
_MARKED = re.compile(rf"({_NUMBER}){_MARK}")


def mean_and_std(cell: str) -> tuple[str, str] | None:
    match = _PAIR.fullmatch(with_exponents(cell))
    return (match[1], match[2]) if match else None


def is_pair(cell: str) -> bool:
    return mean_and_std(cell) is not None


def bare_figure(cell: str) -> str:
    """Without its mark. Empty if the cell says that there is no figure."""
    text = with_exponents(cell)
    marked = _MARKED.fullmatch(text)
    figure = marked[1] if marked else cell
    return "" if figure.lower() in ABSENT else figure


def half_digit(value: float, text: str) -> float:
    """How far printing may have moved a figure."""
    digits = re.sub(r"\D", "", text.lower().partition("e")[0]).lstrip("0")
    last_place = Decimal(value).adjusted() + 1 - max(len(digits), FEWEST_DIGITS)
    return 0.5 * 10.0**last_place if value else 0.0
