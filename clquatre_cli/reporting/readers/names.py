"""The algorithm and the problem that a row of a table names."""

import functools
import re

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.system.files import unguarded
from clquatre_cli.base.tabular.cells import UNCOMPUTED, UNCOMPUTED_ADVICE
from clquatre_cli.base.values import MAX_ALGORITHMS, MAX_SEED, as_whole, folded, label_key
from clquatre_cli.optimizers.registry import ALGORITHMS
from clquatre_cli.reporting.readers.hints import Hints
from clquatre_cli.reporting.results import Key, ProblemId
from clquatre_cli.suites.registry import suite_named

MAX_CELLS = 200_000  # algorithms times problems
_LONGEST_NAME = 1000
FUNCTION = re.compile(r"f(?:n|unc(?:tion)?)?[ _]?0*(\d{1,6})", re.I | re.A)
_NUMBER = re.compile(r"0*(\d{1,6})(?:[.,]0+)?", re.A)
RUN = re.compile(r"(?:r|run|trial|rep|seed)[ _#.-]*(\d{1,6})", re.I | re.A)
DIMENSION = re.compile(r"d(?:im(?:ension)?)? ?[=_]? ?(\d+)|(\d+)[ -]?d", re.I | re.A)
_BUILT_IN = {folded(name) for name in ALGORITHMS}


def is_known_algorithm(name: str) -> bool:
    """Whether it is the name of a built-in one, which tells a table's sides apart."""
    return len(name) < 20 and folded(name) in _BUILT_IN


class Names:
    """Each name keeps its first spelling."""

    def __init__(self, known: list[str], hints: Hints) -> None:
        self._hints = hints
        self._labels = {label_key(label): label for label in known}
        self._problems: dict[str, str] = {}
        self._keys: dict[tuple[str, ...], Key] = {}

    def key(self, record: dict[str, str]) -> Key:
        label, variant = record["algorithm"], record.get("variant")
        cells = (
            f"{label} {variant}" if label and variant else label,
            record.get("suite") or self._hints.suite or "",
            record.get("dimension") or str(self._hints.dimension or ""),
            record["problem"],
        )
        if cells not in self._keys:
            self._keys[cells] = self._label(cells[0]), self._problem(*cells[1:])
            if len(self._labels) > MAX_ALGORITHMS or len(self._keys) > MAX_CELLS:
                raise InputError(
                    f"this passes the limit of {MAX_ALGORITHMS:,} algorithms or {MAX_CELLS:,} "
                    "pairs of algorithm and problem. Split the file."
                )
        return self._keys[cells]

    def _label(self, cell: str) -> str:
        label = unguarded(_checked("algorithm", cell))
        if label_key(label) not in self._labels and label_key(cell) in self._labels:
            label = cell  # the apostrophe is its own
        return self._labels.setdefault(label_key(label), label)

    def _problem(self, suite: str, dimension: str, cell: str) -> ProblemId:
        suite = suite and suite_named(folded(_checked("suite", suite))).name
        name, rules = unguarded(_checked("problem", cell)), suite_named(suite)
        if rules.numbered and (match := FUNCTION.fullmatch(name) or _NUMBER.fullmatch(name)):
            name = str(int(match[1]) + (self._hints.numbering == "2024" and int(match[1]) > 1))
        if not rules.case_sensitive:
            name = self._problems.setdefault(label_key(name), name)
        if labelled := DIMENSION.fullmatch(dimension):
            dimension = labelled[1] or labelled[2]
        size = whole("dimension", dimension.strip("dD= ") or dimension) if dimension else None
        return ProblemId(suite, size, name)


def _checked(column: str, text: str) -> str:
    if text == UNCOMPUTED:
        raise InputError(f"{column} has no value: {UNCOMPUTED_ADVICE}")
    if not 0 < len(text) <= _LONGEST_NAME or not text.replace("\u3000", " ").isprintable():
        raise InputError(f"{column} is {shown(text)}. Give a printable name on every row.")
    return text


@functools.lru_cache(maxsize=16384)
def whole(column: str, text: str) -> int:
    if re.fullmatch(r"[1-9]\d{0,2}([,. ']\d{3})+", text) and column == "evaluations":
        text = re.sub(r"\D", "", text)  # a count, so the mark can only part thousands
    return as_whole(column, text.replace(",", "."), 0, MAX_SEED)
